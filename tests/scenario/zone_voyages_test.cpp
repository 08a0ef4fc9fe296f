#include <catch2/catch.hpp>

#include "support/promises.hpp"

using namespace lutra;
using Catch::Contains;

namespace {

// One Otter sets off eastwards from 300 m west of the fjord's middle, where the water is open.
test::JudgedRun zoned_run(int duration_s, const std::string& more, bool has_chart = true) {
  test::JudgedRun run{
      fmt::format("[Scenario]\nDuration = {}\n[World]\nGNSS Noise = 0.5\n{}\n[Vessel ntnu-otter-01]\nStart = 0, "
                  "-300\nHeading = 90\n"
                  "[Plan east]\n1 = Goto north=0 east=100 speed=1.5\n[Events]\noff = 5 all start east\n{}\n",
                  duration_s, has_chart ? "Chart = fjord" : "", more)};
  INFO(run.log_book);
  CHECK(run.broken.empty());
  return run;
}

const std::string across_the_way = "[Zone divers]\nKeep Out = -60,-150, -60,-100, 40,-100, 40,-150\n";

}  // namespace

TEST_CASE("a plan through a zone is refused by the zone's name, with or without a chart", "[zones]") {
  const auto run = zoned_run(20, across_the_way, GENERATE(true, false));
  CHECK_THAT(run.log_book, Contains("meets the keep-out zone 'divers'"));
}

TEST_CASE("a running plan goes round a new zone", "[zones]") {
  const auto run = zoned_run(400, across_the_way + "Sent At = 40");
  CHECK(run["in_zones_s"] == 0);
  CHECK_THAT(run.log_book, Contains("barred by the keep-out zone 'divers'") && Contains("the plan 'east' is done"));
}

TEST_CASE("a boat leaves a zone that comes down on it, and then finishes its plan", "[zones]") {
  const auto run = zoned_run(500, across_the_way + "Sent At = 120", GENERATE(true, false));
  CHECK(run["in_zones_s"] == Approx(30).margin(25));
  CHECK_THAT(run.log_book, Contains("failsafe In Zone (hold): the boat is in the keep-out zone 'divers'") &&
                               Contains("the plan 'east' is done"));
}

TEST_CASE("a boat that a new zone leaves no room to turn backs off, and goes on", "[zones]") {
  const test::JudgedRun run{
      "[Scenario]\nDuration = 140\n[World]\nChart = fjord\nGNSS Noise = 0.5\n[Vessel ntnu-otter-01]\nStart = -150, "
      "560\n"
      "Heading = 90\n[Plan east]\n1 = Goto north=-100 east=800 speed=1.5\n[Events]\noff = 5 all start east\n"
      "[Zone buoy]\nKeep Out = -133.3,669.4, -146.9,652.0, -143.7,639.3, -122.7,656.4\nSent At = 64"};
  CHECK(run.broken.empty());
  CHECK_THAT(run.log_book, Contains("the boat is at the edge of the keep-out zone 'buoy'") && !Contains("given up"));
}

TEST_CASE("a boat with no planner goes home along its own track, but round a new zone", "[zones]") {
  const auto run = zoned_run(
      700, "low = 260 all charge 10\n[Set all Plan.PathPlanner]\nEnabled = Never\n" + across_the_way + "Sent At = 240");
  CHECK(run["in_zones_s"] == 0);
  CHECK_THAT(run.log_book, Contains("the boat is home") && !Contains("the edge of"));
}

TEST_CASE("neither the gamepad nor a current takes a boat into a zone", "[zones]") {
  const std::string event = GENERATE("start hand then 1 joystick 0, 100, 200", "stop then 1 current 0, 0.6");
  const auto run = zoned_run(
      220, fmt::format("then = 50 all {}\n[Plan hand]\n1 = Teleoperation\n{}Sent At = 55", event, across_the_way));
  CHECK(run["in_zones_s"] == 0);
  CHECK_THAT(run.log_book, Contains("the edge of the keep-out zone 'divers'"));
}

TEST_CASE("a boat that drifts into a zone in a power cut still has its zones, and leaves", "[zones]") {
  const auto run = zoned_run(
      400, "cut = 70 all power off then 100 power on\n[World]\nCurrent = 0, 0.6\n" + across_the_way + "Sent At = 68");
  CHECK_THAT(run.waived, Contains("enters the keep-out zone 'divers': it drifts there"));
  CHECK_THAT(run.log_book, Contains("failsafe In Zone has cleared"));
}

TEST_CASE("a zone over the launch is refused, and so is a new home in a zone", "[zones]") {
  const auto run = zoned_run(60, "home = 50 all send HomePosition op=1 north=0 east=-120\n" + across_the_way +
                                     "Sent At = 40\n[Zone quay]\nKeep Out = -20,-320, -20,-280, 20,-300\nSent At = 30");
  CHECK(run["zones_refused"] == 1);
  CHECK(run["boats_without_zones"] == 0);
  CHECK_THAT(run.log_book, Contains("the keep-out zone 'quay' covers the home of ntnu-otter-01") &&
                               Contains("is not used: it is in the keep-out zone 'divers'"));
}

TEST_CASE("zones that ring a home are refused by a disarmed boat, and so is a new home inside them", "[zones]") {
  const std::string ring =
      "[Zone c]\nKeep Out = 70,-780, 70,-620, -70,-620, -70,-780, -60,-780, -60,-630, 60,-630, 60,-780\nSent At = 3\n"
      "[Zone lid]\nKeep Out = -70,-780, -70,-770, 70,-770, 70,-780\nSent At = 3\n";
  SECTION("the zones") {
    const auto run =
        zoned_run(20, ring + "[World]\nOrigin = 65, 5\n[Set all Supervisors.Failsafes]\nHome = 65, 4.98516");
    CHECK_THAT(run.log_book, Contains("cuts off the way home of ntnu-otter-01"));
  }
  SECTION("the home") {
    const auto run = zoned_run(20, "home = 15 all send HomePosition op=1 north=0 east=-700\n" + ring);
    CHECK_THAT(run.log_book, Contains("is not used: the keep-out zone 'c' cuts off the way home"));
  }
}

TEST_CASE("a hunt and a census go on round a new zone, and are not interrupted", "[zones]") {
  const std::string order = GENERATE("Hunt tags=200", "Census tags=any");
  const auto run =
      zoned_run(400, fmt::format("[Plan east]\n1 = {} interval=10 area=-200,0,-200,300,200,300,200,0\n"
                                 "[Zone wall]\nKeep Out = -150,-100, -150,120, 250,120, 250,-100\nSent At = 30",
                                 order));
  CHECK(run["in_zones_s"] == 0);
  CHECK_THAT(run.log_book, Contains("searching the area") || Contains("listening for tags"));
  CHECK_THAT(run.log_book, !Contains("resuming the plan") && !Contains("the edge of"));
}

TEST_CASE("a boat holds while a zone covers all that it was to search, and goes on when that is lifted", "[zones]") {
  const std::string kind = GENERATE("Hunt tags=200", "Census tags=any");
  const test::JudgedRun run{fmt::format(
      "[Scenario]\nDuration = 400\n[World]\nChart = fjord\nCurrent = 0, -0.4\n[Vessel ntnu-otter-01]\nStart = 0, -300\n"
      "[Plan look]\n1 = {} interval=13 area=-50,100,-50,200,50,200,50,100\n[Events]\nlook = 20 all start look\n"
      "[Zone all]\nKeep Out = -90,60, -90,240, 90,240, 90,60\nSent At = 40\nLifted At = 340\n",
      kind)};
  CHECK_THAT(run.log_book, Contains("the area has no safe water that the zones permit") && Contains("well again"));
  // The judge does not know a hunt's area, and expects the boat to go on.
  CHECK_THAT(run.broken, Catch::Matches("recovery is broken.*\n"));
}

TEST_CASE("the judge finds a boat that has zones and no guard", "[zones]") {
  const test::JudgedRun run{
      "[Scenario]\nDuration = 200\n[Vessel ntnu-otter-01]\nStart = 0, -300\n[Set all Supervisors.Grounding]\n"
      "Enabled = Never\n[Plan east]\n1 = Goto north=0 east=100 speed=1.5\n[Events]\noff = 5 all start east\n" +
      across_the_way};
  CHECK_THAT(run.broken, Contains("zones is broken") && Contains("enters the keep-out zone 'divers'"));
}
