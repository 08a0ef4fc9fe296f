#include <catch2/catch.hpp>

#include "support/promises.hpp"

using namespace lutra;
using namespace lutra::test;

namespace {

struct Occupation {
  const char* name;
  const char* events;
};

// The boat has sailed 100 m towards a lee shore by then.
constexpr std::array occupations{
    Occupation{"idle", ""},
    Occupation{"in a plan", "then = 60 all start circle"},
    Occupation{"in teleoperation", "then = 60 all start by hand\nsteer = 61 all joystick -200, 810, 30"},
    Occupation{"returning", "then = 60 all charge 14"},
};

// A critical task that hangs for so long gets the computer restarted.
constexpr std::array mishaps{"hang {} 40", "fail {}", "restart {}"};

void check_promises(const std::string& task, std::size_t mishap, const Occupation& occupation, std::uint64_t seed) {
  const std::string event = fmt::format(fmt::runtime(mishaps.at(mishap)), task);
  const JudgedRun run{fmt::format(R"(
[Scenario]
Duration = 220
[World]
Chart      = fjord
Current    = 0, 0.2
Wind       = 0, 5
GNSS Noise = 0.5
[Vessel ntnu-otter-01]
Start   = -270, 730
Heading = 90
[Set all Simulators.Hydrophone]
Tags = 200
[Plan out]
1 = Goto north=-270 east=830 speed=2
[Plan circle]
1 = Loiter north=-270 east=810 radius=25 speed=1.5
[Plan by hand]
1 = Teleoperation
[Events]
go = 5 all start out
{}
mishap = 70 all {})",
                                  occupation.events, event),
                      seed};
  INFO(event << ", " << occupation.name << ", seed " << seed << "\n" << run.log_book);
  CHECK_THAT(run.broken + run.waived, Catch::Equals(""));
  CHECK(run["detections_lost"] == 0);
  if (occupation.name == std::string_view{"returning"}) CHECK(run["final_miss_m"] == Approx(100).margin(12));
}

}  // namespace

TEST_CASE("the promises hold whichever task hangs, fails or restarts, whatever the boat is doing", "[.sweep]") {
  const Occupation& occupation = occupations.at(GENERATE(range(std::size_t{}, occupations.size())));
  DYNAMIC_SECTION(occupation.name) {
    std::uint64_t seed = 0;
    for (const std::string& task : otter_task_labels()) {
      for (std::size_t mishap = 0; mishap < mishaps.size(); ++mishap) check_promises(task, mishap, occupation, ++seed);
    }
  }
}

TEST_CASE("the promises hold through a sample of that sweep, among the tasks that steer and supervise") {
  const Names tasks{"Vehicle Supervisor", "Failsafes",      "Plan Engine", "Navigation",
                    "Autopilot",          "Remote Control", "Grounding"};
  std::size_t count = 0;
  for (const std::string& task : tasks) {
    for (std::size_t mishap = 0; mishap < mishaps.size(); ++mishap, ++count)
      check_promises(task, mishap, occupations.at(count % occupations.size()), count + 1);
  }
}
