#include "imc/msg/abort.hpp"
#include "imc/msg/clearance.hpp"
#include "imc/msg/distance.hpp"
#include "imc/msg/follow_reference.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/reference.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/msg/route_request.hpp"
#include "imc/msg/teleoperation.hpp"
#include "support/charted_otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

TEST_CASE("a plan over land is refused with its cause, before any thrust") {
  ChartedOtter otter;
  CHECK_THAT(otter.refusal({go(300, 0)}, imc::PlanControl::Flags::ignore_errors),
             Contains("meets land (Holm) at 63.4478"));
  otter.sail(5s);
  CHECK(otter.boat().truth().sailed_m == 0);
  CHECK(otter.last<imc::HelmState>().rank == imc::HelmRank::disarmed);
  CHECK(otter.last<imc::Clearance>().value == Approx(70).margin(2));

  otter.start({go(-100, 0)});
  CHECK(otter.refusal({go(80, 0)}) != "accepted");
  otter.sail(1s);
  CHECK(otter.finish(100s) == Otter::Outcome::success);
}

TEST_CASE("a plan over land is rerouted where that is configured") {
  ChartedOtter otter{{{"[Supervisors.Grounding] Unsafe Plans", "Reroute"}}};
  otter.start({go(300, 0, 2)});
  CHECK(otter.finish(300s) == Otter::Outcome::success);
  CHECK(otter.true_range_m(300, 0) < 6);
  CHECK(otter.least_room_m() > 10);
  CHECK_THAT(otter.log_book(), Contains("is rerouted") && Contains("m from water 2 to 5 m deep"));
}

TEST_CASE("the generator's go finds its way round, and a RouteRequest only answers") {
  ChartedOtter otter;
  otter.receive(placed(imc::RouteRequest{.request_id = 7}, 300, 0));
  otter.sail(1s);
  const imc::RouteReply route = otter.last<imc::RouteReply>();
  CHECK(route.request_id == 7);
  CHECK(route.length == Approx(350).margin(10));
  CHECK(route.duration == Approx(route.length / 1.5));
  CHECK(otter.plan().state == imc::PlanControlState::State::ready);

  otter.receive(otter.generation(150, 0));
  otter.sail(1s);
  CHECK_THAT(otter.last<imc::PlanGeneration>().params, Contains("is on land (Holm); the nearest safe place is"));

  otter.receive(otter.generation(300, 0));
  otter.sail(1s);
  CHECK(otter.last<imc::PlanGeneration>().op == imc::PlanGeneration::Op::success);
  const double charge = otter.boat().truth().charge;
  CHECK(otter.finish(300s) == Otter::Outcome::success);
  CHECK(otter.true_range_m(300, 0) < 6);
  otter.receive(placed(imc::RouteRequest{.speed = 2}, 0, 0));
  otter.sail(1s);
  CHECK(otter.last<imc::RouteReply>().energy == Approx((charge - otter.boat().truth().charge) * 3660).epsilon(0.2));
}

TEST_CASE("an order that is being routed or checked does not outlive an Abort") {
  ChartedOtter otter;
  otter.clock().hang(GENERATE("Path Planner", "Grounding"), 2s);
  otter.receive(otter.generation(300, 0));
  otter.advance(200ms);
  otter.receive(imc::Abort{});
  otter.sail(10s);
  CHECK(otter.boat().truth().sailed_m == 0);
  CHECK(otter.last<imc::PlanGeneration>().params == "it was aborted");
}

TEST_CASE("no plan starts while the guard hangs, and a running one ends") {
  ChartedOtter otter;
  otter.set("Task Down - Action", "warn", "Failsafes");
  otter.start({go(-300, 0)});
  otter.clock().hang("Grounding", 60s);
  CHECK(otter.finish(10s) == Otter::Outcome::failure);
  otter.sail(2s);
  otter.receive(imc::PlanControl{.plan_id = "x", .flags = imc::PlanControl::Flags::ignore_errors, .arg = go(-300, 0)});
  otter.sail(7s);
  CHECK_THAT(otter.last<imc::PlanControl>().info, Contains("gives no answer"));
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("a chart that is missing or elsewhere is a fault that leaves only steering by hand") {
  const auto [path, cause] =
      GENERATE(std::pair{"/nowhere/a.chart", "no such chart file"}, std::pair{"fjord", "does not cover"});
  ChartedOtter otter{{{"[Supervisors.Grounding] Digital Map Path", path}}};
  CHECK(otter.health("Grounding") == Health::fault);
  CHECK_THAT(otter.refusal({go(-50, 0)}), Contains(cause));
  otter.start({imc::Teleoperation{}});
  otter.hold_stick("Throttle=127", 10s);
  CHECK(otter.true_position_m().north > 15);
}

TEST_CASE("a current that sets a plan towards the shore ends it, and the boat is held off") {
  ChartedOtter otter{{{"[Control.ASV.HeadingAndSpeed] Maximum RPM Limit", "200"}}};
  otter.start({go(55, -40), go(55, 200)});
  otter.sail(130s);
  otter.change([](world::Conditions& conditions) { conditions.current_mps = {0.9, 0}; });
  CHECK(otter.finish(60s) == Otter::Outcome::failure);
  CHECK_THAT(otter.log_book(), Contains("has ended: unsafe water is"));
  otter.sail(300s);
  CHECK(otter.least_room_m() > 28);
}

TEST_CASE("an armed boat adrift is held off a lee shore from any heading, and a disarmed one is not") {
  ChartedOtter otter{{{"[Simulators.VSIM] Initial Heading", GENERATE("0", "90", "200")}}};
  otter.start({imc::IdleManeuver{.duration = 2000}});
  otter.change([](world::Conditions& conditions) {
    conditions.current_mps = {0.4, 0};
    conditions.wind_mps = {12, 0};
  });
  otter.sail(400s);
  CHECK(otter.least_room_m() > 30);
  CHECK_THAT(otter.last<imc::EntityState>("Grounding").description, Contains("holding off"));
  otter.receive(imc::Abort{});
  otter.sail(200s);
  CHECK(otter.boat().truth().groundings == 1);
  CHECK(otter.true_position_m().north == Approx(99).margin(0.1));
}

TEST_CASE("by hand the boat may enter shallow water, is stopped short of land, and can be overridden") {
  ChartedOtter otter;
  otter.start({imc::Teleoperation{}});
  otter.hold_stick("Throttle=127", 90s);
  CHECK(otter.least_room_m() == Approx(7).margin(4));
  CHECK(otter.plan().state == imc::PlanControlState::State::executing);
  for (int step = 0; step < 300 && otter.true_position_m().north < 96.5; ++step)
    otter.hold_stick("Throttle=30;Override Guards=1", 200ms);
  otter.hold_stick("Override Guards=1", 5s);
  const double docked_m = otter.true_position_m().north;
  CHECK(docked_m > 96.5);
  otter.hold_stick("Throttle=0", 30s);
  CHECK(otter.true_position_m().north == Approx(docked_m).margin(0.1));

  // From there it is led out.
  otter.receive(otter.generation(0, 100));
  otter.sail(1s);
  CHECK(otter.finish(200s) == Otter::Outcome::success);
  CHECK(otter.boat().truth().groundings == 0);
}

TEST_CASE("a reference into unsafe water ends the maneuver at once") {
  ChartedOtter otter;
  const auto refer = [&](double north_m, double east_m) {
    otter.receive(placed(imc::Reference{.flags = imc::Reference::Flags::location}, north_m, east_m));
  };
  otter.start({imc::FollowReference{.control_src = imc::no_system, .control_ent = imc::no_entity}});
  refer(0, 100);
  CHECK(otter.finish(20s) == Otter::Outcome::none);
  refer(300, 0);
  CHECK(otter.finish(2s) == Otter::Outcome::failure);
  CHECK_THAT(otter.log_book(), Contains("is unsafe at 63.4475"));
}

TEST_CASE("the guard never stops the boat's own routes through the fjord") {
  Otter otter{{{"[General] Chart", "fjord"}, {"[Simulators.GPS] Initial Position", "65.0095, 4.987"}}};
  otter.change([](world::Conditions& conditions) { conditions.current_mps = {0.2, -0.2}; });
  for (const char* goal : {"lat=65.0094;lon=5.014", "lat=65.0055;lon=4.999"}) {
    otter.receive(imc::PlanGeneration{
        .cmd = imc::PlanGeneration::Cmd::execute, .plan_id = "go", .params = std::string{goal} + ";speed=2.4"});
    otter.sail(1s);
    CHECK(otter.finish(800s) == Otter::Outcome::success);
  }
  CHECK_THAT(otter.log_book(), !Contains("holding off"));
}

TEST_CASE("the echo sounder reads the chart's sea bed") {
  const ChartedOtter otter;
  CHECK(otter.last<imc::Distance>().value == Approx(35).margin(0.4));
}
