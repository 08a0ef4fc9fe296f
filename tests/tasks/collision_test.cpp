#include "imc/msg/abort.hpp"
#include "imc/msg/ais_info.hpp"
#include "imc/msg/boat_track.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/state_report.hpp"
#include "imc/msg/teleoperation.hpp"
#include "support/charts.hpp"
#include "support/otter.hpp"
#include "traffic/track_beacon.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

constexpr imc::SystemId other_boat = 0x2811;

imc::BoatTrack boat_at(double north_m, double east_m, NorthEast velocity_mps = {}) {
  using State = imc::BoatTrack::State;
  const State state = velocity_mps.length() > 0 ? State::under_way : State::adrift;
  return traffic::TrackBeacon::Report{at(north_m, east_m), velocity_mps, 100, state}.as_message();
}

// From the north at 6 m/s.
imc::AisInfo ferry_at(double north_m, double east_m = 0) {
  return placed(imc::AisInfo{.msg_type = "1", .mmsi = "257000101", .course = 180, .speed = 11.7F}, north_m, east_m);
}

struct DriftingOtter : Otter {
  explicit DriftingOtter(const Keys& keys = {}) : Otter{keys} {
    start({imc::IdleManeuver{.duration = 3000}});
    sail(2s);
  }
  std::string holder() const { return last<imc::HelmState>().holder; }
};

}  // namespace

TEST_CASE("the guard says whom it gives way to, and Abort stops it", "[collisions]") {
  DriftingOtter otter;
  otter.receive(ferry_at(700));
  otter.sail(5s);
  CHECK(otter.last<imc::HelmState>().rank == imc::HelmRank::collision_guard);
  CHECK_THAT(otter.last<imc::HelmState>().reason, Contains("giving way to the ship 257000101"));
  CHECK(otter.propellers_turn());
  otter.receive(imc::Abort{});
  otter.sail(5s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK(otter.last<imc::HelmClaim>("Collision").rank == imc::HelmRank::nobody);
}

TEST_CASE("an ignored ship is not given way to", "[collisions]") {
  DriftingOtter otter{{{"[Supervisors.Collision] Ignored Ships", "1, 257000101"}}};
  otter.receive(ferry_at(700));
  otter.sail(5s);
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("an operator is held off another boat, unless the guards are overridden", "[collisions]") {
  const bool overrides = GENERATE(false, true);
  Otter otter;
  otter.start({imc::Teleoperation{}});
  double least_m = HUGE_VAL;
  for (int step = 0; step < 300; ++step) {
    if (step % 5 == 0) otter.receive(boat_at(60, 0), other_boat);
    otter.receive(
        imc::RemoteActions{fmt::format("Port Motor=100;Starboard Motor=100;Override Guards={:d}", overrides)});
    otter.advance(200ms);
    least_m = std::min(least_m, otter.true_range_m(60, 0));
  }
  CHECK((overrides ? least_m < 3 : least_m > 10));
}

TEST_CASE("the guard lets go when the position is lost, and says so", "[collisions]") {
  DriftingOtter otter;
  otter.receive(ferry_at(900));
  otter.sail(5s);
  REQUIRE(otter.holder() == "Collision");
  otter.deck().set_fault("gnss", world::Fault::silent);
  otter.sail(8s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK(otter.holder() != "Collision");
  CHECK(otter.health("Collision") == Health::fault);
  otter.deck().set_fault("gnss", world::Fault::none);
  otter.sail(10s);
  CHECK(otter.holder() == "Collision");
  CHECK(otter.health("Collision") == Health::normal);
}

TEST_CASE("the grounding guard goes before the collision guard, and the plan outlives both", "[collisions]") {
  const storage::ScratchFolder folder;
  sea_with({{chart::Kind::land, rectangle(-1000, 20, 1000, 1000)}}, home)->save(folder / "shore.chart");
  Otter otter{{{"[General] Chart", (folder / "shore.chart").string()}}};
  otter.start({go(40, 0)});
  std::set<std::string> holders;
  const auto note = [&] {
    otter.receive(boat_at(40, 0), other_boat);
    holders.insert(otter.last<imc::HelmState>().holder);
  };
  otter.sail(40s, note);
  otter.change([](world::Conditions& conditions) { conditions.current_mps = {0, 0.3}; });
  otter.sail(100s, note);
  CHECK(holders.contains("Collision"));
  CHECK(holders.contains("Grounding"));
  CHECK(*otter.boat().truth().least_room_m > 2);
  otter.receive(boat_at(900, 0), other_boat);
  CHECK(otter.finish(100s) == Otter::Outcome::success);
}

TEST_CASE("of two boats that wait for each other, the one with the higher id backs away", "[collisions]") {
  const bool is_higher = GENERATE(false, true);
  imc::BoatTrack waiting = boat_at(20, 0);
  waiting.state = imc::BoatTrack::State::waiting;
  Otter otter;
  otter.start({go(20, 0)});
  double farthest_m = 0;
  otter.sail(60s, [&] {
    otter.receive(waiting, is_higher ? TaskBench::vessel_id - 1 : TaskBench::vessel_id + 1);
    farthest_m = std::max(farthest_m, otter.true_range_m(20, 0));
  });
  CHECK((is_higher ? farthest_m > 35 : farthest_m < 25));
}

TEST_CASE("a boat whose chart cannot be read is not steered blind", "[collisions]") {
  Otter otter{{{"[General] Chart", "/nowhere/missing.chart"}}};
  otter.start({imc::Teleoperation{}});
  otter.receive(ferry_at(700));
  otter.sail(5s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK_THAT(otter.last<imc::EntityState>("Collision").description, Contains("without its chart"));
}

TEST_CASE("tracks are sent often only when another boat is near", "[collisions]") {
  const auto [north_m, speed_mps, least, most] =
      GENERATE(table<double, double, std::size_t, std::size_t>({{2000, 1, 5, 7}, {100, 0, 7, 9}, {30, 0.5, 50, 65}}));
  DriftingOtter otter;
  otter.clear();
  otter.sail(60s);
  CHECK(otter.count<imc::BoatTrack>() == 0);
  const imc::BoatTrack track = boat_at(north_m, 0, {speed_mps, 0});
  otter.sail(60s, [&] { otter.receive(track, other_boat); });
  CHECK(otter.count<imc::BoatTrack>() >= least);
  CHECK(otter.count<imc::BoatTrack>() <= most);
  CHECK(distance_m(traffic::position_of(otter.last<imc::BoatTrack>()), home) < 2);
}

TEST_CASE("a disarmed boat sends no track, but remembers what it hears", "[collisions]") {
  Otter otter;
  otter.receive(boat_at(40, 0), other_boat);
  otter.sail(30s);
  CHECK(otter.count<imc::BoatTrack>() == 0);
  otter.start({go(100, 0)});
  double least_m = HUGE_VAL;
  CHECK(otter.finish(120s, [&] { least_m = std::min(least_m, otter.true_range_m(40, 0)); }) == Otter::Outcome::success);
  CHECK(least_m > 15);
}

TEST_CASE("a feed on shore is thinned to the ships near the boats", "[collisions]") {
  TaskBench bench{"Sensors.AIS", {{"Range", "5000"}, {"IO Port - Device", "tcp://localhost:10110"}}};
  const auto feed = [&] {
    bench.clear();
    for (int second = 0; second < 60; second += 2) {
      for (const std::uint32_t north_m : {1000, 4500, 5500}) {
        const world::Ship ship{.mmsi = north_m, .origin = home, .route_m = {{1.0 * north_m, 0}}};
        bench.deck().ais.say("\\s:2573485,c:1780308000*00\\");
        bench.deck().ais.hear_position(ship, ship.state_at(0));
      }
      bench.advance(2s);
    }
  };
  const auto count = [&](const std::string& mmsi) {
    return std::ranges::count(bench.all<imc::AisInfo>(), mmsi, &imc::AisInfo::mmsi);
  };
  bench.advance(100ms);
  feed();
  CHECK(bench.count<imc::AisInfo>() == 0);
  bench.receive(imc::StateReport{.latitude = 63.4470F, .longitude = 10.3650F}, other_boat);
  feed();
  CHECK(count("000001000") == 30);
  CHECK(count("000004500") == 2);
  CHECK(count("000005500") == 0);
  CHECK(bench.health() == Health::normal);
}
