#include "support/charts.hpp"
#include "support/encounter.hpp"
#include "support/places.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

void check_passed_clear(Encounter& sea, double least_m = 90) {
  sea.run();
  INFO(sea.log_book);
  CHECK(sea.figures.at("near_misses") == 0);
  CHECK(sea.figures.at("least_ship_distance_m") > least_m);
  CHECK(sea.has_given_way());
}

void add_chart(Encounter& sea, std::vector<chart::Feature> features) {
  sea_with(std::move(features), home)->save(sea.folder / "sea.chart");
  sea.add("[World]\nChart = " + (sea.folder / "sea.chart").string());
}

}  // namespace

TEST_CASE("a ship that comes head-on is given way early and to starboard, and the plan goes on", "[collisions]") {
  Encounter sea{560};
  sea.boat({}, 0, {leg_to(600, 0)}).ship({330, GENERATE(-25, 0, 25) * 1.0}, 180, 6, 230);
  check_passed_clear(sea);
  CHECK(sea.track_m().at(130).east > 20);
  CHECK(sea.farthest_west_m() < 5);
  CHECK(sea.has_finished());
}

TEST_CASE("the bow of a ship that passes well to starboard is not crossed", "[collisions]") {
  Encounter sea{300};
  sea.boat({}, 0, {leg_to(600, 0)}).ship({330, 75}, 180, 6, 230);
  check_passed_clear(sea);
  CHECK(sea.farthest_east_m() < 5);
}

TEST_CASE("a ship that crosses from either side is passed astern, with no turn to port", "[collisions]") {
  Encounter sea{520};
  sea.boat({}, 0, {leg_to(500, 0)}).ship({300, 0}, GENERATE(90, 270), 6, 212);
  check_passed_clear(sea);
  CHECK(sea.track_m().at(212).north < 210);
  CHECK(sea.farthest_west_m() < 5);
  CHECK(sea.has_finished());
}

TEST_CASE("the boat gets out of the way of a ship that overtakes it", "[collisions]") {
  Encounter sea{560};
  sea.boat({}, 0, {leg_to(600, 0)}).ship({330, 0}, 0, 7, 230);
  check_passed_clear(sea);
  CHECK(sea.has_finished());
}

TEST_CASE("the boat overtakes a slow ship, and goes round one at anchor", "[collisions]") {
  Encounter sea{700};
  sea.boat({}, 0, {leg_to(900, 0, 2)});
  const bool is_at_anchor = GENERATE(false, true);
  is_at_anchor ? sea.add("[Ship Barge]\nRoute = 350, 0") : sea.ship({250, 0}, 0, 0.5, 0);
  check_passed_clear(sea, is_at_anchor ? 55 : 90);
  CHECK(sea.farthest_west_m() < 5);
  CHECK(sea.has_finished());
}

TEST_CASE("a boat that drifts in the lane leaves it by the nearer side, and then lies quiet", "[collisions]") {
  const double side = GENERATE(-1, 1);
  Encounter sea{300};
  sea.boat({0, 20 * side}, 90, {drift}).ship({}, 0, GENERATE(5, 15), 220);
  check_passed_clear(sea);
  CHECK(sea.track_m().back().east * side > 100);
  CHECK(sea.figures.at("sailed_m") < 150);
  CHECK(sea.figures.at("last_thrust_s") < 180);
}

TEST_CASE("without the supervisor, or disarmed, the boat is run down and the figure says so", "[collisions]") {
  Encounter sea{260};
  GENERATE(false, true) ? sea.boat({}, 0, {}) : sea.boat({}, 0, {drift}).without_supervisor();
  sea.ship({}, 0, 6, 220).run();
  CHECK(sea.figures.at("near_misses") == 1);
  CHECK(sea.figures.at("least_ship_distance_m") == 0);
  CHECK(sea.figures.at("thrust_time_s") == 0);
}

TEST_CASE("a ship that passes far off changes nothing", "[collisions]") {
  Encounter sea{260};
  sea.boat({}, 0, {drift}).ship({0, 150}, 0, 6, 200).run();
  CHECK(sea.figures.at("least_ship_distance_m") == Approx(143).margin(1));
  CHECK(sea.figures.at("thrust_time_s") == 0);
}

TEST_CASE("a maneuver that stays in the lane is taken up again after the ship", "[collisions]") {
  Encounter sea{500};
  sea.boat({}, 0,
           {GENERATE("StationKeeping north=0 east=0 radius=15 duration=450 speed=1.5",
                     "Loiter north=0 east=0 radius=25 duration=420 speed=1.5")});
  sea.add("[World]\nCurrent = 0.1, -0.2").ship({}, 0, 6, 230);
  check_passed_clear(sea);
  CHECK(sea.track_m().at(440).length() < 30);
  CHECK(sea.has_finished());
}

TEST_CASE("with a shore close to starboard the boat gives way to port", "[collisions]") {
  Encounter sea{600};
  add_chart(sea, {{chart::Kind::land, rectangle(-1000, 35, 1000, 1000)}});
  sea.boat({}, 0, {GENERATE(leg_to(500, 0), drift)}).ship({300, -10}, 180, 6, 210);
  check_passed_clear(sea);
  CHECK(sea.figures.at("least_room_m") > 10);
  CHECK_THAT(sea.log_book, !Contains("unsafe water") && !Contains("failed"));
}

TEST_CASE("in a sound too narrow for its berth the boat keeps to the edge of safe water", "[collisions]") {
  Encounter sea{620};
  add_chart(sea, {{chart::Kind::land, rectangle(-1000, 90, 1000, 1000)},
                  {chart::Kind::land, rectangle(-1000, -1000, 1000, -90)}});
  sea.boat({}, 0, {leg_to(500, 0)}).ship({300, 0}, 180, 6, 210);
  check_passed_clear(sea, 55);
  CHECK(sea.figures.at("least_room_m") > 8);
  CHECK(sea.has_finished());
}

TEST_CASE("a boat that has given way behind a reef does not cut back across it", "[collisions]") {
  Encounter sea{900};
  add_chart(sea, {{chart::Kind::land, rectangle(230, 50, 420, 60)}});
  sea.boat({}, 0, {leg_to(600, 0)}).ship({330, 0}, 180, 6, 230);
  check_passed_clear(sea);
  CHECK(sea.figures.at("least_room_m") > 8);
  CHECK_THAT(sea.log_book, !Contains("unsafe water"));
  CHECK(sea.has_finished());
}

TEST_CASE("a ship whose reports are lost is reckoned on", "[collisions]") {
  Encounter sea{330};
  sea.boat({}, 0, {drift}).ship({}, 0, 6, 260);
  GENERATE(false, true) ? sea.at(40, 1, "silence ais") : sea.add("Report Interval = 30\nLoss = 50");
  check_passed_clear(sea);
}

TEST_CASE("a boat does not go back into the lane of a ferry that is about to return", "[collisions]") {
  Encounter sea{520};
  sea.boat({}, 0, {"StationKeeping north=0 east=0 radius=15 duration=900 speed=2"});
  sea.add("[Ship Ferry]\nRoute = -1200, 0, 150, 0\nSpeed = 7\nShuttle = true\nWait = 150");
  check_passed_clear(sea);
}

TEST_CASE("a great ship's size is kept clear of", "[collisions]") {
  Encounter sea{760};
  sea.boat({}, 0, {drift}).ship({}, 0, 6, 660, "Length = 400\nBeam = 120");
  check_passed_clear(sea);
}

TEST_CASE("a ship that only the shore hears is avoided, whatever the shore's clock says", "[collisions]") {
  const bool has_feed = GENERATE(true, false);
  const int offset_s = has_feed ? GENERATE(0, -30, 3600) : 0;
  Encounter sea{260};
  sea.boat({}, 0, {drift}).ship({}, 0, 6, 220, "Heard By = lutra-shore");
  sea.add(
      fmt::format("[Vessel lutra-shore]\nClock Offset = {}\n[Radio]\nRate = 10000\nDelay = 0.15\nLoss = 10", offset_s));
  sea.add("[Set ntnu-otter-01 Link Peer lutra-shore]\nAddress = lutra-shore");
  if (has_feed) return check_passed_clear(sea.add("[Set lutra-shore Sensors.AIS]\nEnabled = Always"));
  sea.run();
  CHECK(sea.figures.at("near_misses") == 1);
}

TEST_CASE("a ship's section is checked", "[collisions]") {
  const auto [lines, cause] = GENERATE(table<std::string, std::string>({
      {"Speed = 5", "needs a Route"},
      {"Route = 0, 0, 100", "NORTH, EAST for each place"},
      {"Route = 0, 0\nSped = 5", "did you mean 'Speed'"},
      {"Route = 0, 0\nSpeed = 0", "is not from 0.1 to 50"},
      {"Route = 0, 0\nMMSI = 0", "up to nine digits"},
      {"Route = 0, 0\nStart = from 9 to 3", "9 comes after 3"},
      {"Route = 0, 0\nHeard By = ntnu-otter-1", "did you mean 'ntnu-otter-01'"},
      {"Route = 0, 0\nMMSI = 7\n[Ship B]\nRoute = 0, 0\nMMSI = 7", "[Ship A] has the MMSI 7 too"},
  }));
  Encounter sea{10};
  sea.boat({}, 0, {}).add("[Ship A]\n" + lines);
  CHECK_THROWS_WITH(sea.run(), Contains(cause) && Contains("encounter.ini:"));
}

TEST_CASE("a ferry shuttles, and each passage is one near miss", "[collisions]") {
  Encounter sea{380};
  sea.boat({0, 30}, 0, {}).add("[Ship Ferry]\nRoute = -250, 0, 250, 0\nSpeed = 5\nShuttle = true\nWait = 20").run();
  CHECK(sea.figures.at("near_misses") == 2);
  CHECK(sea.figures.at("least_ship_distance_m") == Approx(23));
  CHECK_THAT(read_text_file(sea.folder / "out/tracks.svg"), Contains("Ferry") && Contains("near miss"));
  CHECK_THAT(read_text_file(sea.folder / "out/truth.csv"), !Contains("Ferry"));
}

TEST_CASE("the return of the AIS receiver and the sounder is scored with or without ships", "[collisions]") {
  const std::string ships = GENERATE("", "[Ship Barge]\nRoute = 350, 0", "[Ship Barge]\nRoute = 350, 0\nMMSI = 77");
  Encounter sea{90};
  sea.add("[World]\nChart = fjord\n" + ships).boat({}, 0, {});
  sea.at(10, 1, "unplug ais 5").at(10, 1, "garble sounder 5").run();
  CHECK(sea.figures.at("recover_s") > 0);
  CHECK(sea.figures.at("recover_s") < 20);
}
