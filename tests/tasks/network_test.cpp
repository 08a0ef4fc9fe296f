#include <catch2/catch.hpp>

#include "imc/codec.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/announce_service.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/voltage.hpp"
#include "link/fragments.hpp"
#include "support/places.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;
using Catch::Contains;

namespace {

constexpr imc::SystemId console = TaskBench::console_id;

Bytes packet(imc::Any body, imc::SystemId source = console) {
  return imc::encode({{0, source, TaskBench::vessel_id}, std::move(body)});
}

// A system on the shore computer, or on the vessel's own.
struct Peer {
  Peer(TaskBench& bench, Network& network, const Binding& binding)
      : bench{bench},
        socket{network.open_udp(
            binding, bench.callback<Datagram>([this](const Datagram& datagram) { hear(datagram.bytes); }))} {}

  void hear(const Bytes& bytes) {
    for (imc::FrameScanner scanner{bytes}; const auto frame = scanner.next();)
      heard.push_back(imc::decode(*frame).body);
  }

  void send(const Bytes& bytes, std::uint16_t port = 6002) {
    socket->send({bench.network().address(), port}, bytes);
    bench.advance(5ms);
  }

  void introduce(imc::SystemId id) {
    send(packet(test::placed(imc::Announce{.sys_name = "shore",
                                           .services = fmt::format("imc+udp://10.0.0.2:{}/", socket->port())},
                             1000, 0),
                id));
  }

  /// The types that have come since the last call.
  std::string news() {
    bench.advance(5ms);
    Names names;
    for (const imc::Any& body : std::exchange(heard, {})) names.push_back(body.name());
    return join(names);
  }

  TaskBench& bench;
  std::vector<imc::Any> heard;
  std::unique_ptr<UdpSocket> socket;
};

std::string read_all(TaskBench& bench, Stream& stream) {
  const auto text = std::make_shared<std::optional<std::string>>();
  bench.advance(50ms);
  stream.read(bench.callback<Bytes>([text](const Bytes& bytes) { *text = as_text(bytes); }));
  bench.advance(1ms);
  return text->value_or("(nothing yet)");
}

StreamPointer connect(TaskBench& bench, std::uint16_t port) {
  StreamPointer result;
  bench.shore().connect("10.0.0.1", port,
                        bench.callback<StreamPointer, std::string>(
                            [&](StreamPointer stream, const auto&) { result = std::move(stream); }));
  bench.advance(5ms);
  return result;
}

std::string types_in(const std::string& bytes) {
  Names names;
  for (imc::FrameScanner scanner{as_bytes(bytes)}; const auto frame = scanner.next();)
    names.push_back(imc::decode(*frame).body.name());
  return join(names);
}

}  // namespace

TEST_CASE("UDP sends the listed types to active consoles, until they fall silent") {
  TaskBench bench{"Transports.UDP",
                  {{"Transports", "Voltage, Heartbeat, 2999"},
                   {"Rate Limiters", "Voltage:1"},
                   {"Filtered Entities", "Heartbeat:Daemon"}}};
  CHECK(bench.last<imc::AnnounceService>().service == "imc+udp://0.0.0.0:6002/");
  Peer peer{bench, bench.shore(), {6001}};
  bench.receive(imc::Announce{.services = "imc+udp://10.0.0.2:6001/"});
  bench.publish(imc::Voltage{});
  CHECK(peer.news().empty());

  // Neptus sends from another port than it listens on.
  Peer{bench, bench.shore(), {}}.send(packet(imc::Heartbeat{}));
  bench.publish_from("Daemon", imc::Heartbeat{});
  bench.publish_from("Other", imc::Heartbeat{});
  bench.publish(imc::TextMessage{});
  bench.publish(imc::Opaque{2999});
  for (const char* label : {"A", "A", "B"}) bench.publish_from(label, imc::Voltage{});
  CHECK(peer.news() == "Heartbeat, #2999, Voltage, Voltage");

  bench.set("Transports", "TextMessage");
  bench.publish(imc::TextMessage{});
  CHECK(peer.news() == "EntityParameters, TextMessage");
  bench.advance(36s);
  bench.publish(imc::TextMessage{});
  CHECK(peer.news().empty());
}

TEST_CASE("UDP answers whoever asked, and echoes nothing") {
  TaskBench bench{"Transports.UDP", {{"Transports", "Abort, TextMessage"}}};
  Peer known{bench, bench.shore(), {6001}};
  Peer stranger{bench, bench.shore(), {}};
  known.introduce(console);
  stranger.send(packet(imc::Abort{}, 0x4002));
  CHECK(bench.last_message(imc::Abort::message_type).origin.role == imc::Role::operator_);
  bench.publish(imc::Aborted{}, {.to = 0x4002});
  CHECK(stranger.news() == "Aborted");
  CHECK(known.news().empty());

  // What another transport brought is relayed once, and never to its sender.
  const imc::Message relayed{{.source = 0x2811}, imc::TextMessage{}, {.link = 9}};
  for (int i = 0; i < 2; ++i) bench.vessel().bus().publish(relayed);
  bench.receive(imc::TextMessage{});
  CHECK(known.news() == "TextMessage");
}

TEST_CASE("UDP drops damage, forgeries of its own id, and strangers if told to") {
  TaskBench bench{"Transports.UDP", {{"Ignore Filter", "false"}}};
  Peer peer{bench, bench.shore(), {6001}};
  peer.send(packet(imc::Abort{}));
  peer.introduce(console);
  Bytes damaged = packet(imc::Abort{});
  damaged.back() ^= 1;
  peer.send(damaged);
  peer.send(packet(imc::Abort{}, TaskBench::vessel_id));
  CHECK(bench.count<imc::Abort>() == 0);
  peer.send(packet(imc::Abort{}));
  CHECK(bench.count<imc::Abort>() == 1);
}

TEST_CASE("a flood of one type is cut down, and keeps no Abort out") {
  TaskBench bench{"Transports.UDP"};
  Peer peer{bench, bench.shore(), {6001}};
  Bytes thousand;
  for (int i = 0; i < 1000; ++i) append(thousand, packet(imc::Voltage{}));
  for (int i = 0; i < 30; ++i) peer.send(thousand);
  peer.send(packet(imc::Abort{}));
  CHECK(bench.count<imc::Voltage>() == Approx(20000 + 5000 * 0.145).margin(50));
  CHECK(bench.count<imc::Abort>() == 1);
  CHECK_THAT(bench.log_book(), Contains("too many Voltage"));
}

TEST_CASE("UDP keeps to its interfaces, static destinations and range") {
  const bool is_confined = GENERATE(false, true);
  TaskBench bench{"Transports.UDP",
                  {{"Transports", "Voltage, Heartbeat"},
                   {"Static Destinations", "10.0.0.2:7000"},
                   {"Communication Range", "500"},
                   {"Always Transmitted Messages", "Heartbeat"},
                   {"[General] Network Interfaces", is_confined ? "lo" : ""}}};
  Peer fixed{bench, bench.shore(), {7000}};
  Peer far{bench, bench.shore(), {6001}};
  far.introduce(console);
  bench.publish(test::state_at(0, 0));
  bench.publish(imc::Voltage{});
  bench.publish(imc::Heartbeat{});
  CHECK(fixed.news() == (is_confined ? "" : "Voltage, Heartbeat"));
  CHECK(far.news() == (is_confined ? "" : "Heartbeat"));
}

TEST_CASE("the announcer lists each service at the address that fits") {
  TaskBench bench{"Transports.Announce", {{"Enable Broadcast", "false"}}};
  Peer local{bench, bench.network(), {.port = 30101, .interfaces = {"lo"}}};
  Peer shore{bench, bench.shore(), {.port = 30104, .multicast_group = Address::parse("224.0.75.69")}};
  bench.publish(imc::AnnounceService{"ftp://0.0.0.0:30021/"});
  bench.publish(test::state_at(0, 0));
  bench.advance(11s);
  REQUIRE(shore.heard.size() == 2);
  const imc::Announce& announce = *shore.heard[0].as<imc::Announce>();
  CHECK_THAT(announce.services,
             Catch::StartsWith("ftp://10.0.0.1:30021/;imc+info://0.0.0.0/version/5.4.31;dune://0.0.0.0/uid/"));
  CHECK(announce.sys_type == imc::SystemType::usv);
  CHECK(announce.lat == test::home.lat_rad);
  CHECK_THAT(local.heard.at(0).as<imc::Announce>()->services, Contains("ftp://127.0.0.1:30021/"));
}

TEST_CASE("discovery passes on only others' announcements, and notices a twin") {
  TaskBench bench{"Transports.Discovery"};
  Peer peer{bench, bench.shore(), {}};
  const imc::Announce own{.services = "dune://0.0.0.0/uid/1"};
  bench.publish(own);
  peer.send(packet(own, TaskBench::vessel_id), 30100);
  peer.send(packet(imc::Abort{}), 30100);
  peer.send(packet(imc::Announce{"neptus"}), 30100);
  CHECK(bench.count<imc::Abort>() == 0);
  CHECK(bench.count<imc::Announce>() == 1);
  CHECK(bench.health() == Health::normal);
  peer.send(packet(imc::Announce{.services = "dune://0.0.0.0/uid/2"}, TaskBench::vessel_id), 30100);
  bench.advance(1s);
  CHECK(bench.health() == Health::fault);
}

TEST_CASE("the TCP server finds packets in a stream, and answers each client") {
  TaskBench bench{"Transports.TCP.Server", {{"Transports", "Voltage, Abort"}}};
  const StreamPointer asker = connect(bench, 7001);
  StreamPointer other = connect(bench, 7001);
  const Bytes abort = packet(imc::Abort{});
  asker->write({1, 2, 3, abort[0]});
  bench.advance(5ms);
  asker->write({abort.begin() + 1, abort.end()});
  bench.advance(5ms);
  CHECK(bench.count<imc::Abort>() == 1);
  bench.publish(imc::Aborted{}, {.to = console});
  bench.publish(imc::Voltage{});
  CHECK(types_in(read_all(bench, *asker)) == "Aborted, Voltage");
  CHECK(types_in(read_all(bench, *other)) == "Voltage");

  other.reset();
  for (int i = 0; i < 40; ++i) {
    bench.publish(imc::TextMessage{"", std::string(60000, 'x')}, {.to = console});
    bench.advance(2ms);
  }
  CHECK_THAT(bench.log_book(), Contains("has left") && Contains("does not keep up"));
}

TEST_CASE("the TCP client connects when it can, and again after a break") {
  TaskBench bench{"Transports.TCP.Client", {{"Server - Address", "10.0.0.2"}, {"Transports", "Voltage"}}};
  bench.advance(1s);
  CHECK(bench.health() == Health::error);
  StreamPointer server;
  const auto listener = bench.shore().listen(
      {7001}, bench.callback<StreamPointer>([&](StreamPointer stream) { server = std::move(stream); }));
  for (int round = 1; round <= 2; ++round) {
    bench.advance(3s);
    REQUIRE(server);
    server->write(packet(imc::Abort{}));
    bench.publish(imc::Voltage{});
    CHECK(types_in(read_all(bench, *server)) == "Voltage");
    CHECK(bench.count<imc::Abort>() == static_cast<std::size_t>(round));
    server.reset();
  }
}

TEST_CASE("fragments are joined in any order, for each sender, and do not wait for ever") {
  TaskBench bench{"Transports.Fragments", {{"Reception timeout", "20"}}};
  const auto parts = link::cut_packet(packet(imc::TextMessage{"", std::string(250, 'x')}), 5, 100);
  REQUIRE(parts.size() == 3);
  for (const std::size_t index : {2, 0, 2}) bench.receive(parts[index]);
  bench.receive(parts[1], 0x4999);
  CHECK(bench.count<imc::TextMessage>() == 0);
  bench.receive(parts[1]);
  CHECK(bench.last<imc::TextMessage>().text.size() == 250);
  CHECK_FALSE(bench.last_message(imc::TextMessage::message_type).origin.is_local());
  bench.advance(30s);
  CHECK_THAT(bench.log_book(), Contains("1 messages never got all their pieces"));
}

TEST_CASE("the status page only reads, and others' text stays text") {
  TaskBench bench{"Transports.HTTP", {{"Transports", "Voltage"}}};
  bench.publish_from("Batteries", imc::Voltage{24});
  bench.publish_from("Camera", imc::EntityState{.state = Health::error, .description = "<script>"});
  bench.publish(imc::LogBookEntry{.text = "<b>\xFF"});
  const auto get = [&](const char* method, const char* target) {
    WebResponse result{0};
    bench.network().request_http(8080, {.method = method, .target = target, .respond = [&](WebResponse response) {
                                          result = std::move(response);
                                        }});
    bench.advance(1ms);
    return result;
  };
  CHECK_THAT(get("GET", "/dune?x").body, Contains("&lt;script&gt;") && Contains("&lt;b&gt;") && !Contains("<script>"));
  CHECK_THAT(get("GET", "/status.json").body, Contains(R"("fields":{"value":24.0},"entity":"Batteries")"));
  CHECK(get("POST", "/").status == 405);
  CHECK(get("GET", "/../etc/passwd").status == 404);
  bench.advance(10s);
  CHECK_THAT(get("GET", "/").body, Contains("class=\"silent\""));
}

TEST_CASE("the FTP server sends over a passive connection, and drops an idle client") {
  TaskBench bench{"Transports.FTP", {{"Session Timeout", "5"}}};
  std::filesystem::create_directories(bench.vessel().info().log_folder / "20260601");
  const StreamPointer control = connect(bench, 30021);
  control->write(to_bytes("USER anonymous\r\nPASS \r\nNLST\r\nPASV\r\nNLST\r\n"));
  CHECK_THAT(read_all(bench, *control),
             Contains("230") && Contains("425") && Contains("(10,0,0,1,117,68)") && Contains("150"));
  const StreamPointer data = connect(bench, 30020);
  CHECK(read_all(bench, *data) == "20260601\r\n");
  CHECK_THAT(read_all(bench, *control), Catch::StartsWith("226"));
  bench.advance(7s);
  CHECK(read_all(bench, *control).empty());
}
