#include <nlohmann/json.hpp>

#include "base/text_file.hpp"
#include "devices/jpeg_fitter.hpp"
#include "imc/codec.hpp"
#include "imc/msg/compressed_image.hpp"
#include "imc/msg/distance.hpp"
#include "imc/msg/link_rule.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/log_fetch.hpp"
#include "imc/msg/save_link_rule.hpp"
#include "link/kept_rules.hpp"
#include "link/keys.hpp"
#include "link/send_rule.hpp"
#include "logs/mirror.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/otter.hpp"
#include "support/paths.hpp"

using namespace lutra;
using Catch::Contains;

namespace {

Picture picture_of(ByteView jpeg) { return {.bytes = {jpeg.begin(), jpeg.end()}}; }

// Answers each of the mirror's questions, up to so many.
int copy_logs(const std::filesystem::path& from, logs::Mirror& mirror, int most_questions = 1000) {
  int asked = 0;
  for (; asked < most_questions; ++asked) {
    const imc::Any question = mirror.question(1000);
    if (!question) break;
    const imc::Any answer = logs::answer_from_logs(from, question);
    REQUIRE(mirror.hear(answer));
  }
  return asked;
}

}  // namespace

TEST_CASE("a peer's section is checked, and takes no key") {
  const auto [key, value, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"Adress", "10.0.0.2", "did you mean 'Address'"},
      {"Address", "10.0.0.256", "is not like"},
      {"Role", "admin", "none of read-only, vessel, operator"},
      {"EstimatedStat", "rate 2", "did you mean 'EstimatedState'"},
      {"Voltage", "rate fast", "not a number"},
      {"Key", "secret", "use Key File"},
      {"Key File", std::string(64, 'a'), "takes a file's name"},
  }));
  const TaskBench::Keys keys{{"[IMC Addresses] shore", "0x8100"}, {"[Link Peer shore] " + key, value}};
  CHECK_THROWS_WITH(TaskBench("Transports.Link", keys), Contains(cause) && !Contains("aaaa"));
  CHECK_THROWS_WITH(TaskBench("Transports.Link", {{"[Link Peer nobody] Role", "vessel"}}),
                    Contains("no id under [IMC Addresses]"));
}

TEST_CASE("the link waits for its key, and only an operator changes a rule") {
  TaskBench bench{"Transports.Link",
                  {{"[IMC Addresses] shore", "0x8100"}, {"[Link Peer shore] Address", "udp://10.0.0.2"}}};
  int hellos = 0;
  const auto socket = bench.shore().open_udp({6010}, bench.callback<Datagram>([&](const Datagram&) { hellos += 1; }));
  bench.advance(3s);
  CHECK(hellos == 0);
  CHECK_THAT(bench.last<imc::EntityState>().description, Contains("lutra keygen"));
  link::write_keys(bench.vessel().info().db_folder / "keys/shore.key", {link::Key{1}});
  bench.advance(7s);
  CHECK(hellos > 2);
  CHECK(bench.health() == Health::normal);

  const imc::LinkRule rule{imc::LinkRule::Op::set, "shore", "Voltage", "priority 77"};
  bench.receive(rule);
  CHECK(bench.last<imc::LinkRule>().rule == "priority 77, latest, lifetime 30, rate 0.2");
  bench.vessel().bus().publish({{0, 0x2811, TaskBench::vessel_id}, rule, {200, imc::Role::onboard, true}});
  bench.advance(10ms);
  CHECK(bench.last<imc::LinkRule>().rule == "only an operator may change a rule");
}

TEST_CASE("only a rule that is to be saved is saved, and one that cannot be saved changes nothing") {
  using Op = imc::LinkRule::Op;
  TaskBench bench{"Transports.Link",
                  {{"[IMC Addresses] shore", "0x8100"}, {"[Link Peer shore] Address", "udp://10.0.0.2"}}};
  const auto file = bench.vessel().info().db_folder / "LinkRules.txt";
  const auto kept = [&] { return link::read_kept_rules(file).words; };
  bench.advance(1s);
  bench.receive(imc::LinkRule{Op::set, "", "Current", "priority 41"});
  bench.receive(imc::SaveLinkRule{"", "Voltage", "priority\t42,\nrate 3"});
  bench.receive(imc::SaveLinkRule{"shore", "Rpm", "priority 43"});
  bench.receive(imc::SaveLinkRule{"shore", "Rpm", ""});
  bench.advance(1s);
  CHECK(kept() == decltype(kept()){{{"shore", link::type_id("Voltage")}, "priority 42, rate 3"}});

  const auto [peer, type, words, cause] = GENERATE(
      table<std::string, std::string, std::string, std::string>({{"seal", "Rpm", "priority 44", "none of the peers"},
                                                                 {"", "Abort", "send off", "cannot be switched off"},
                                                                 {"", "Rpm", "priority 44", "it cannot be saved"}}));
  if (cause == "it cannot be saved") storage::replace_file(file, as_bytes("# Lutra's link rules, format 2\n"));
  const std::string before = read_text_file(file);
  bench.receive(imc::SaveLinkRule{peer, type, words});
  bench.advance(1s);
  CHECK(bench.last<imc::LinkRule>().op == Op::error);
  CHECK_THAT(bench.last<imc::LinkRule>().rule, Contains(cause));
  CHECK(read_text_file(file) == before);
  CHECK_THAT(bench.log_book(), !Contains("priority 44"));
}

TEST_CASE("the saved rules of 0.2 open whole, and damaged ones keep their whole lines") {
  const storage::ScratchFolder folder;
  const std::string sample =
      read_text_file(test::search_path().checkout() / "tests/stored/0.2/db/ntnu-otter-01/LinkRules.txt");
  const link::KeptRules whole = link::read_kept_rules(folder.write("LinkRules.txt", sample));
  CHECK(whole.damage.empty());
  CHECK(whole.words.size() == 2);
  CHECK(whole.words.at({"lutra-shore", link::type_id("Voltage")}) == "priority 44, rate 1");
  const link::KeptRules cut = link::read_kept_rules(folder.write("LinkRules.txt", sample.substr(0, sample.size() - 9)));
  CHECK_THAT(cut.damage, Contains("set aside as LinkRules.txt.damaged-1"));
  CHECK(cut.words.size() == 1);
}

TEST_CASE("what the link brings goes on by plain IMC to a console, and never to a vehicle") {
  TaskBench bench{"Transports.UDP"};
  std::vector<imc::SystemId> reached;
  const auto socket = bench.shore().open_udp({}, bench.callback<Datagram>([&](const Datagram& datagram) {
    reached.push_back(imc::FrameScanner{datagram.bytes}.next()->header.destination);
  }));
  for (const imc::SystemId system : {TaskBench::console_id, imc::SystemId{0x2812}}) {
    socket->send({bench.network().address(), 6002}, imc::encode({{0, system}, imc::Heartbeat{}}));
    bench.advance(10ms);
    bench.vessel().bus().publish({{0, 0x2811, system}, imc::PlanControl{}, {200, imc::Role::onboard, true}});
    bench.advance(10ms);
  }
  CHECK(reached == std::vector{TaskBench::console_id});
}

TEST_CASE("the camera shows the selected view, as large and as often as the link allows") {
  TaskBench bench{"Sensors.Camera", {{"Cameras", "bow:/dev/video0, stern:/dev/video2"}, {"Size", "320, 240"}}};
  const auto watch = [&](float rate_bps) {
    bench.publish(imc::LinkState{.role = imc::LinkState::Role::operator_, .rate = rate_bps});
    bench.advance(3s);
    bench.clear();
    bench.advance(10s);
    double bits = 0;
    for (const imc::CompressedImage& image : bench.all<imc::CompressedImage>())
      bits += 8.0 * static_cast<double>(image.data.size());
    return bits / 10;
  };
  CHECK(watch(1e7) == 0);
  bench.set("Selected", "mast");
  CHECK_THAT(bench.log_book(), Contains("none of the cameras bow, stern"));
  bench.set("Selected", "stern");
  watch(1e7);
  CHECK(bench.count<imc::CompressedImage>() == 100);
  const Bytes large = bench.last<imc::CompressedImage>().data;
  for (const float rate_bps : {1e5F, 1e4F}) {
    CHECK(watch(rate_bps) == Approx(rate_bps).epsilon(0.12));
    CHECK(bench.last<imc::CompressedImage>().data.size() <= rate_bps / 10);
  }
  bench.set("Selected", "");
  CHECK(watch(1e7) == 0);

  // As a camera that gives Motion JPEG.
  devices::JpegFitter fitter;
  CHECK(fitter.fit(picture_of(large), 2000).size() == Approx(1250).margin(750));
  CHECK_THROWS_WITH(fitter.fit(picture_of(ByteView{large}.first(100)), 2000), Contains("damaged"));
}

TEST_CASE("JSON goes out to a viewer, and nothing comes in") {
  TaskBench bench{"Transports.JsonForward", {{"Destinations", "10.0.0.2:6020"}}};
  std::vector<Datagram> heard;
  const auto socket = bench.shore().open_udp(
      {6020}, bench.callback<Datagram>([&](const Datagram& datagram) { heard.push_back(datagram); }));
  for (int i = 0; i < 5; ++i) bench.publish(test::state_at(100, 0, 0, 1.5));
  bench.publish_from("Bow \"Radar\"", imc::Distance{.value = 7});
  bench.advance(10ms);
  REQUIRE(heard.size() == 2);
  const auto state = nlohmann::json::parse(heard[0].bytes);
  CHECK(state.at("latdeg").get<double>() == Approx(degrees(test::at(100, 0).lat_rad)).epsilon(1e-9));
  CHECK(state.at("speed") == 1.5);
  CHECK_FALSE(state.contains("x"));
  CHECK(nlohmann::json::parse(heard[1].bytes).at("entity") == "Bow \"Radar\"");

  bench.clear();
  socket->send(heard[0].sender, imc::encode({{0, 0x4001, TaskBench::vessel_id}, imc::Heartbeat{}}));
  bench.advance(10ms);
  CHECK(bench.count<imc::Heartbeat>() == 0);
  CHECK_THROWS_WITH(TaskBench("Transports.JsonForward", {{"Fields", "Distance:valu"}}),
                    Contains("did you mean 'value'"));
}

TEST_CASE("a mirror of logs resumes, follows growth, and keeps a file that was replaced") {
  const storage::ScratchFolder boat;
  const storage::ScratchFolder shore;
  boat.write("day/a/Data.lsf", std::string(9500, 'a'));
  boat.write("day/a/empty", "");
  for (int i = 0; i < 120; ++i) boat.write(fmt::format("other/{}", i), "x");
  const auto pass = [&](const std::string& folder, int most_questions = 1000) {
    logs::Mirror mirror{shore.path(), folder};
    return copy_logs(boat.path(), mirror, most_questions);
  };
  pass("day", 5);
  CHECK(read_file(shore / "day/a/Data.lsf").size() == 4000);
  CHECK(pass("day") == 8);
  CHECK(std::filesystem::exists(shore / "day/a/empty"));
  CHECK_FALSE(std::filesystem::exists(shore / "other"));

  boat.write("day/a/Data.lsf", std::string(9500, 'a') + "more");
  CHECK(pass("day") == 3);
  boat.write("day/a/Data.lsf", "another");
  pass("");
  CHECK(read_file(shore / "day/a/Data.lsf") == "another");
  CHECK(read_file(shore / "day/a/Data.lsf.old").size() == 9504);
  CHECK(read_file(shore / "other/119") == "x");
}

TEST_CASE("neither end of a mirror leaves its folder") {
  const storage::ScratchFolder folder;
  folder.write("secret", "key");
  folder.write("log/a", "a");
  std::filesystem::create_directory_symlink(folder.path(), folder / "log/up");
  for (const std::string& path : Names{"../secret", "up/secret", folder / "secret"}) {
    CHECK(logs::answer_from_logs(folder / "log", imc::LogRead{.path = path, .count = 9}).as<imc::LogRead>()->op ==
          imc::LogRead::Op::missing);
    logs::Mirror mirror{folder / "log", ""};
    mirror.hear(imc::LogIndex{imc::LogIndex::Op::report, "", "", "9\t" + path});
    CHECK_FALSE(mirror.question(100));
  }
}

TEST_CASE("a log fetch asks again when it gets no answer, and goes on after a restart") {
  TaskBench bench{"Transports.LogFetch", {{"[IMC Addresses] boat", "0x2811"}}};
  bench.receive(imc::LogFetch{.system = "nobody"});
  CHECK(bench.last<imc::LogFetch>().op == imc::LogFetch::Op::error);
  bench.receive(imc::LogFetch{.system = "boat", .folder = "day"});
  bench.advance(70s);
  CHECK(bench.count<imc::LogIndex>() == 2);
  bench.cut_power();
  bench.clear();
  bench.advance(1s);
  CHECK(bench.last<imc::LogIndex>().folder == "day");
  bench.receive(imc::LogIndex{imc::LogIndex::Op::report, "day"}, 0x2811);
  bench.advance(1s);
  CHECK_THAT(bench.log_book(), Contains("fetching the logs of boat, done"));
}
