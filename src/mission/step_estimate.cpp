#include "mission/step_estimate.hpp"

#include <algorithm>

#include "imc/msg/compass_calibration.hpp"
#include "imc/msg/scheduled_goto.hpp"
#include "mission/basic_maneuvers.hpp"

namespace lutra::mission {
namespace {

// Adds up spells of sailing and waiting. Power grows with the cube of speed.
class Spells {
public:
  void add(double time_s, double speed_mps) {
    time_s_ += time_s;
    effort_ += time_s * std::pow(speed_mps, 3);
  }
  StepEstimate sum() const { return {time_s_, time_s_ > 0 ? std::cbrt(effort_ / time_s_) : 0}; }

private:
  double time_s_ = 0;
  double effort_ = 0;
};

StepEstimate estimate_scheduled(const imc::ScheduledGoto& go, double length_m, double utc_s, SpeedRange range) {
  const double due_in_s = std::max(go.arrival_time - utc_s, 0.0);
  const double speed_mps =
      due_in_s > 0 ? std::clamp(length_m / due_in_s, range.least_mps, range.most_mps) : range.most_mps;
  double sailing_s = speed_mps > 0 ? length_m / speed_mps : 0;
  if (go.delayed != imc::ScheduledGoto::Delayed::resume) sailing_s = std::min(sailing_s, due_in_s);
  Spells spells;
  spells.add(sailing_s, speed_mps);
  spells.add(std::max(due_in_s - sailing_s, 0.0), 0);
  return spells.sum();
}

StepEstimate estimate_trajectory(const Route& route, double whole_m, double approach_mps) {
  Spells spells;
  for (std::size_t i = 1; i < route.waypoints.size(); ++i) {
    const double leg_m = distance_m(route.waypoints[i - 1], route.waypoints[i]);
    const double leg_s = route.times_s[i] - route.times_s[i - 1];
    spells.add(leg_s, leg_m / leg_s);
    whole_m -= leg_m;
  }
  spells.add(std::max(whole_m, 0.0) / approach_mps, approach_mps);
  return spells.sum();
}

}  // namespace

StepEstimate estimate_step(const imc::Any& maneuver, const Route& route, double length_m, std::optional<double> utc_s,
                           const ManeuverSettings& settings) {
  if (const auto* go = maneuver.as<imc::ScheduledGoto>())
    return utc_s ? estimate_scheduled(*go, length_m, *utc_s, settings.within_reach(settings.scheduled))
                 : StepEstimate{};
  const double speed_mps = settings.speeds.to_mps(route.speed);
  if (route.is_led || speed_mps <= 0) return {route.stay_s, speed_mps};
  if (!route.times_s.empty()) return estimate_trajectory(route, length_m, speed_mps);
  const auto* swing = maneuver.as<imc::CompassCalibration>();
  const auto stay_s = swing != nullptr ? circling_time_s(*swing, settings) : route.stay_s;
  return {stay_s ? std::optional{*stay_s + length_m / speed_mps} : std::nullopt, speed_mps};
}

}  // namespace lutra::mission
