#include "support/encounter.hpp"

using namespace lutra;
using namespace lutra::test;

namespace {

double least_distance_m(const Encounter& fleet, int boat, int other) {
  double least_m = HUGE_VAL;
  for (std::size_t second = 0; second < fleet.track_m(boat).size(); ++second)
    least_m = std::min(least_m, (fleet.track_m(boat)[second] - fleet.track_m(other)[second]).length());
  return least_m;
}

}  // namespace

TEST_CASE("one Otter follows another over their link, round a corner and through a loss of radio") {
  const auto [ahead_m, to_port_m] = GENERATE(table<double, double>({{-25, 0}, {0, -30}, {35, 0}}));
  CAPTURE(ahead_m, to_port_m);
  Encounter fleet{420};
  fleet.add("[World]\nCurrent = 0.1, 0.25")
      .boat({0, 0}, 0, {"FollowTrajectory north=0 east=0 speed=1 points=0,0,0,180,0,150,180,300,400"})
      .boat({-60, 20}, 0, {fmt::format("FollowSystem system=ntnu-otter-01 speed=2.2 x={} y={}", ahead_m, to_port_m)})
      .at(260, 1, "radio off then 35 radio on")
      .run();
  INFO(fleet.log_book);
  const auto error_m = [&, offset_m = NorthEast{ahead_m, -to_port_m}](std::size_t second, double course_rad) {
    return (fleet.track_m(2).at(second) - fleet.track_m(1).at(second) - offset_m.rotated(course_rad)).length();
  };
  CHECK(error_m(150, 0) < 6);
  CHECK(error_m(400, pi / 2) < 6);
  CHECK(least_distance_m(fleet, 1, 2) > 12);
  CHECK_THAT(fleet.log_book, Catch::Contains("ntnu-otter-01 has fallen silent"));
  CHECK(fleet.has_finished(1));
}

TEST_CASE("one Otter relays between two that sail apart") {
  Encounter fleet{240};
  fleet.add("[World]\nCurrent = 0.2, 0")
      .boat({0, -40}, 270, {"ScheduledGoto north=0 east=-200 arrival=200"})
      .boat({0, 40}, 0, {"FollowPath north=0 east=40 speed=1.2 points=200,0"})
      .boat({-60, 0}, 0, {"CommsRelay sys_a=ntnu-otter-01 sys_b=ntnu-otter-02 speed=1.8 move_threshold=10"})
      .run();
  INFO(fleet.log_book);
  double worst_m = 0;
  for (std::size_t second = 100; second < 240; ++second) {
    const NorthEast midway_m = (fleet.track_m(1).at(second) + fleet.track_m(2).at(second)) * 0.5;
    worst_m = std::max(worst_m, (fleet.track_m(3).at(second) - midway_m).length());
  }
  CHECK(worst_m < 16);
  CHECK((fleet.track_m(1).at(200) - NorthEast{0, -200}).length() < 5);
  CHECK(std::min(least_distance_m(fleet, 3, 1), least_distance_m(fleet, 3, 2)) > 12);
}

TEST_CASE("a mistake in a scenario's step is named") {
  const auto [step, reason] = GENERATE(table<std::string, std::string>({
      {"FollowSystem system=ntnu-oter-01 speed=1", "is none of the scenario's vessels; did you mean 'ntnu-otter-01'?"},
      {"FollowTrajectory north=0 east=0 speed=1 points=0,0,50,0", "its points are NORTH,EAST,SECONDS each"},
      {"ScheduledGoto north=0 east=0", "its arrival time, 0, is not in seconds since 1970"},
  }));
  CHECK_THROWS_WITH(Encounter{20}.boat({}, 0, {step}).run(), Catch::Contains(reason));
}
