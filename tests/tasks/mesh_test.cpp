#include "imc/msg/abort.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/mesh_neighbour.hpp"
#include "imc/msg/mesh_notice.hpp"
#include "imc/msg/mesh_status.hpp"
#include "imc/msg/station_keeping.hpp"
#include "mesh/election.hpp"
#include "mesh/gateway_api.hpp"
#include "storage/file.hpp"
#include "support/otter.hpp"

using namespace lutra;

namespace {

constexpr Position fjord_origin = Position::from_degrees(65, 5);

// A boat in the middle of the fjord, whose next hop lay 200 m west and whose gateway 600 m west.
class Stray : public test::Otter {
public:
  explicit Stray(const char* is_allowed = "true")
      : Otter{{{"[General] Chart", "fjord"},
               {"[Simulators.GPS] Initial Position", "65, 5"},
               {"[Autonomy.MeshHealer] Enabled", "Always"},
               {"[Autonomy.MeshHealer] Allowed", is_allowed}}} {
    pass(20s, true);
  }

  void arm() {
    start({imc::StationKeeping{.lat = fjord_origin.lat_rad, .lon = fjord_origin.lon_rad, .radius = 20, .speed = 1}});
  }

  void pass(Duration span, bool has_gateway, const std::function<void()>& each_second = {}) {
    const auto at = [](double east_m) {
      const Position place = displaced(fjord_origin, {0, east_m});
      return std::pair{static_cast<float>(place.lat_rad), static_cast<float>(place.lon_rad)};
    };
    imc::MeshStatus in_touch{.gateway = 1,
                             .next_hop = 2,
                             .hops = 2,
                             .gateway_lat = at(-600).first,
                             .gateway_lon = at(-600).second,
                             .neighbours = {imc::MeshNeighbour{2, 90, 90, at(-200).first, at(-200).second}}};
    for (; span > 0s; span -= 1s) {
      in_touch.relayed = relayed;
      publish(has_gateway ? in_touch : imc::MeshStatus{.gateway = mesh::nobody});
      if (each_second) each_second();
      advance(1s);
    }
  }

  double west_m() { return -offset_between(fjord_origin, boat().truth().position()).east; }

  std::uint32_t relayed = 0;
};

}  // namespace

TEST_CASE("a lone node tries its next hop's place and then the way to the gateway, and then goes on with its plan") {
  Stray boat;
  boat.arm();
  boat.pass(40s, false);
  CHECK(boat.west_m() < 5);
  boat.pass(320s, false);
  INFO(boat.log_book());
  CHECK(boat.last<imc::HelmState>().rank == imc::HelmRank::mesh_healer);
  CHECK_THAT(boat.log_book(), Catch::Contains("lost next hop") && Catch::Contains("nearer to the gateway"));
  CHECK(boat.west_m() > 300);
  boat.pass(40s, true);
  CHECK(boat.plan().plan_id == "test");
  CHECK(boat.last<imc::HelmState>().rank == imc::HelmRank::plan);

  // That plan has now led out of the mesh twice.
  boat.pass(100s, false);
  boat.pass(40s, true);
  const double west_m = boat.west_m();
  boat.pass(60s, true);
  CHECK(boat.west_m() == Approx(west_m).margin(15));
  CHECK(boat.plan().plan_id == "failsafe_hold");
}

TEST_CASE("a group's mover lies in the gap for as long as it relays, and then goes on with its plan") {
  Stray boat;
  boat.arm();
  mesh::Election other{9};
  const mesh::Election::Gap gap{9, 1, displaced(fjord_origin, {200, 0})};
  boat.pass(250s, false, [&] { boat.publish(imc::MeshNotice{9, other.speak({}, gap, boat.clock().now())}); });
  boat.pass(300s, true, [&] { ++boat.relayed; });
  INFO(boat.log_book());
  CHECK(boat.last<imc::MeshHealing>().phase == imc::MeshHealing::Phase::relaying);
  CHECK(boat.plan().plan_id == "failsafe_hold");
  boat.pass(130s, true);
  CHECK(boat.plan().plan_id == "test");
}

TEST_CASE("the healer moves no boat that is disarmed or not allowed") {
  const bool is_allowed = GENERATE(true, false);
  Stray boat{is_allowed ? "true" : "false"};
  if (!is_allowed) boat.arm();
  boat.pass(100s, false);
  CHECK(boat.west_m() < 5);
  CHECK_THAT(boat.last<imc::EntityState>("Mesh Healer").description,
             Catch::Contains(is_allowed ? "disarmed" : "not allowed"));
}

TEST_CASE("a move that is called off while its plan is being checked is not sailed") {
  Stray boat;
  boat.arm();
  for (int i = 0; i < 60 && boat.last<imc::HelmState>().rank != imc::HelmRank::mesh_healer; ++i) boat.pass(1s, false);
  boat.clock().hang("Grounding", 2100ms);
  boat.pass(1s, false);
  boat.set("Allowed", "false", "Mesh Healer");
  boat.pass(60s, false);
  INFO(boat.log_book());
  CHECK_THAT(boat.log_book(), Catch::Matches("[^]*healing ends[^]*starting the plan 'mesh_healer'[^]*"));
  CHECK(boat.west_m() < 20);
  CHECK(boat.plan().plan_id == "test");
}

TEST_CASE("an operator's order ends a healing move for good") {
  Stray boat;
  boat.arm();
  boat.pass(70s, false);
  REQUIRE(boat.propellers_turn());
  boat.receive(GENERATE(imc::Any{imc::Abort{}}, imc::Any{imc::PlanControl{.op = imc::PlanControl::Op::stop}}));
  boat.pass(5s, false);
  boat.pass(60s, false, [&] {
    boat.receive(imc::Heartbeat{});
    REQUIRE(!boat.propellers_turn());
  });
}

TEST_CASE("a node waits for one that is farther out, and goes when that falls silent") {
  Stray boat;
  boat.arm();
  mesh::Election other{9};
  boat.pass(200s, false, [&] {
    boat.publish(imc::MeshNotice{9, other.speak(mesh::Election::Claim{9, true, 900}, {}, boat.clock().now())});
  });
  CHECK(boat.last<imc::MeshHealing>().mover == 9);
  CHECK(boat.west_m() < 5);
  boat.pass(100s, false);
  CHECK(boat.west_m() > 20);
}

TEST_CASE("the API tells what became of each order") {
  std::vector<imc::Any> orders;
  mesh::GatewayApi desk{{[&](const imc::Any& body, const auto&) { orders.push_back(body); }, [](auto, const auto&) {}},
                        {{"boat", 0x2810}}};
  int status = 0;
  std::string body;
  const auto ask = [&](const mesh::GatewayApi::Request& request) {
    status = 0;
    desk.hear(request, [&](int code, std::string json) { std::tie(status, body) = std::pair{code, std::move(json)}; },
              {});
    return status;
  };
  CHECK(ask({"GET", "/ready"}) == 503);
  CHECK(ask({"GET", "/DroneMovement/boat/1/2/3"}) == 405);
  CHECK(ask({"POST", "/DroneMovement/7/1/2/3"}) == 404);
  CHECK(ask({"POST", "/DroneMovement/boat/91/2/3"}) == 400);
  CHECK(ask({"POST", "/DroneMovement/boat/1;speed=9/2/3"}) == 400);
  CHECK(ask({"POST", "/DroneMovement/boat/1/2/3", "", true}) == 403);
  desk.token = "secret";
  CHECK(ask({"POST", "/DroneMovement/boat/1/2/3", "Bearer wrong"}) == 401);
  for (int i = 0; i < 1000; ++i) ask({"GET", "/ready", "Bearer wrong"});
  CHECK(status == 429);
  CHECK(orders.empty());

  const mesh::GatewayApi::Request order{
      "POST", GENERATE("/DroneMovement/0x2810/63.5/-2/3", "/DroneMovement/10256/63.5/-2/0"), "Bearer secret"};
  CHECK(ask(order) == 0);
  CHECK(orders.at(0).as<imc::PlanGeneration>()->params == "lat=63.5;lon=-2");
  CHECK(ask(order) == 409);
  desk.hear(imc::DeliveryFailure{imc::PlanGeneration::message_id, 0, 0x2810, "it could not be sent"});
  CHECK(status == 504);
  CHECK_THAT(body, Catch::Contains(R"("received":false)"));
  ask(order);
  desk.hear(imc::MissingReceipt{imc::PlanGeneration::message_id, 0x2810});
  desk.hear(imc::DeliveryFailure{imc::PlanGeneration::message_id, 0, 0x2810, "the peer restarted"});
  CHECK_THAT(body, Catch::Contains(R"("received":null)") && Catch::Contains("the peer restarted"));
  body.clear();
  ask(order);
  desk.tick(Instant{40s});
  CHECK_THAT(body, Catch::Contains(R"("received":null)"));
}

TEST_CASE("the API leaves loopback only with a token") {
  const storage::ScratchFolder folder;
  storage::replace_file(folder.path() / "token", as_bytes("# the API's\r\n0123456789abcdef\r\n"));
  const bool has_token = GENERATE(true, false);
  TaskBench bench{"Transports.MeshAPI", {{"Token File", has_token ? (folder.path() / "token").string() : ""}}};
  bench.advance(1s);
  bool is_connected = false;
  bench.shore().connect(
      "10.0.0.1", 9080,
      bench.callback<StreamPointer, std::string>(
          [&](const StreamPointer& stream, const std::string&) { is_connected = stream != nullptr; }));
  int status = 0;
  bench.network().request_http(9080, {.method = "GET", .target = "/ready", .respond = [&](const WebResponse& response) {
                                        status = response.status;
                                      }});
  bench.advance(5s);
  CHECK(is_connected == has_token);
  CHECK(status == (has_token ? 401 : 503));
}

TEST_CASE("the mesh says when it has no key or no radio") {
  TaskBench bench{"Transports.Mesh", {{"[IMC Addresses] lutra-shore", "0x8100"}}};
  bench.advance(3s);
  CHECK_THAT(bench.log_book(), Catch::Contains("lutra keygen"));
  bench.deck().set_fault("nrf24", world::Fault::unplugged);
  bench.advance(3s);
  CHECK_THAT(bench.log_book(), Catch::Contains("check its wires"));
}
