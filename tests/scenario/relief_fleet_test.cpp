#include "support/encounter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

TEST_CASE("a boat goes home for batteries before it must, lies disarmed, and rejoins when it is released") {
  Encounter sea{900};
  sea.add("[World]\nChart = fjord\nDisagreement = 0\n[Fish 200]\nStart = 50, -300\nSpeed = 0\nScore After = 300");
  sea.add("[Crew]\nChange Time = 60\nPower Off = true\n[Expectations]\npromises_broken = 0");
  for (int boat = 1; boat <= 3; ++boat) {
    sea.boat({-150, -380.0 + 40 * boat}, 0, {"Hunt tags=200 interval=10 area=-300,-700,-300,100,300,100,300,-700"});
    sea.at(250, boat, boat == 2 ? "charge 23" : "charge 25");
  }
  sea.run();
  INFO(sea.log_book);
  CHECK_THAT(sea.log_book, Contains("02: failsafe Relief (return)") && !Contains("failsafe Low Energy"));
  const std::string later = sea.log_book.substr(sea.log_book.find("02: the boat is home"));
  CHECK_THAT(later, Contains("02: helm: disarmed") && Contains("02: in formation round tag S256-200"));
  CHECK(sea.figures.at("battery_changes") >= 1);
  CHECK(sea.figures.at("most_boats_away") == 1);
  CHECK(sea.figures.at("thrust_in_hand_s") == 0);
  CHECK(sea.figures.at("promises_broken") == 0);
  CHECK(sea.figures.at("tracked_share") > 0.85);
  CHECK(sea.figures.at("near_misses") == 0);
}
