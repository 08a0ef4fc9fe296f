#include "imc/msg/clearance.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/plan_interruption.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "support/charted_otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using world::Conditions;

namespace {

using Quality = imc::NavigationQuality;

// The guard alone, on an armed boat. Unsafe water begins 70 m north of home.
struct Guarded : TaskBench {
  Guarded() : TaskBench{"Supervisors.Grounding", {{"[General] Chart", bay_chart()}}} {
    publish(imc::HelmState{.rank = imc::HelmRank::nobody});
    advance(2s);
  }

  // The boat heads north.
  void navigate(float north_m, float speed_mps) {
    quality.vx = speed_mps;
    publish(placed(quality, north_m, 0));
    if (quality.position_source >= Quality::PositionSource::disputed) publish(state_at(north_m, 0, 0, speed_mps));
    advance(100ms);
  }

  bool has_helm() const { return count<imc::HelmClaim>() > 0 && last<imc::HelmClaim>().rank == imc::HelmRank::guard; }

  Quality quality{Quality::PositionSource::fix, Quality::HeadingSource::compass};
};

// It drifts armed, and the failsafes leave it alone.
struct IdleOtter : ChartedOtter {
  explicit IdleOtter(const char* heading_deg) : ChartedOtter{{{"[Simulators.VSIM] Initial Heading", heading_deg}}} {
    start({imc::IdleManeuver{.duration = 2000}});
    sail(15s);
  }
};

}  // namespace

TEST_CASE("the guard needs no more than EstimatedState") {
  Guarded guard;
  guard.publish(state_at(0, 0));
  guard.publish(state_at(62, 0, 0, 2));
  CHECK(guard.has_helm());
  CHECK(guard.last<imc::ThrustDemand>().port == -1);
}

TEST_CASE("without a heading the guard stops a boat under way, and never steers") {
  Guarded guard;
  guard.quality.heading_source = Quality::HeadingSource::none;
  guard.quality.drift_north = 0.5;
  guard.navigate(0, 0.5);
  guard.navigate(66, 0.5);
  CHECK_FALSE(guard.has_helm());

  guard.publish(imc::HelmState{.rank = imc::HelmRank::failsafe_return});
  guard.navigate(66, 2);
  REQUIRE(guard.has_helm());
  CHECK(guard.last<imc::ThrustDemand>().port == 0);
  CHECK(guard.last<imc::ThrustDemand>().starboard == 0);
  CHECK(guard.count<imc::PlanInterruption>() == 0);
}

TEST_CASE("on dead reckoning the guard's margin grows with the doubt, and it lets go when that is useless") {
  Guarded guard;
  guard.publish(imc::VehicleState{.control_loops = imc::CLoopsMask::path});
  guard.navigate(0, 0);
  guard.quality.position_source = Quality::PositionSource::reckoned;
  guard.quality.position_doubt = 20;
  guard.navigate(40, 0);
  CHECK_FALSE(guard.has_helm());
  guard.quality.position_doubt = 30;
  guard.navigate(40, 0);
  CHECK(guard.has_helm());
  CHECK(guard.last<imc::PlanInterruption>().cause == imc::EndingCause::fault);

  guard.quality.position_source = Quality::PositionSource::none;
  for (int step = 0; step < 30; ++step) guard.navigate(40, 0);
  CHECK_FALSE(guard.has_helm());
  CHECK(guard.count<imc::PlanInterruption>() == 1);
}

TEST_CASE("in a dispute the guard keeps both positions clear, but for one that is on dry land") {
  const auto [north_m, jump_m, is_stopped] = GENERATE(table<float, float, bool>(
      {{20, 45, true}, {65, -45, true}, {20, -45, false}, {20, 130, false}, {20, 20'000, false}}));
  CAPTURE(north_m, jump_m);
  Guarded guard;
  guard.navigate(0, 1);
  guard.quality.position_source = Quality::PositionSource::disputed;
  guard.quality.jump_north = jump_m;
  guard.quality.position_doubt = std::abs(jump_m) + 2;
  guard.navigate(north_m, 1);
  CHECK(guard.has_helm() == is_stopped);
}

TEST_CASE("a weak hull is held off a lee shore in a gale with gusts and a strong current") {
  const char* heading_deg = GENERATE("0", "90", "200");
  CAPTURE(heading_deg);
  IdleOtter otter{heading_deg};
  otter.boat().set_differences({.drag = 1.15, .mass = 1.25, .thrust = {0.9, 0.85}}, {}, world::Turbulence{});
  otter.change([](Conditions& sea) {
    sea.current_mps = {0.9, 0};
    sea.wind_mps = {12, 0};
    sea.gust_share = 0.5;
    sea.waves = {0.5, 0};
  });
  otter.sail(300s);
  CHECK(otter.least_room_m() > 29);
}

TEST_CASE("a boat with a fouled propeller is held off a lee shore") {
  const char* heading_deg = GENERATE("0", "90", "200");
  const int side = GENERATE(0, 1);
  CAPTURE(heading_deg, side);
  IdleOtter otter{heading_deg};
  otter.set("Dead Motor - Action", "warn", "Failsafes");
  otter.change([&](Conditions& sea) {
    sea.current_mps = {0.4, 0};
    sea.wind_mps = {8, 0};
    sea.is_fouled.at(side) = true;
  });
  otter.sail(300s);
  CHECK(otter.least_room_m() > 22);
}

TEST_CASE("a boat without a fix, or with a wrong compass, is held off a lee shore") {
  IdleOtter otter{"30"};
  otter.change([](Conditions& sea) { sea.current_mps = {0.5, 0}; });
  otter.sail(60s);
  const bool has_gnss = GENERATE(false, true);
  CAPTURE(has_gnss);
  otter.change([&](Conditions& sea) {
    sea.has_gnss = has_gnss;
    sea.compass_error_rad = has_gnss ? pi : 0;
  });
  otter.sail(200s);
  INFO(otter.log_book());
  CHECK(otter.least_room_m() > 30);
}
