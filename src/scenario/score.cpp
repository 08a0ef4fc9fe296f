#include "scenario/score.hpp"

#include "base/error.hpp"
#include "mission/plan.hpp"

namespace lutra::scenario {

const Names& Score::figure_names() {
  static const Names names{"cross_track_rms_m", "cross_track_max_m", "waypoints_reached", "route_time_s",
                           "final_miss_m",      "final_speed_mps",   "final_range_m",     "farthest_m",
                           "sailed_m",          "thrust_time_s",     "last_thrust_s",     "energy_used_percent",
                           "arrived",           "groundings",        "least_room_m",      "route_farthest_m",
                           "energy_used_wh"};
  return names;
}

void Score::follow(const imc::PlanSpecification& specification) {
  std::optional<mission::Plan> plan;
  try {
    plan.emplace(specification, mission::Abilities::any(), std::nullopt);
  } catch (const InputError&) {
    return;  // No vessel would run it, so the plan before it goes on.
  }
  stop_following();
  waypoints_.clear();
  next_ = 0;
  leg_start_m_ = last_at_m_;
  followed_at_s_ = last_elapsed_s_;
  routes_m_.push_back({last_at_m_});
  bool is_on_line = true;
  for (const mission::Plan::Step& step : plan->steps()) {
    const mission::Route route = mission::route_of(step.maneuver.data).value_or(mission::Route{});
    for (const Position waypoint : route.waypoints) {
      waypoints_.push_back(
          {offset_between(origin_, waypoint), std::exchange(is_on_line, true) && route.stay_s == 0, route.stay_s != 0});
      routes_m_.back().push_back(waypoints_.back().at_m);
    }
    is_on_line = route.stay_s == 0;
  }
}

void Score::sample(const world::Truth& truth, double elapsed_s) {
  const NorthEast at_m = offset_between(origin_, truth.position());
  is_aground_ = truth.is_aground;
  if (next_ < waypoints_.size()) figures_["route_farthest_m"] = std::max(figures_["route_farthest_m"], at_m.length());
  if (!is_aground_) judge_leg(at_m, elapsed_s);
  track_.add(at_m);
  if (truth.rpm[0] != 0 || truth.rpm[1] != 0) {
    figures_["thrust_time_s"] += elapsed_s - last_elapsed_s_;
    figures_["last_thrust_s"] = elapsed_s;
  }
  if (!first_charge_) first_charge_ = truth.charge;
  if (!waypoints_.empty()) figures_["final_miss_m"] = (at_m - waypoints_.back().at_m).length();
  figures_["energy_used_percent"] = 100 * (*first_charge_ - truth.charge);
  figures_["energy_used_wh"] += truth.power_w * (elapsed_s - last_elapsed_s_) / 3600;
  figures_["final_speed_mps"] = truth.motion.velocity_through_water_mps().length();
  figures_["final_range_m"] = at_m.length();
  figures_["farthest_m"] = std::max(figures_["farthest_m"], at_m.length());
  figures_["sailed_m"] = truth.sailed_m;
  if (truth.least_room_m) {
    figures_["groundings"] = truth.groundings;
    figures_["least_room_m"] = *truth.least_room_m;
  }
  last_at_m_ = at_m;
  last_elapsed_s_ = elapsed_s;
}

void Score::judge_leg(NorthEast at_m, double elapsed_s) {
  // A loiter's centre is never reached, so it is passed by.
  while (next_ + 1 < waypoints_.size() && waypoints_[next_].is_centre) ++next_;
  if (next_ == waypoints_.size()) return;

  // A boat that has lain without thrust starts its leg anew, as it would on an operator's order.
  constexpr double adrift_s = 3;
  if (elapsed_s - figures_.at("last_thrust_s") > adrift_s) leg_start_m_ = at_m;

  const Waypoint& goal = waypoints_[next_];
  const NorthEast leg_m = goal.at_m - leg_start_m_;
  const NorthEast on_leg_m = (at_m - leg_start_m_).rotated(-leg_m.bearing_rad());
  if (goal.ends_leg && on_leg_m.north > corner_m && on_leg_m.north < leg_m.length() - corner_m) {
    squared_errors_m2_ += on_leg_m.east * on_leg_m.east;
    ++error_count_;
    figures_["cross_track_max_m"] = std::max(figures_["cross_track_max_m"], std::abs(on_leg_m.east));
  }
  if ((at_m - goal.at_m).length() > corner_m) return;
  leg_start_m_ = goal.at_m;
  ++figures_["waypoints_reached"];
  if (++next_ == waypoints_.size()) figures_["route_time_s"] = elapsed_s - followed_at_s_;
}

Figures Score::figures() const {
  Figures figures = figures_;
  if (figures.at("waypoints_reached") > 0 || !waypoints_.empty() || has_given_up_)
    figures["arrived"] = has_given_up_ || is_aground_ || next_ < waypoints_.size() ? 0 : 1;
  if (error_count_ > 0)
    figures["cross_track_rms_m"] = std::sqrt(squared_errors_m2_ / static_cast<double>(error_count_));
  return figures;
}

}  // namespace lutra::scenario
