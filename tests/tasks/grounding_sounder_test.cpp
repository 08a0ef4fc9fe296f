#include "imc/msg/distance.hpp"
#include "imc/msg/plan_review.hpp"
#include "imc/msg/sounded_shoal.hpp"
#include "imc/msg/teleoperation.hpp"
#include "support/charted_otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

// The bay's chart, or none, and a bank that it does not show.
struct SoundingOtter : ChartedOtter {
  SoundingOtter(bool has_chart, const world::Shoal& bank, Keys keys = {})
      : ChartedOtter{(keys.emplace_back("[General] Chart", has_chart ? bay_chart() : ""), keys)} {
    boat().set_differences({}, {Random{1}, 0, {bank}}, world::Turbulence{});
    sail(5s);
  }
};

}  // namespace

TEST_CASE("the echo sounder stops the boat short of an uncharted shoal, and backs it out") {
  const bool has_chart = GENERATE(true, false);
  const double slope = GENERATE(0.1, 1);
  CAPTURE(has_chart, slope);
  SoundingOtter otter{has_chart, {at(-400, 0), 0, 10, slope}};
  otter.start({go(-700, 0, 2.4)});
  CHECK(otter.finish(300s) == Otter::Outcome::failure);
  CHECK_THAT(otter.log_book(), Contains("the echo sounder reads"));
  const double stopped_m = otter.true_position_m().north;
  otter.sail(25s);
  CHECK(otter.true_position_m().north > stopped_m + 8);
  CHECK(otter.boat().truth().groundings == 0);
}

TEST_CASE("a sounded shoal is kept clear of by plans, by the planner and adrift") {
  const bool has_chart = GENERATE(true, false);
  CAPTURE(has_chart);
  SoundingOtter otter{has_chart, {at(-200, 0), 3, 3, 0.4}};
  otter.start({go(-400, 0, 2)});
  REQUIRE(otter.finish(200s) == Otter::Outcome::failure);
  otter.sail(30s);
  CHECK_THAT(otter.refusal({go(-400, 0)}), Contains("found by the echo sounder"));

  otter.publish(imc::PlanReview{imc::PlanReview::Op::request_detour, 1, mission::plan_of("again", {go(-400, 0, 2)})});
  otter.advance(100ms);
  const imc::PlanReview detour = otter.last<imc::PlanReview>();
  REQUIRE(detour.op == imc::PlanReview::Op::rerouted);
  otter.start(*detour.plan.as<imc::PlanSpecification>());
  CHECK(otter.finish(200s) == Otter::Outcome::success);

  if (has_chart) {
    otter.receive(otter.generation(-100, 0));
    otter.sail(1s);
    CHECK(otter.finish(250s) == Otter::Outcome::success);
  } else {
    otter.change([](world::Conditions& sea) { sea.current_mps = {0.8, 0}; });
    otter.sail(300s, [&] { REQUIRE(otter.true_range_m(-200, 0) > 10); });
  }
  CHECK(otter.count<imc::SoundedShoal>() == 0);
}

TEST_CASE("a boat with no chart leaves a shallow quay, and comes back to it by another way") {
  SoundingOtter otter{false, {home, 0.9, 10, 0.05}};
  otter.start({go(-250, 0, 2), go(0, 250, 2), go(0, 0, 2)});
  CHECK(otter.finish(600s) == Otter::Outcome::success);
  CHECK(otter.count<imc::SoundedShoal>() == 0);
}

TEST_CASE("by hand the echo sounder allows shallow water, and stops the boat short of the ground") {
  SoundingOtter otter{false, {at(300, 0), 0, 10, 0.1}};
  otter.start({imc::Teleoperation{}});
  otter.hold_stick("Throttle=127", 200s);
  CHECK(otter.least_room_m() < 20);
  CHECK(otter.boat().truth().groundings == 0);
}

TEST_CASE("a sounder that sticks at a shallow reading stops the boat once, and is then not believed") {
  ChartedOtter otter{{{"[General] Chart", ""}}};
  otter.start({go(-400, 0, 2)});
  otter.sail(60s);
  otter.deck().visit([&] { otter.deck().sounder.depth_m = 0.4; });
  otter.sail(300s);
  CHECK_THAT(otter.log_book(), Contains("is not believed"));
  CHECK(otter.count<imc::SoundedShoal>() == 2);
  CHECK(otter.last<imc::SoundedShoal>().radius == 0);
  CHECK(otter.true_range_m(-400, 0) < 10);
}
