#include <set>

#include <catch2/catch.hpp>

#include "config/ini_reader.hpp"
#include "support/promises.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

std::string otter(int duration_s, const std::string& rest) {
  return fmt::format(
      "[Scenario]\nDuration = {}\n[Vessel ntnu-otter-01]\n[Plan out]\n1 = Goto north=150 east=0 speed=2\n{}\n",
      duration_s, rest);
}

const std::string sets_off = "[Events]\ngo = 5 all start out\n";
const std::string tag = "[Set boats Simulators.Hydrophone]\nTags = 200\nPing Period = 2\n";
const std::string no_logger = "[Set boats Transports.Logging]\nEnabled = Never\n";

}  // namespace

TEST_CASE("the seed decides the boat's appetite, unless the scenario turns that off", "[world]") {
  const auto used = [](const std::string& world, std::uint64_t seed) {
    return JudgedRun{otter(20, world), seed}["energy_used_percent"];
  };
  CHECK(used("", 1) != Approx(used("", 2)).epsilon(0.01));
  CHECK(used("[World]\nDisagreement = 0", 1) == Approx(100 * 40 * 20 / 3600.0 / 3660).epsilon(0.01));
}

TEST_CASE("a flat battery takes the computer with it, until it is charged", "[world]") {
  const std::string flat = "[Events]\nfirst = 15 all ping 1\nflat = 20 all charge 0\nsecond = 50 all ping 2\n";
  CHECK(JudgedRun{otter(60, flat)}["detections_unheard"] == 1);
  CHECK(JudgedRun{otter(60, flat + "full = 22 all charge 90")}["detections_unheard"] == 0);
}

TEST_CASE("a boat on an uncharted shoal has grounded, and has not arrived", "[world]") {
  const JudgedRun run{otter(120, sets_off + "[Shoal bank]\nAt = 158, 0\nDepth = 0.3\nRadius = 12\nSlope = 5\n"
                                            "[Set all Supervisors.Grounding]\nEnabled = Never")};
  CHECK(run["waypoints_reached"] == 1);
  CHECK(run["groundings"] == 1);
  CHECK(run["arrived"] == 0);
  CHECK_THAT(run.broken, Contains("afloat is broken"));
}

TEST_CASE("a detection that was published and is on no disk is lost", "[world][promises]") {
  const JudgedRun run{otter(40, tag + no_logger)};
  CHECK(run["detections"] > 10);
  CHECK(run["detections_lost"] == run["detections"]);
  CHECK(run["broken_kept"] == 1);
}

TEST_CASE("a detection in the last second before a power cut is counted apart", "[world]") {
  const JudgedRun run{otter(40, no_logger + "[Events]\na = 20 all ping 1\nb = 25 all ping 2\nc = 28.5 all power off")};
  CHECK(run["detections_lost"] == 1);
  CHECK(run["detections_cut_off"] == 1);
}

TEST_CASE("a detection that waits in the spool is not lost, though it is not ashore", "[world]") {
  const JudgedRun run{otter(40, tag + no_logger +
                                    "[Vessel ntnu-otter-01]\nShore = lutra-shore\n[Vessel lutra-shore]\n"
                                    "[Set boats Link Peer lutra-shore]\nAddress = lutra-shore\n"
                                    "[Events]\nmute = 0 all radio off")};
  CHECK(run["detections"] > 10);
  CHECK(run["detections_lost"] == 0);
  CHECK(run["detections_not_ashore"] == run["detections"]);
}

TEST_CASE("an island between a boat and its shore cuts the link", "[world]") {
  const auto reports = [](const std::string& start) {
    const JudgedRun run{
        otter(30, tag + "[World]\nChart = fjord\n[Vessel ntnu-otter-01]\nShore = lutra-shore\nStart = " + start +
                      "\n[Vessel lutra-shore]\nStart = -1340, 500\n"
                      "[Set boats Link Peer lutra-shore]\nAddress = lutra-shore\n"
                      "[Events]\nquiet = 25 all silence hydrophone")};
    return 1 - run["detections_not_ashore"] / run["detections"];
  };
  CHECK(reports("0, 300") == 1);
  CHECK(reports("200, 1280") == 0);
}

TEST_CASE("a scenario can make a task fail, or restart it", "[world]") {
  const JudgedRun run{otter(20, "[Events]\na = 5 all fail Stream\nb = 10 all restart Log Book")};
  CHECK_THAT(run.log_book, Contains("[Stream]") && Contains("made to fail by the scenario"));
  CHECK_THAT(run.log_book, Contains("[Log Book] started anew by the scenario"));
  CHECK_THROWS_WITH(JudgedRun{otter(20, "[Events]\na = 5 all fail Logbook")}, Contains("did you mean 'Log Book'"));
}

TEST_CASE("an Abort waives what needs thrust", "[promises]") {
  const JudgedRun run{otter(40, sets_off + "stop = 20 all abort")};
  CHECK(run.broken.empty());
  CHECK_THAT(run.waived, Contains("afloat is waived at 20.2 s: ntnu-otter-01 is disarmed by Abort"));
}

TEST_CASE("each drawn case has one to three faults a boat, and reads as a scenario", "[promises]") {
  const storage::ScratchFolder folder;
  const scenario::FaultSearch search{search_path().scenario("voyage-fleet"), search_path(), {}};
  std::set<std::string> verbs;
  for (std::uint64_t seed = 1; seed <= 200; ++seed) {
    const scenario::Trial trial = search.draw(seed);
    CHECK(trial.faults.size() >= 3);
    CHECK(trial.faults.size() <= 10);
    for (const auto& fault : trial.faults) verbs.insert(split(fault.action, " ").front());
    Config config;
    read_ini_text(config, search.text_of(trial, seed), folder / "drawn.ini");
    const auto read = scenario::read_scenario(config, folder / "drawn.ini", search_path(), search.scenario().sea_bed);
    CHECK(read.events.size() == search.scenario().events.size() + trial.faults.size());
  }
  CHECK(verbs.size() == 23);
}

TEST_CASE("shrinking keeps only what a breach needs, and ends just after it", "[promises]") {
  using scenario::Trial;
  const Trial drawn{
      1200, {{"Wind", "5, 0"}, {"Current", "0, 1"}}, {{100, "a", "reboot"}, {200, "a", "abort"}, {900, "a", "stop"}}};
  const Trial least = scenario::shrink(drawn, 250, [](const Trial& trial) -> std::optional<double> {
    const bool breaks = std::ranges::count(trial.faults, "abort", &Trial::Fault::action) > 0 &&
                        std::ranges::count(trial.weather, "Current", &Trial::Weather::key) > 0;
    return breaks ? std::optional{250.0} : std::nullopt;
  });
  CHECK(least.duration_s == 255);
  CHECK(least.faults.size() == 1);
  CHECK(least.weather.size() == 1);
}
