#include "fuzz/servers.hpp"

#include <cstdlib>

#include <nlohmann/json.hpp>

#include "config/ini_reader.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/link_state.hpp"
#include "link/node.hpp"
#include "mesh/gateway_api.hpp"
#include "scenario/keys.hpp"
#include "shore/station.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::test {
namespace {

constexpr imc::SystemId shore_id = 0x8100;
constexpr imc::SystemId boat_id = 2;
constexpr double time_s = 1.78e9;

imc::Outlet nowhere() {
  return {[](const auto&, const auto&) {}, [](auto, const auto&) {}};
}

Bytes not_random(std::size_t count) { return Bytes(count, 1); }

void require_json(const std::string& text) {
  if (nlohmann::json::accept(text)) return;
  fmt::print(stderr, "this is not JSON: {}\n", text);
  std::abort();
}

std::filesystem::path empty_folder() {
  static const storage::ScratchFolder folder;
  return folder.path();
}

struct Shore {
  Shore() {
    station.set_time({}, time_s);
    station.set_users(shore::Users{{"kari", shore::UserRole::operator_, shore::token_secret("kari")}});
    station.hear({{time_s, shore_id}, imc::LinkState{boat_id, "otter", imc::LinkState::Role::vessel, "udp"}});
    station.hear({{time_s, boat_id}, imc::EstimatedState{.lat = 1.1, .lon = 0.2}});
    WebRequest upgrade = request("GET", "/api/stream");
    upgrade.accept = [] { return nullptr; };
    station.hear(upgrade);
  }

  WebRequest request(const std::string& method, const std::string& target, const std::string& body = {}) const {
    return {.method = method,
            .target = target,
            .headers = headers,
            .body = body,
            .peer = Address::loopback(),
            .respond = [](WebResponse response) {
              if (response.headers["content-type"].starts_with("application/json")) require_json(response.body);
            }};
  }

  decltype(WebRequest::headers) headers{{"host", "localhost"}, {"authorization", "Bearer kari"}};
  shore::Station station{{shore_id, 7, "shore", empty_folder() / "Users.txt", empty_folder() / "log/shore"},
                         {nowhere(),
                          [](imc::SystemId id) { return id == boat_id ? "otter" : "shore"; },
                          not_random,
                          [](const auto& work, const auto& done) {
                            work();
                            done();
                          },
                          [](auto, const auto&) {},
                          {[](auto, const std::string& text) { require_json(text); }, [](auto) {}},
                          [] {}}};
};

}  // namespace

void ask_servers(ByteView bytes) {
  Shore shore;
  mesh::GatewayApi desk{nowhere(), {{"otter", boat_id}}};
  for (const std::string& line : split(as_text(bytes), "\n")) {
    const auto [word, rest] = scenario::first_word_and_rest(line);
    const auto [target, body] = scenario::first_word_and_rest(rest);
    // A password takes a tenth of a second by design.
    if (line.find("password") != std::string::npos) continue;
    if (word == "SOCKET") {
      shore.station.subscribers().hear(1, rest, time_s);
    } else if (word.ends_with(':')) {
      shore.headers[word.substr(0, word.size() - 1)] = rest;
    } else {
      shore.station.hear(shore.request(word, target, body));
      desk.hear({word, target}, [](int, const std::string& json) { require_json(json); }, {});
    }
  }
  shore.station.tick();
}

std::vector<Bytes> requests() {
  std::vector<Bytes> all{
      to_bytes("GET /api/fleet\nGET /api/systems/otter/series?stream=EstimatedState&field=u\nGET /api/orders/1\n"
               "GET /api/chart/3/1/1\nGET /api/logs/a/b/c/Data.lsf\nGET /api/replay/a/b%20c/d\nGET /?token=a\n"
               "GET /api/systems/otter/plans\nGET /api/systems/otter/parameters?task=A\n"),
      to_bytes("origin: http://localhost\ncookie: lutra-0=a; b=c\nhost: 127.0.0.1:80\nDELETE /api/session\n"),
      to_bytes("POST /DroneMovement/otter/63.4/10.3/0\nGET /ready\n"),
      to_bytes(R"(POST /api/systems/otter/route {"lat":63,"lon":10,"speed":1})"),
      to_bytes(R"(SOCKET {"do":"watch","topics":["health","system/2"]}
SOCKET {"do":"take-helm","boat":"otter"}
SOCKET {"do":"steer","throttle":1,"turn":0,"time":1780000000})")};
  for (
      const char* order :
      {R"("go","lat":63,"lon":10)", R"("hold")", R"("set","task":"A","values":{"B":"1"},"save":true)",
       R"("start","plan":"p","steps":[{"maneuver":"Rows","lat":63,"lon":10,"speed":1,"width":9,"length":9,"hstep":3}])",
       R"("hunt","tags":[1],"area":[{"lat":63,"lon":10},{"lat":63.01,"lon":10},{"lat":63,"lon":10.01}])",
       R"("link-rule","type":"Voltage","rule":"rate 1")", R"("task","task":"A","action":"stop")",
       R"("checklist","action":"override","item":"a","note":"b")", R"("approve","request":1)"})
    all.push_back(to_bytes(fmt::format(R"(POST /api/orders {{"to":["otter"],"order":{}}})", order)));
  return all;
}

void show_on_page(const imc::Any& body) {
  Shore shore;
  shore.station.hear({{time_s, boat_id}, body});
  for (const char* target : {"/api/fleet", "/api/health", "/api/trails", "/api/systems/otter"})
    shore.station.hear(shore.request("GET", target));
  shore.station.tick();
}

void receive_on_link(ByteView frame) {
  static const std::vector<link::PeerSettings> peers = [] {
    Config config;
    read_ini_text(config, "[IMC Addresses]\nboat = 2\n[Link Peer boat]\nRole = vessel\n", "a.ini");
    return link::read_peers(config);
  }();
  link::Node node{
      {.id = shore_id, .peers = peers},
      {[](auto, auto) {}, not_random, [](const auto&) {}, [](const auto&) {}, [] { return time_s; }, nowhere()},
      {}};
  node.set_keys(0, {link::Key{7}});
  node.receive(frame, {link::Carrier::udp, 1});
  node.poll();
}

}  // namespace lutra::test
