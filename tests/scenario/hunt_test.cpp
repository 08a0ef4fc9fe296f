#include "support/encounter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

constexpr const char* usual_hunt = "Hunt tags=200 interval=10 area=-300,-700,-300,100,300,100,300,-700";

void start_hunt(Encounter& sea, int boats) {
  sea.add("[World]\nChart = fjord\nCurrent = 0, 0.1\n[Fish 200]\nStart = 50, -300\nScore After = 300");
  for (int boat = 0; boat < boats; ++boat) sea.boat({-50, -330.0 + 30 * boat}, 0, {usual_hunt});
}

}  // namespace

TEST_CASE("a listening buoy holds its area with less noise and energy than station keeping") {
  const auto figures_of = [](const std::string& maneuver) {
    Encounter sea{1500};
    sea.add("[World]\nCurrent = 0.1, 0.1\n[Fish 200]\nStart = 0, 100\nSpeed = 0");
    sea.boat({0, 0}, 0, {maneuver + " north=0 east=0 radius=40 speed=1.5"}).run();
    return sea.figures;
  };
  const auto buoy = figures_of("Listen");
  const auto station = figures_of("StationKeeping");
  CHECK(buoy.at("farthest_m") < 45);
  CHECK(buoy.at("energy_used_percent") < station.at("energy_used_percent"));
  CHECK(buoy.at("pings_heard") > 0.85 * buoy.at("pings_sent"));
  CHECK(buoy.at("pings_heard") > station.at("pings_heard"));
}

TEST_CASE("the operator takes a boat from the hunt and gives it back, and the track goes on") {
  Encounter sea{900};
  start_hunt(sea, 3);
  sea.add("[Plan buoy]\n1 = Listen north=-80 east=-300 radius=30 speed=1.5");
  sea.at(350, 1, "start buoy").at(700, 1, "start 1").run();
  CHECK_THAT(sea.log_book, Contains("350 ntnu-otter-01: out of the hunt"));
  CHECK_THAT(sea.log_book.substr(sea.log_book.find("700 ntnu-otter-01")),
             Contains("01: in formation round tag S256-200"));
  CHECK(sea.figures.at("tracked_share") > 0.9);
  CHECK(sea.figures.at("near_misses") == 0);
}

TEST_CASE("a boat that is low on energy leaves the hunt to the others, and one without a console hunts on") {
  Encounter sea{900};
  start_hunt(sea, 3);
  sea.add("[Set all Supervisors.ASV.LostComms]\nLost Comms Timeout = 20\nRequire Idle = false");
  sea.at(350, 1, "charge 16").at(350, 2, "link off").run();
  CHECK_THAT(sea.log_book, Contains("01: failsafe Low Energy (return)") && Contains("01: out of the hunt"));
  CHECK_THAT(sea.log_book, Contains("01: the boat is home"));
  CHECK_THAT(sea.log_book, Contains("02: failsafe Lost Link (warn)"));
  CHECK(sea.log_book.find("ntnu-otter-02: out of the hunt") > sea.log_book.find("\n900 "));
  CHECK(sea.figures.at("tracked_share") > 0.9);
  CHECK(sea.figures.at("near_misses") == 0);
}

TEST_CASE("a hunt goes on after a passing fault, but not after an order") {
  const std::string order = GENERATE("", "stop", "abort", "send TextMessage text=stop");
  Encounter sea{220};
  start_hunt(sea, 1);
  sea.at(100, 1, "gnss off").at(130, 1, "gnss on");
  if (!order.empty()) sea.at(110, 1, order);
  sea.run();
  CHECK_THAT(sea.log_book, Contains("the plan '1' has ended"));
  CHECK((sea.figures.at("last_thrust_s") > 140) == order.empty());
}

TEST_CASE("a hunt runs over the mesh alone") {
  Encounter sea{700};
  sea.add("[World]\nChart = fjord\n[Fish 200]\nStart = 50, -300\nScore After = 300\n[Mesh]\nRange = 400\nLoss = 10");
  sea.add("[Vessel lutra-shore]\nStart = -200, -300\n[Set all Transports.Mesh]\nEnabled = Always\nRadio = Simulated");
  for (int boat = 1; boat <= 3; ++boat) {
    sea.boat({-50, -360.0 + 30 * boat}, 0, {usual_hunt}, false);
    sea.add(fmt::format("[Set boats Link Peer {}]\nAddress = mesh", Encounter::name(boat)));
  }
  sea.add("[Events]\nno shore = 1 lutra-shore power off").run();
  CHECK(sea.figures.at("tracked_share") > 0.9);
  CHECK(sea.figures.at("error_median_m") < 2);
  CHECK(sea.figures.at("near_misses") == 0);
}

TEST_CASE("a text starts a hunt, and without a chart it ends with the cause") {
  const bool has_chart = GENERATE(true, false);
  Encounter sea{60};
  if (has_chart) sea.add("[World]\nChart = fjord");
  sea.boat({0, 0}, 0, {})
      .at(12, 1, R"(send TextMessage text="hunt tags=7,200 area=65,5,65,4.99,65.004,4.99 interval=10")");
  sea.run();
  CHECK_THAT(sea.log_book, Contains(has_chart ? "searching the area" : "a hunt needs a chart: no chart is configured"));
  CHECK((sea.figures.at("sailed_m") > 20) == has_chart);
}
