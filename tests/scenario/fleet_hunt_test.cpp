#include <set>

#include "chart/outline.hpp"
#include "imc/codec.hpp"
#include "imc/msg/hunt_target.hpp"
#include "logs/log_reader.hpp"
#include "support/encounter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

const std::string hunt_step = "Hunt tags=200 interval=10 area=-300,-700,-300,100,300,100,300,-700";

// Some 500 m east of that area.
const std::string eastern_area = "area=64.9930,5.0120,64.9930,5.0180,64.9950,5.0180,64.9950,5.0120";

std::string text(const std::string& words) { return fmt::format(R"(send TextMessage text="{}")", words); }

// When a boat first said that, from a time on; or -1.
double said_at_s(const Encounter& sea, int boat, const std::string& words, double from_s = 0) {
  for (const std::string& line : split(sea.log_book, "\n")) {
    const double time_s = to_number(line.substr(0, line.find(' '))).value_or(-1);
    if (time_s >= from_s && line.find(Encounter::name(boat) + ": " + words) != std::string::npos) return time_s;
  }
  return -1;
}

}  // namespace

TEST_CASE("the fleet's hunt is changed through one boat, and one out of reach learns of it later") {
  Encounter sea{700};
  sea.add("[World]\nChart = fjord\n[Fish 201]\nStart = -670, 700\nSpeed = 0");
  for (int boat = 0; boat < 3; ++boat) sea.boat({-250, -30.0 * boat}, 0, {hunt_step});
  sea.at(GENERATE(1, 30), 3, "radio off").at(40, 1, text("hunt change tags=S256-201,7 " + eastern_area));
  sea.at(100, 3, "radio on").run();
  const std::string news = "the hunt is now for tags S256-201, 7";
  CHECK(said_at_s(sea, 2, news) == Approx(40).margin(2));
  CHECK(said_at_s(sea, 3, news) == Approx(115).margin(15));
  for (int boat = 1; boat <= 3; ++boat) {
    CHECK(sea.track_m(boat).back().east > 400);
    CHECK(said_at_s(sea, boat, "starting the plan", 20) < 0);
  }
  CHECK_THAT(sea.log_book, Contains("tag S256-201"));
  std::set<std::string> targets;
  for (logs::LogReader log{sea.folder / "out" / Encounter::name(1)}; const auto frame = log.next();) {
    const imc::Any body = imc::decode(*frame).body;
    if (const auto* target = body.as<imc::HuntTarget>()) targets.insert(target->tag);
  }
  CHECK(targets == std::set<std::string>{"S256-201"});
}

TEST_CASE("the fleet's hunt keeps its formation through a change, and through one that is refused") {
  Encounter sea{520};
  sea.add("[World]\nChart = fjord\n[Fish 200]\nStart = 50, -300\nScore After = 300");
  for (int boat = 0; boat < 3; ++boat) sea.boat({-50, -330.0 + 30 * boat}, 0, {hunt_step});
  sea.at(350, 2, text("hunt change tags=7 distance=5"))
      .at(360, 2, text("hunt change tags=7 lat=65.0079 lon=5 size=40"));
  sea.at(400, 2, text("hunt change tags=7,200 " + eastern_area)).run();
  CHECK_THAT(sea.log_book, Contains("refused: its distance is 5") && Contains("refused: the area has no safe water"));
  for (int boat = 1; boat <= 3; ++boat) {
    CHECK(said_at_s(sea, boat, "the hunt is now for") == Approx(400).margin(2));
    CHECK(said_at_s(sea, boat, "in formation") == Approx(150).margin(150));
    CHECK(said_at_s(sea, boat, "closing in", 340) < 0);
    CHECK(said_at_s(sea, boat, "searching", 340) < 0);
  }
  CHECK(sea.figures.at("tracked_share") > 0.9);
}

TEST_CASE("the fleet's hunt has one end, also for boats that join or rejoin it") {
  Encounter sea{320};
  sea.add("[World]\nChart = fjord");
  sea.boat({-50, -330}, 0, {hunt_step}).boat({-50, -300}, 0, {hunt_step}).boat({-50, -270}, 0, {});
  sea.at(20, 2, "abort").at(50, 1, text("hunt change tags=201 duration=250"));
  sea.at(100, 2, text("hunt join")).at(150, 3, text("hunt join")).at(200, 3, text("hunt join")).run();
  for (int boat = 1; boat <= 3; ++boat) CHECK(said_at_s(sea, boat, "the hunt's time is up") == Approx(300).margin(2));
  CHECK(said_at_s(sea, 3, "starting the plan 'hunt'") == 150);
  CHECK(said_at_s(sea, 3, "starting the plan", 151) < 0);
}

TEST_CASE("the fleet's hunt keeps its changes and its end over a fault or a restart, with nobody to ask") {
  const std::string trouble =
      GENERATE("gnss off then 40 gnss on", "reboot", "power off then 90 power on", "hang Hunt 20", "clock-step -3000");
  CAPTURE(trouble);
  Encounter sea{420};
  sea.add("[World]\nChart = fjord").boat({-250, 0}, 0, {hunt_step + " duration=150"});
  sea.at(60, 1, text("hunt change duration=340 " + eastern_area)).at(100, 1, trouble).run();
  CHECK(said_at_s(sea, 1, "the hunt's time is up") == Approx(400).margin(2));
  CHECK(sea.track_m().back().east > 250);
}

TEST_CASE("a hunt that is started again is as it is given, whatever was changed before") {
  Encounter sea{170};
  sea.add("[World]\nChart = fjord").boat({-250, 0}, 0, {hunt_step + " duration=100"});
  sea.at(20, 1, text("hunt change duration=1000 " + eastern_area)).at(40, 1, "abort").at(50, 1, "start 1").run();
  CHECK(said_at_s(sea, 1, "the hunt's time is up") == Approx(150).margin(2));
  CHECK(sea.track_m().back().east < 100);
}

TEST_CASE("a hunt's text counts its duration from that boat's start, and ends at the home that it names") {
  const auto [home, expected_m] =
      GENERATE(table<std::string, NorthEast>({{"start", {-50, -300}}, {"own", {-200, -300}}, {"65,4.99", {0, -472}}}));
  Encounter sea{520};
  sea.add("[World]\nChart = fjord").boat({-200, -300}, 0, {leg_to(-45, -300, 2)});
  sea.at(120, 1,
         text("hunt tags=200 interval=10 lat=65.002 lon=4.994 size=300 duration=100 home=" +
              (home == "own" ? "start" : home)));
  if (home == "own") sea.at(130, 1, text("hunt change home=own"));
  sea.run();
  CHECK(said_at_s(sea, 1, "the hunt's time is up") == Approx(220).margin(2));
  CHECK(said_at_s(sea, 1, "the plan 'hunt' is done") > 220);
  CHECK((sea.track_m().back() - expected_m).length() < 20);
}

TEST_CASE("boats that share a home and have no radio sail from the hunt to their berths") {
  Encounter sea{600};
  sea.add("[World]\nChart = fjord\n[Set boats Supervisors.Failsafes]\nHome = 64.9955, 4.9936");
  for (int boat = 0; boat < 3; ++boat)
    sea.boat({-100, -500.0 + 200 * boat}, 0, {hunt_step + " duration=5 ending=own_home"}, false);
  sea.run();
  for (int boat = 1; boat <= 3; ++boat) {
    CHECK(sea.has_finished(boat));
    CHECK((sea.track_m(boat).back() - NorthEast{-502, -302}).length() == Approx(30 * (boat - 1)).margin(14));
  }
  CHECK(sea.figures.at("near_misses") == 0);
}

TEST_CASE("a boat that searches a U stays out of its notch") {
  const chart::Points corners{{-800, -1400}, {-800, 200},   {500, 200},   {500, -200},
                              {-400, -200},  {-400, -1000}, {500, -1000}, {500, -1400}};
  Names numbers;
  for (const chart::Point corner : corners) numbers.push_back(fmt::format("{},{}", corner.north, corner.east));
  Encounter sea{1800};
  sea.add("[World]\nChart = fjord\nCurrent = 0.03, 0.08\nWind = -2, 1");
  sea.boat({-700, -1300}, 0, {"Hunt tags=200 interval=13 area=" + join(numbers, ",")}).run();
  const chart::Outline area{chart::Shape::polygon(corners)};
  CHECK(std::ranges::count_if(sea.track_m(), [&](NorthEast place) { return !area.contains(place); }) < 18);
  CHECK(sea.farthest_east_m() > -200);
}
