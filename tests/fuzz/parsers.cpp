#include "fuzz/parsers.hpp"

#include <fstream>

#include <nlohmann/json.hpp>

#include "agreement/digests.hpp"
#include "base/text_file.hpp"
#include "base/url.hpp"
#include "chart/xyz.hpp"
#include "config/ini_reader.hpp"
#include "devices/ais_decoder.hpp"
#include "devices/gnss_decoder.hpp"
#include "devices/range_decoder.hpp"
#include "devices/thelma.hpp"
#include "devices/torqeedo.hpp"
#include "fleet/checks.hpp"
#include "fuzz/servers.hpp"
#include "health/rules.hpp"
#include "hunt/census_ledger.hpp"
#include "hunt/order_file.hpp"
#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/rows.hpp"
#include "link/chunks.hpp"
#include "link/envelope.hpp"
#include "link/kept_rules.hpp"
#include "link/keys.hpp"
#include "link/settings.hpp"
#include "logs/ftp_session.hpp"
#include "logs/log_reader.hpp"
#include "mesh/signals.hpp"
#include "mission/plan.hpp"
#include "mission/plan_templates.hpp"
#include "push/protocol.hpp"
#include "push/service.hpp"
#include "routing/route_files.hpp"
#include "safety/voyage_files.hpp"
#include "scenario/scenario.hpp"
#include "setup/boot_files.hpp"
#include "setup/systemd_files.hpp"
#include "shore/users.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "study/detection_export.hpp"
#include "study/tag_sheet.hpp"
#include "tracking/records.hpp"
#include "zones/zone_file.hpp"
#include "zones/zone_map.hpp"
#include "zones/zone_message.hpp"
#include "zones/zone_store.hpp"

namespace lutra::test {
namespace {

const storage::ScratchFolder& scratch() {
  static const storage::ScratchFolder folder;
  return folder;
}

std::filesystem::path as_file(const std::string& name, ByteView bytes) {
  std::ofstream{scratch() / name, std::ios::binary} << as_text(bytes);
  return scratch() / name;
}

imc::Message some_plan() {
  return {{},
          imc::PlanControl{
              .plan_id = "p",
              .arg = mission::plan_of("p", {imc::Goto{.lat = 1, .speed = 1},
                                            imc::Rows{.lat = 1, .speed = 1, .width = 9, .length = 9, .hstep = 3}})}};
}

// Such text would lead out of the input, to this machine's files.
bool names_files(ByteView bytes, const Names& signs) {
  const std::string text = to_lower(decode_text(as_text(bytes)));
  return std::ranges::any_of(signs, [&](const std::string& sign) { return text.find(sign) != std::string::npos; });
}

void read_scenario(ByteView bytes) {
  if (names_files(bytes, {"require", "include", "/"})) return;
  static const auto vessel = as_file("boat.ini", {});
  static const SearchPath search_path{scratch().path(), {}};
  scenario::read_scenario(as_file("scenario.txt", bytes), search_path);
}

// The systems start from empty profiles, so that the time goes to the fleet's own file.
void read_fleet_file(ByteView bytes) {
  if (names_files(bytes, {"require", "include", "/", "fjord"})) return;
  static const std::array profiles{as_file("otter.ini", {}), as_file("lutra-shore.ini", {}),
                                   as_file("lutra-node.ini", {})};
  static const SearchPath search_path{scratch().path(), {}};
  const std::string text = decode_text(as_text(bytes));
  const std::size_t ids_at = std::min(text.find("# ids"), text.size());
  as_file("ids.txt", as_bytes(text.substr(ids_at)));
  as_file(fleet::fleet_file_name, as_bytes(text.substr(0, ids_at)));
  const fleet::Fleet fleet = fleet::read_fleet(scratch().path(), search_path);
  fleet::check_across(fleet);
  fleet::lacks_for_sea(fleet);
}

void read_configuration(ByteView bytes) {
  const std::string text = decode_text(as_text(bytes));
  if (text.starts_with("# keys")) return static_cast<void>(link::read_keys(as_file("a.key", bytes)));
  if (text.starts_with("# users")) return static_cast<void>(shore::read_users(as_file("Users.txt", bytes)));
  if (text.starts_with("http")) return static_cast<void>(Url::parse_web(text));
  if (names_files(bytes, {"require", "include"})) return;
  Config config;
  read_ini_text(config, text, scratch() / "a.ini");
  config.print();
  agreement::configuration_digest(config);
  agreement::listed_configurations(config);
  link::read_peers(config);
  health::read_rule_book(config);
}

void read_push(ByteView bytes) {
  if (as_text(bytes).find("survey") == std::string_view::npos)
    return static_cast<void>(push::read_request(as_text(bytes)));
  const push::Survey survey = push::read_reply(as_text(bytes)).survey;
  push::describe_changes(survey.current.files, survey.previous.value_or(push::SetUp{}).files);
}

std::vector<Bytes> push_lines() {
  const push::SetUp one{1, "a", "a.ini", "Hardware", {{"a.ini", {9, "0a", "[A]\nB = 1"}}, {"keys/b.key", {}}}};
  const push::SetUp other{2, "a", "a.ini", "Hardware", {{"a.ini", {9, "0b", "[A]\nB = 2"}}}};
  return {to_bytes(push::to_line(push::Request{.wanted = one})),
          to_bytes(push::to_line(push::Reply{.survey = {.current = one, .previous = other}}))};
}

// The checksum is made right, or no change would get past it.
void read_payload(ByteView bytes) {
  const imc::MessageType* type = bytes.size() >= 2 ? imc::Schema::built_in().find(bytes[0] | bytes[1] << 8) : nullptr;
  if (type == nullptr) return;
  const imc::Message message{{}, imc::decode_payload(*type, bytes.subspan(2))};
  const Bytes packet = imc::encode(message);
  imc::to_line(imc::to_json(imc::FrameScanner{packet}.next().value(), imc::Schema::built_in()));
  show_on_page(message.body);
  const auto* control = message.body.as<imc::PlanControl>();
  if (const auto* plan = control != nullptr ? control->arg.as<imc::PlanSpecification>() : nullptr)
    mission::Plan{*plan, mission::Abilities::any(), Position{1, 0}}.statistics(0, 0);
}

void read_log(ByteView bytes) {
  const char* name = as_text(bytes).starts_with("BZ")     ? "Data.lsf.bz2"
                     : as_text(bytes).starts_with("\x1F") ? "Data.lsf.gz"
                                                          : "Data.lsf";
  logs::LogReader reader{as_file(name, bytes)};
  while (const auto frame = reader.next()) imc::to_json(*frame, reader.schema());
}

// Each line is also tried with a right checksum.
void read_devices(ByteView bytes) {
  std::string text{as_text(bytes)};
  for (const std::string& line : split(as_text(bytes), "\n")) {
    unsigned sum = 0;
    for (const char letter : line.substr(1)) sum ^= static_cast<std::uint8_t>(letter);
    text += fmt::format("\n{}*{:02X}\r\n", line, sum);
  }
  const auto feed = [&](devices::Decoder&& decoder) {
    decoder.hear(text, 1e9);
    std::move(decoder).finish(1e9);
  };
  feed(devices::GnssDecoder{{}});
  feed(devices::AisDecoder{{}, true});
  feed(devices::RangeDecoder{{}});
  feed(devices::ThelmaDecoder{{}});
  if (bytes.size() < 13) return;
  CanFrame frame{static_cast<std::uint32_t>(bytes[0] | bytes[1] << 8 | bytes[2] << 16),
                 std::min<std::uint8_t>(bytes[4], 8)};
  std::ranges::copy(bytes.subspan(5, 8), frame.data.begin());
  devices::torqeedo::read_frame(frame);
}

// A stranger's frame, or what lies behind the keys, as a peer that has them could send it.
void read_radio(ByteView bytes) {
  if (bytes.size() < 2) return;
  const ByteView rest = bytes.subspan(1);
  switch (bytes[0] % 5) {
    case 0: link::unwrap(rest, 1); break;
    case 1: link::read_chunks(rest); break;
    case 2: mesh::Fragment::read(rest); break;
    case 4: receive_on_link(rest); break;
    default: mesh::read_signal(rest[0], rest.subspan(1));
  }
}

void read_words(ByteView bytes) {
  const std::string_view text = as_text(bytes);
  if (text.starts_with('<')) return static_cast<void>(imc::Schema{text, "IMC.xml"});
  if (text.starts_with("tags")) return static_cast<void>(mission::generate_plan("hunt", text, {}));
  if (text.starts_with("hot_spots")) return static_cast<void>(mission::generate_plan("census", text, {}));
  if (text.starts_with(' ')) return static_cast<void>(routing::read_routes({as_file("a.geojson", bytes)}, ""));
  imc::encode(imc::parse_message(text));
}

void read_table(ByteView bytes) {
  if (as_text(bytes).find("toa") == std::string::npos)
    return static_cast<void>(chart::parse_xyz(decode_text(as_text(bytes)), "a.xyz"));
  tracking::to_records(tracking::read_inputs({.files = {.paths = {as_file("a.csv", bytes)}, .needs_places = true}}));
}

void read_tag_sheet(ByteView bytes) {
  as_file("list.txt", to_bytes("88\n62\n102\n"));
  study::TagSheet::read(as_file("tags.csv", bytes));
}

// The bytes are also the table of receivers, if they start with "r".
void read_detections(ByteView bytes) {
  study::FileRequest files{.paths = {as_file("a.csv", bytes), as_file("b.csv", bytes)}, .time_zone = "Europe/Oslo"};
  if (as_text(bytes).starts_with('r')) files.receivers = {files.paths.front()};
  const tracking::Inputs inputs = tracking::read_inputs({.files = files});
  tracking::to_records(inputs);
  for (const std::string& name : study::export_format_names())
    study::write_detections(inputs.detections, {*study::to_export_format(name)}, [](std::string_view) {});
}

void read_zones(ByteView bytes) {
  const auto file = as_file("zones.ini", bytes);
  const zones::Zones read = as_text(bytes).starts_with("# Lutra") ? zones::parse_sent_zones(as_text(bytes), file).zones
                                                                  : zones::read_zones(file);
  zones::ZoneMap{zones::from_message(zones::to_message(read)), {Position::from_degrees(65, 5)}}.with_room({}, 10);
}

// The bytes are each of the small files that a boat reads after a restart. Damaged ones are renamed, so the folder is
// new.
void read_voyage_files(ByteView bytes) {
  const storage::ScratchFolder db;
  const std::string text{as_text(bytes)};
  for (const char* name : {"Armed", "Home", "Track", "Resume.lsf"}) db.write(name, text);
  Names problems;
  safety::VoyageFiles{db.path()}.read(problems).goes_on({1, 0}, 1e9);
  storage::attempt([&] { link::read_kept_rules(db.write("LinkRules.txt", text)); });
  storage::attempt([&] { hunt::read_part(db.write("Hunt.lsf", text)); });
  hunt::CensusLedger ledger;
  for (const imc::Any& record : hunt::read_census_file(db.write("Census.lsf", text))) ledger.merge(record, 2e9);
}

// The bytes are each of the files of a Pi that `lutra setup` and a push change.
void read_boot_files(ByteView bytes) {
  const std::string text{as_text(bytes)};
  setup::last_value(push::with_choice(text, "a", "b"), "CONFIG");
  if (names_files(bytes, {"/"})) return;
  setup::StagedDisk disk{scratch().path()};
  for (const char* name : {"config.txt", "cmdline.txt"}) disk.write(std::string{"/boot/firmware/"} + name, text);
  setup::BootFiles boot{disk};
  boot.property("enable_uart");
  if (!boot.is_on("spi")) boot.add("dtparam=spi=on");
  if (boot.overlay("pps-gpio")) boot.drop_overlay("pps-gpio");
  storage::attempt([&] { boot.drop_kernel_words({"console=serial0"}); });
  disk.describe_changes();
}

void read_ftp(ByteView bytes) {
  logs::FtpSession session{scratch().path(), {}};
  for (const std::string& line : split(as_text(bytes), "\n")) {
    if (const auto answer = session.handle(line, {.allows_deleting = false}); answer.download)
      answer.download->next_piece();
  }
}

constexpr std::string_view some_scenario = R"([Scenario]
Duration = 100
Start Time = 2026-06-01T10:00:00Z
[World]
Current = 0.1, 0
Wind = -2, 1
[Radio]
Rate = 250000
Loss = 5
[Vessel boat]
Start = 0, 0
Clock Drift = 3
[Set boat Transports.Logging]
LSF Volume Size = 5
[Fish 200]
Start Area = 0,0, 0,90, 90,90
Interval = 7, 13
Whole Seconds = true
[Fish R64K-1..3]
Start = 0, 0
Behaviour = migrating
School = 50
Interval List = 30, 41
[Sound]
Layer Loss = 2, 6
[Zone pens]
Keep Out = 0,0, 0,90, 90,90
Sent At = 5
[Crew]
Change Time = 60
[Ship Ferry]
Route = 0,0, 150,0
Speed = 6
Start = from 0 to 60
[Plan hunt]
1 = Hunt tags=200 area=0,0,0,90,90,90
[Plan round]
1 = Goto north=10 east=10 speed=1
[Events]
off = 15 all start hunt
wind = every 20 all wind -8, 4 then 3 wind -2, 1
gone = every 50 any unplug hydrophone 12
[Expectations]
groundings = at most 1
)";

Bytes after(Bytes start, const Bytes& rest) {
  append(start, rest);
  return start;
}

}  // namespace

const std::map<std::string, Parser>& parsers() {
  const Bytes packet = imc::encode(some_plan());
  constexpr std::uint16_t id = imc::PlanControl::message_id;
  static const std::map<std::string, Parser> all{
      {"api", {ask_servers, requests()}},
      {"boot",
       {read_boot_files,
        {to_bytes("dtparam=spi=off\n[pi4]\ndtoverlay=pps-gpio,gpiopin=18\n[all]\nenable_uart=1\n"),
         to_bytes("console=serial0,115200 quiet\n"), to_bytes("CONFIG=\"vessel\"\nPROFILES=Hardware\n")}}},
      {"voyage",
       {read_voyage_files,
        {to_bytes("# Lutra's track, format 1\n1780308066\nlaunch\n63.447003,10.364996\n63.447484,10.365000\n"),
         to_bytes("# Lutra's arming, format 1\nstopped while armed\n1780308066\n"),
         to_bytes("# Lutra's link rules, format 1\nshore\tVoltage\tpriority 44, rate 1\n"), packet}}},
      {"zones",
       {read_zones,
        {to_bytes("[Operating Area]\nCorners = 64.9,4.9, 65.1,4.9,\n 65.0,5.2\n[Keep Out a]\nCorners = 65.0,5.0, "
                  "65.01,5.0, 65.0,5.01\n"),
         to_bytes("# Lutra's zones, format 1\n[Sent]\nTime = 7\nAuthor = kari\nAdded = Keep Out a\nDigest = none\n")}}},
      {"scenario", {read_scenario, {to_bytes(some_scenario)}}},
      {"fleet",
       {read_fleet_file,
        {to_bytes("[Fleet]\nHome = 65, 5\nMesh = true\n[Station s]\nAddress = a:1, b\n[Boat k]\nId = 0x10\nSSH = pi@k\n"
                  "Calibration = otter.ini\n[Boat o]\n[Node n]\nPosition = 65, 5\nGateway = true\n[Set boats General]\n"
                  "A+ = 1\n[Set k Link Peer s]\nEncryption = false\n[Rehearsal]\nFish = 200\n# ids\no = 0x2900\n")}}},
      {"configuration",
       {read_configuration,
        {to_bytes("[IMC Addresses]\nboat = 0x2810\n[Link Peer boat]\nAddress = tcp://a:1, mesh\nVoltage = priority 9, "
                  "rate 1\n"
                  "[A]\nB = 1,\n  2\nB+ = 3\nC = $(A, B)\n[Health Specifications]\n"
                  "hot = field/GPS/GpsFix.hdop, at most 3, over 2\n[Health Rule r]\nWhen = not (hot is high or hot is "
                  "unknown)\n"),
         to_bytes("# keys\n" + std::string(64, 'a')), to_bytes("# users\nkari operator " + shore::token_secret("kari")),
         to_bytes("[Fleet Digests]\nboat = 0x1f3a90c2\n"), to_bytes("https://a.example:8086/b")}}},
      {"devices",
       {read_devices,
        {to_bytes("$GPGGA,100000.00,6326.8200,N,01021.9000,E,1,12,0.8,1.0,M,40.0,M,,\n$GPHDT,90.0,T\n"
                  "$GPRMC,100000.00,A,6326.8200,N,01021.9000,E,1.0,90.0,010626,,,A\n$GPZDA,100000.00,01,06,2026,,\n"
                  "$SDDPT,12.5,0.3\n!AIVDM,1,1,,A,13m62@0P000gRu0TDEQ00?v00000,0\n!AIVDM,2,1,3,A,53m62@000000,0\n"
                  "$1000042,1780308000,123,S256,200,50,30,69,7\r\n")}}},
      {"detections",
       {read_detections,
        {to_bytes(
             "Date and Time,Receiver,Transmitter,Sensor Value,Sensor Unit\n25/10/2026 01:50:00,VR2W-1,A69-1303-5,3,m\n"
             "25/10/2026 02:50:00.5,VR2W-1,R64K-5\n25/10/2026 2:10:00 AM,1,5\n"),
         to_bytes("VEMCO DATA LOG,2\nDET_DESC,Device Time (UTC),Model,Serial Number,Full ID,Raw Data\n"
                  "DET,2026-06-01 12:00:00.25,VR2W-69,7,A69-9006-7,50\n"),
         to_bytes("Unix Timestamp (UTC),Millisecond,ID,Data,Protocol,Receiver\n1780315200,5,34,-,S256-69kHz,148\n"),
         to_bytes("receiver,dateCollectedUTC,tagName,latitude,longitude,z,sync_tag,start,stop\n"
                  "7,2026-06-01 12:00:00,S256-1,63,10,2,1,1 May 2026,2026-07-01T10:00Z\n")}}},
      {"ftp",
       {read_ftp, {to_bytes("USER a\nPASS b\nCWD /\nPORT 0,0,0,0,9,9\nLIST\nEPSV\nREST 1\nRETR a.csv\nMLSD ..\n")}}},
      {"log",
       {read_log,
        {packet, logs::compress(logs::Compression::gzip, packet), logs::compress(logs::Compression::bzip2, packet)}}},
      {"payload", {read_payload, {after({id & 0xFF, id >> 8}, imc::encode_payload(some_plan().body))}}},
      {"push", {read_push, push_lines()}},
      {"radio",
       {read_radio,
        {after({0}, link::wrap(some_plan(), 1, link::Compression::zlib)),
         after({0}, link::wrap(some_plan(), 1, link::Compression::none)),
         after({2}, mesh::Fragment{.bytes = {1}}.write()),
         {3, 1, 7},
         {4, 0, 2, 0}}}},
      {"table",
       {read_table,
        {to_bytes("Title\nreceiver;toa_s;lat;lon;tag\nA;0,5;63,4;10,3;\"x\"\n"),
         to_bytes("receiver,toa_s,x,y\nA,2026-06-01T10:00:00.5+02:00,1,2\n"), to_bytes("x y z\n1 2 3\n4 5 6\n")}}},
      {"tag-sheet",
       {read_tag_sheet,
        {to_bytes("Title\nName;Protocol;ID;Interval;Sensor;Slope;Intercept;Released;Lat;Lon\n"
                  "a;S256-69kHz;1;30-90 s;Depth (cm);0,1;-1;14.05.2026 10:30;63,4;10,3\n"),
         to_bytes("Signal,Sensor.unit,Intervals,Release.date\n1|2,m|C,\"88,62,102\",5/14/26 1:30 PM\n3,,list.txt\n")}}},
      {"words",
       {read_words,
        {to_bytes(imc::to_line(imc::to_json(some_plan()))), to_bytes("PlanControl op=start plan_id=\"a b\" flags=1"),
         to_bytes("tags=1,2;area=1,2,3,4,5,6;home=start"),
         to_bytes(R"( {"type":"FeatureCollection","features":[{"type":"Feature","geometry":)"
                  R"({"type":"MultiLineString","coordinates":[[[5,65],[5.1,65]]]}}]})"),
         to_bytes(R"(<messages><message id="1" abbrev="A"><field abbrev="b" type="uint8_t" unit="Enumerated">)"
                  R"(<value id="0" abbrev="C"/></field></message></messages>)")}}}};
  return all;
}

}  // namespace lutra::test
