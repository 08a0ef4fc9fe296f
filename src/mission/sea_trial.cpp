#include "mission/sea_trial.hpp"

#include <array>

#include <fmt/format.h>

#include "imc/msg/crash_stop.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/path_point.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_transition.hpp"

namespace lutra::mission {
namespace {

// The runs hold a throttle and not a speed, so that the speed through the water is the same both ways.
struct TrialStage {
  enum class Ending { turn, coast, crash_stop };
  float throttle_percent;
  double reach_m;  // To each side of the centre. A fast hull still gets ten steady seconds with the current.
  Ending ending = Ending::turn;
};

// A slower run could not stem a current. Full throttle comes late, when the installer has seen the boat steer. The
// crash stops are made from less, because a fast hull weaves and the boat must keep its heading.
constexpr std::array<TrialStage, 6> trial_stages{{{30, 20},
                                                  {40, 24},
                                                  {50, 28, TrialStage::Ending::coast},
                                                  {70, 44, TrialStage::Ending::coast},
                                                  {100, 44},
                                                  {60, 36, TrialStage::Ending::crash_stop}}};
constexpr float zigzag_percent = 50;
constexpr float transit_percent = 60;
constexpr std::uint16_t coast_s = 12;
constexpr std::uint16_t astern_s = 8;
constexpr float astern_percent = 80;
constexpr double overrun_m = 20;

// A leg that takes longer is up against more current than the trial is made for, and ends it.
constexpr std::uint16_t trial_leg_timeout_s = 240;

class TrialWriter {
public:
  TrialWriter(Position centre, double bearing_rad) : centre_{centre}, bearing_rad_{bearing_rad} {}

  void go(const std::string& name, double along_m, float throttle_percent, std::uint16_t timeout_s) {
    const Position end = displaced(centre_, NorthEast::polar(along_m, bearing_rad_));
    add(name, imc::Goto{.timeout = timeout_s,
                        .lat = end.lat_rad,
                        .lon = end.lon_rad,
                        .z_units = imc::ZUnits::depth,
                        .speed = throttle_percent,
                        .speed_units = imc::SpeedUnits::percentage});
  }

  void stop(const std::string& name, double ahead_m) {
    const Position ahead = displaced(centre_, NorthEast::polar(ahead_m, bearing_rad_));
    add(name, imc::CrashStop{ahead.lat_rad, ahead.lon_rad, astern_s, astern_percent});
  }

  // Out and back. The turns are gentle enough for the autopilot to keep going ahead.
  void zigzag(double reach_m) {
    constexpr int legs_each_way = 4;
    constexpr double aside_m = 2;
    imc::FollowPath path{.timeout = trial_leg_timeout_s,
                         .lat = centre_.lat_rad,
                         .lon = centre_.lon_rad,
                         .z_units = imc::ZUnits::depth,
                         .speed = zigzag_percent,
                         .speed_units = imc::SpeedUnits::percentage};
    for (int leg = 1; leg <= 2 * legs_each_way; ++leg) {
      const double along_m = reach_m * (1 - 2.0 * std::abs(leg - legs_each_way) / legs_each_way);
      const NorthEast point_m = NorthEast{along_m, leg % 2 == 0 ? -aside_m : aside_m}.rotated(bearing_rad_);
      path.points.emplace_back(imc::PathPoint{static_cast<float>(point_m.north), static_cast<float>(point_m.east)});
    }
    add("Zigzag", path);
  }

  void add(const std::string& name, const imc::Any& maneuver) {
    if (last_name_.empty()) {
      plan_.start_man_id = name;
    } else {
      plan_.transitions.emplace_back(imc::PlanTransition{last_name_, name, "ManeuverIsDone"});
    }
    plan_.maneuvers.emplace_back(imc::PlanManeuver{name, maneuver});
    last_name_ = name;
  }

  const imc::PlanSpecification& plan() const { return plan_; }

private:
  Position centre_;
  double bearing_rad_;
  imc::PlanSpecification plan_{.plan_id = std::string{sea_trial_name}, .description = "Runs for lutra calibrate"};
  std::string last_name_;
};

}  // namespace

imc::PlanSpecification sea_trial(Position centre, double bearing_rad) {
  TrialWriter trial{centre, bearing_rad};
  trial.go("To the start", -trial_stages.front().reach_m, transit_percent, 0);
  for (const TrialStage& stage : trial_stages) {
    for (const auto& [way, sign] : {std::pair{"Out", 1}, std::pair{"Back", -1}}) {
      const std::string name = fmt::format("{} at {:.0f} %", way, stage.throttle_percent);
      trial.go(name, sign * stage.reach_m, stage.throttle_percent, trial_leg_timeout_s);
      if (stage.ending == TrialStage::Ending::coast) trial.add(name + ": coast", imc::IdleManeuver{coast_s});
      if (stage.ending == TrialStage::Ending::crash_stop)
        trial.stop(name + ": stop", sign * (stage.reach_m + overrun_m));
    }
    if (stage.throttle_percent == zigzag_percent) trial.zigzag(stage.reach_m + 6);
  }
  trial.go("To the centre", 0, transit_percent, trial_leg_timeout_s);
  return trial.plan();
}

}  // namespace lutra::mission
