#include "hunt/pace.hpp"

namespace lutra::hunt {
namespace {

// The maneuver is updated twice a second, and a propeller takes a moment to stop.
constexpr Duration stopping_time = 600ms;

// A boat that has sprinted settles on its creeping leg in this time.
constexpr Duration settling_time = 3s;

}  // namespace

void Pace::interrupt() {
  is_moving_ = has_turn_ = false;
  creep_.reset();
}

// Creeping may be louder than believed, so the boat keeps count of what it hears meanwhile.
void Pace::note_ping(const HuntContext& context, const TargetTag& target) {
  constexpr double learning = 0.12;
  constexpr double forgetting = 0.02;
  if (crept_through_ && context.now > *crept_through_ + from_seconds(context.terms.code_s + 1)) {
    const bool is_heard = target.last_own_ping() + same_ping > *std::exchange(crept_through_, std::nullopt);
    heard_creeping_ += learning * ((is_heard ? 1 : 0) - heard_creeping_);
  }
  if (target.last_ping() <= last_ping_ + same_ping) return;
  last_ping_ = target.last_ping();
  has_tried_creep_ = false;
  if (creep_) crept_through_ = last_ping_;
  heard_creeping_ += forgetting * (1 - heard_creeping_);
  if (!target.is_slow()) return;
  has_turn_ = false;
  turn_ended_at_.reset();
  creep_.reset();
}

bool Pace::may_be_deaf(const HuntContext& context, const TargetTag& target, const Station& station,
                       const std::vector<Teammate>& others, double behind_m) const {
  if (!target.is_slow()) return has_next_turn(context, target, station, others, behind_m);
  if (has_turn_) return true;
  // After each spell of deafness it listens for a ping, which tells where the fish is and when it is silent.
  if (turn_ended_at_ && context.now < *turn_ended_at_ + target.listening_time()) return false;
  // The boats go together, since a ping that only one of them hears gives no fix.
  double sum_m = behind_m;
  for (const Teammate& teammate : others)
    sum_m += std::min((teammate.goal.value_or(teammate.place) - teammate.place_at(context.now)).length(),
                      3 * context.terms.formation_radius_m());
  const double mean_m = sum_m / static_cast<double>(others.size() + 1);
  const double tolerance_m = 1.7 * context.terms.formation_radius_m();
  return behind_m > 1.5 * tolerance_m || (mean_m > tolerance_m && behind_m > 0.7 * tolerance_m);
}

bool Pace::has_next_turn(const HuntContext& context, const TargetTag& target, const Station& station,
                         const std::vector<Teammate>& others, double behind_m) const {
  const auto is_in_range = [&](Point place) { return (place - station.fish).length() < station.range_m; };
  if (!is_in_range(context.boat)) return true;
  if (target.is_overdue(context.now) && !(has_turn_ && others.empty() && behind_m > station.radius_m)) return false;

  std::size_t listeners = 0;
  std::size_t ahead_in_line = 0;
  for (const Teammate& teammate : others) {
    if (!is_in_range(teammate.place)) continue;
    ++listeners;
    // What a teammate reported while the tag was silent does not show whether it has gone on sprinting.
    const bool is_deaf = teammate.rpm(context.drift_mps) > tracking::deaf_rpm && teammate.heard_at > silent_until_ + 6s;
    // Boats in formation are often equally far behind, and reports are a few seconds old. So the lower id is favoured.
    const bool has_lower_id = teammate.id < context.team.own_id();
    const double its_behind_m = teammate.goal ? (*teammate.goal - teammate.place_at(context.now)).length() : 0;
    const bool is_needier = its_behind_m + (has_lower_id ? 1 : -1) * arrival_m > behind_m;
    if (has_turn_ ? is_deaf && has_lower_id : is_deaf || is_needier) ++ahead_in_line;
  }
  // Two listeners still measure one direction, and one still tells when the tag is silent.
  const double behind = behind_m / context.terms.formation_radius_m();
  if (listeners >= ahead_in_line + 2) return has_turn_ || behind > 0.9;
  if (listeners == 1 && ahead_in_line == 0) return has_turn_ || behind > 1.5;
  if (listeners == ahead_in_line + 1) return behind > 2.5 * (has_turn_ ? 0.6 : 1);
  return listeners == 0 && (has_turn_ || behind > 1.5);
}

std::optional<Pace::Creep> Pace::lay_creep(const HuntContext& context, const TargetTag& target,
                                           const Station& station) const {
  constexpr double least_chance = 0.6;
  constexpr double least_heard = 0.65;
  constexpr double least_headway_mps = 0.15;
  constexpr double least_mps = 0.25;
  const tracking::HearingModel hearing = context.terms.hearing();
  const NorthEast way_m = station.waypoint - context.boat;
  if (heard_creeping_ < least_heard || way_m.length() < arrival_m / 2 ||
      hearing.chance((context.boat - station.fish).length() + station.doubt_m, creep_rpm) < least_chance)
    return std::nullopt;

  // The path controller allows for a current of at most 45°. In a stronger one the leg gives way downstream.
  constexpr double veer_rad = 0.15;
  NorthEast along = way_m * (1 / way_m.length());
  const auto is_too_strong = [&] { return std::abs(cross(context.drift_mps, along)) > 0.66 * creep_mps; };
  const double sense = (cross(context.drift_mps, along) > 0) == (dot(context.drift_mps, along) > -0.1) ? 1 : -1;
  for (int i = 0; i < 4 && is_too_strong(); ++i) along = along.rotated(sense * veer_rad);
  if (is_too_strong()) return std::nullopt;
  const double along_mps = dot(context.drift_mps, along);
  const double across_mps = cross(context.drift_mps, along);
  const double wanted_mps = (station.place - context.boat).length() / to_seconds(station.due_at - context.now);
  const double most_mps = along_mps + std::sqrt(creep_mps * creep_mps - across_mps * across_mps);
  const double least_ground_mps = std::max(least_headway_mps, along_mps + std::abs(across_mps));
  if (most_mps < least_ground_mps) return std::nullopt;
  const double ground_mps = std::clamp(wanted_mps, least_ground_mps, most_mps);
  const double water_mps = std::hypot(ground_mps - along_mps, across_mps);
  const Point end = context.boat + along * (ground_mps * to_seconds(target.listening_time()) + 2 * arrival_m);
  if (water_mps < least_mps ||
      context.planner.deep().outline().first_breach(context.boat, end, stopping_room_m(context.planner)))
    return std::nullopt;
  return Creep{context.boat, end, creep_rpm * water_mps / creep_mps, context.boat, context.now};
}

// The boat gives up before the path controller would fail the plan for lack of headway, or for being off the path.
bool Pace::creeps_well(const HuntContext& context) {
  constexpr Duration period = 6s;
  constexpr double least_gain_m = 0.6;
  const NorthEast leg_m = creep_->end - creep_->start;
  const double left_m = (creep_->end - context.boat).length();
  if (left_m < arrival_m || std::abs(cross(leg_m, context.boat - creep_->start)) > arrival_m * leg_m.length())
    return false;
  if (context.now < creep_->checked_at + period) return true;
  creep_->checked_at = context.now;
  return (creep_->end - std::exchange(creep_->checked_in, context.boat)).length() - left_m > least_gain_m;
}

SteeringGoal Pace::update(const HuntContext& context, const TargetTag& target, const Station& station,
                          const std::vector<Teammate>& others) {
  note_ping(context, target);
  const Duration silent_for = target.silent_until(context.now) - context.now;
  const bool is_silent = silent_for >= stopping_time;
  if (is_silent) silent_until_ = context.now + silent_for;

  // A boat that gets there in time stops upstream, and drifts into place. One that does not keeps to its course.
  const double sailing_s = (station.place - context.boat).length() / context.terms.speed_mps;
  const bool is_late = station.needs_creep && sailing_s > to_seconds(silent_for) + 3;
  const double adrift_s = is_late ? 0 : std::max(to_seconds(station.due_at - context.now) - sailing_s, 0.0);
  const NorthEast upstream_m = context.drift_mps * (target.is_slow() ? -adrift_s : 0);
  goal_ = can_stop_at(context.planner, station.place + upstream_m) ? station.place + upstream_m : station.place;
  const SteeringGoal sprint{(station.waypoint - station.place).length() < 1 ? goal_ : station.waypoint};

  const double behind_m = (goal_ - context.boat).length();
  is_moving_ = behind_m > (is_moving_ ? arrival_m : std::max(0.3 * station.radius_m, arrival_m + 5));
  const bool has_caught_up =
      behind_m < std::max((target.is_slow() ? 0.9 : 0.35) * context.terms.formation_radius_m(), arrival_m);
  const bool ends_turn = has_turn_ && has_caught_up && target.is_slow();
  if (ends_turn) turn_ended_at_ = context.now;
  if (has_caught_up || !is_silent || !target.is_slow())
    has_turn_ = !has_caught_up && may_be_deaf(context, target, station, others, behind_m);
  if (has_turn_) {
    creep_.reset();
    return sprint;
  }

  const bool is_time_to_creep = is_silent && (!target.is_slow() || silent_for < settling_time);
  if (ends_turn || (is_time_to_creep && !std::exchange(has_tried_creep_, true))) {
    // A boat that is about to take its turn sprints straight on.
    const bool wants = station.needs_creep &&
                       (!target.is_slow() || (is_moving_ && !may_be_deaf(context, target, station, others, behind_m)));
    creep_ = wants ? lay_creep(context, target, station) : std::nullopt;
  }
  if (creep_ && (!creeps_well(context) || target.is_overdue(context.now))) {
    if (target.is_overdue(context.now)) crept_through_ = context.now;
    creep_.reset();
  }
  if (creep_) return {.goal = creep_->end, .rpm = creep_->rpm};
  return is_moving_ && is_silent ? sprint : SteeringGoal{};
}

}  // namespace lutra::hunt
