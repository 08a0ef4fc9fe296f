#include "routing/clearance_monitor.hpp"

namespace lutra::routing {
namespace {

using chart::Point;

// A boat that starts inside the margin raises no alarm until it has lost this much of its best clearance so far.
constexpr double slack_m = 3;
constexpr double backing_off_m = 8;
constexpr double probe_m = 3;

// The least room along a straight way, leaving out its start.
double least_room_m(const chart::Outline& outline, Point from, Point way) {
  const int steps = std::clamp(static_cast<int>(std::ceil(way.length())), 1, 200);
  double least_m = HUGE_VAL;
  for (int step = 1; step <= steps; ++step)
    least_m = std::min(least_m, outline.clearance_m(from + way * (static_cast<double>(step) / steps)));
  return least_m;
}

}  // namespace

Point ClearanceMonitor::Check::place(const Situation& situation) const {
  return is_of_jump ? situation.motion.position + situation.jump_m : situation.motion.position;
}

void ClearanceMonitor::accept_present_place() {
  most_room_m_ = {};
  escape_.reset();
}

void ClearanceMonitor::accept_new_zones() {
  most_room_m_[permitted] = 0;
  if (escape_ && escape_->check.area == permitted) escape_.reset();
}

double ClearanceMonitor::look_ahead_s(const BoatMotion& motion) const {
  const double speed_mps = motion.velocity_mps.length();
  return settings.braking.look_ahead_s(speed_mps,
                                       speed_mps > 0 ? dot(motion.drift_mps, motion.velocity_mps) / speed_mps : 0);
}

double ClearanceMonitor::backed_off_m() const { return settings.stop_margin_m + backing_off_m; }

std::vector<ClearanceMonitor::Check> ClearanceMonitor::checks(const Situation& situation) {
  std::vector<Check> checks;
  for (const Area area : {wet, afloat, sounded_afloat, permitted, deep, sounded_deep}) {
    if (situation.areas.at(area) == nullptr || (situation.is_by_hand && area >= deep)) continue;
    checks.push_back({area, false});
    // A sounded shoal was placed by the same position as the boat, so a jump moves both alike.
    if (situation.jump_m.length() > 0 && area != sounded_afloat && area != sounded_deep) checks.push_back({area, true});
  }
  return checks;
}

// Whether the position is so uncertain that the boat's past clearance and direction cannot be relied on.
bool ClearanceMonitor::is_lost(Area area, const Situation& situation) const {
  return std::min(situation.doubt_m, most_room_m_.at(area)) > settings.stop_margin_m;
}

double ClearanceMonitor::limit_m(Area area, const Situation& situation) const {
  const double most_m = most_room_m_.at(area);
  const double margin_m = settings.stop_margin_m + situation.doubt_m;
  return is_lost(area, situation) ? margin_m : std::min(margin_m, std::max(most_m - slack_m, most_m / 3));
}

// A position well inland means that the boat is being carried, or that the position is wrong. From well inside a zone
// the nearest edge may not be the way out, so the failsafes plan one.
bool ClearanceMonitor::is_far_astray(Check check, const Situation& situation) const {
  const auto is_far_outside = [&](Area area) {
    const chart::Outline* water = situation.areas.at(area);
    return water != nullptr && water->clearance_m(check.place(situation)) < -settings.stop_margin_m;
  };
  return is_far_outside(wet) || (check.area == permitted && is_far_outside(permitted));
}

std::optional<ClearanceMonitor::Escape> ClearanceMonitor::danger_to(Check check, const Situation& situation) const {
  // An area applies only once the boat has been clearly inside it.
  const double most_m = most_room_m_.at(check.area);
  if (most_m <= slack_m) return std::nullopt;
  const chart::Outline& water = *situation.areas.at(check.area);
  const BoatMotion& motion = situation.motion;
  const double room_m = water.clearance_m(check.place(situation));
  const double kept_m = limit_m(check.area, situation);
  const NorthEast ahead_m =
      motion.velocity_mps * (look_ahead_s(motion) + (situation.is_adrift ? EscapeSteering::turning_time_s(motion) : 0));
  if (room_m - ahead_m.length() >= kept_m || is_far_astray(check, situation)) return std::nullopt;

  // In a strong drift the boat is taken farther, or it would be back at once.
  constexpr double respite_s = 12;
  const double wanted_m = kept_m + std::max(backing_off_m, respite_s * motion.drift_mps.length());
  const bool is_closing = least_room_m(water, check.place(situation), ahead_m) < std::min(kept_m, room_m);
  if (is_lost(check.area, situation))
    return is_closing || room_m < kept_m ? std::optional{Escape{check, wanted_m}} : std::nullopt;
  return is_closing ? std::optional{Escape{check, std::min(most_m - 1, wanted_m)}} : std::nullopt;
}

// Whether every edge is known to be far off from the last measurement, which spares the searches in open water.
bool ClearanceMonitor::is_in_open_water(const Situation& situation) const {
  constexpr double spare_m = 30;
  const double speed_mps = situation.motion.velocity_mps.length();
  const double reach_m =
      spare_m + 3 * (settings.stop_margin_m + situation.doubt_m) + situation.jump_m.length() +
      speed_mps * (look_ahead_s(situation.motion) + EscapeSteering::turning_time_s(situation.motion));
  return !escape_ && std::ranges::all_of(checks(situation), [&](Check check) {
    const auto& last = measured_.at(check.area);
    return last && last->water == *situation.areas.at(check.area) && most_room_m_.at(check.area) >= last->room_m &&
           last->room_m - (situation.motion.position - last->place).length() > reach_m;
  });
}

std::optional<ClearanceMonitor::Alarm> ClearanceMonitor::update(const Situation& situation) {
  for (const Area area : {sounded_afloat, sounded_deep}) {
    if (situation.areas.at(area) == nullptr) most_room_m_.at(area) = HUGE_VAL;
  }
  if (situation.is_by_hand) most_room_m_[deep] = most_room_m_[sounded_deep] = 0;
  if (is_in_open_water(situation)) return std::nullopt;
  const std::vector<Check> all = checks(situation);
  bool may_go_on = false;
  for (const Check check : all) {
    may_go_on =
        may_go_on || (escape_ && escape_->check.area == check.area && escape_->check.is_of_jump == check.is_of_jump);
    if (check.is_of_jump) continue;
    const chart::Outline& water = *situation.areas.at(check.area);
    const double room_m = water.clearance_m(situation.motion.position);
    measured_.at(check.area) = {water, situation.motion.position, room_m};
    most_room_m_.at(check.area) = std::max(most_room_m_.at(check.area), room_m);
    if (check.area == permitted && room_m < -settings.stop_margin_m) accept_new_zones();
  }
  for (const Check check : all) {
    const auto escape = danger_to(check, situation);
    if (const auto alarm = escape ? way_out(*escape, situation) : std::nullopt) {
      escape_ = escape;
      return alarm;
    }
  }
  const auto alarm = escape_ && may_go_on ? way_out(*escape_, situation) : std::nullopt;
  if (!alarm) escape_.reset();
  return alarm;
}

// Whether escaping by `way` would lead into a worse danger.
bool ClearanceMonitor::is_barred(NorthEast way, Check escaping, const Situation& situation) const {
  return std::ranges::any_of(checks(situation), [&](Check check) {
    const chart::Outline& water = *situation.areas.at(check.area);
    const Point place = check.place(situation);
    if (check.area > escaping.area && check.area != sounded_deep) return false;
    if (!water.contains(place)) return false;
    if (check.area == wet && water.first_breach(place, place + way, 0)) return true;
    if (check.area == escaping.area && check.is_of_jump == escaping.is_of_jump) return false;
    // Between two dangers of one kind, the nearer counts.
    const double escaping_m = situation.areas.at(escaping.area)->clearance_m(escaping.place(situation));
    const bool is_alike = check.area >= escaping.area && (check.is_of_jump || check.area != escaping.area);
    const double kept_m =
        std::min({settings.stop_margin_m, water.clearance_m(place), is_alike ? escaping_m : HUGE_VAL});
    return water.clearance_m(place + way) < kept_m;
  });
}

std::optional<ClearanceMonitor::Alarm> ClearanceMonitor::way_out(const Escape& escape,
                                                                 const Situation& situation) const {
  const chart::Outline& water = *situation.areas.at(escape.check.area);
  const Point place = escape.check.place(situation);
  const Point danger = water.nearest_edge(place);
  const double room_m = water.clearance_m(place);
  const double away_rad = ((place - danger) * (room_m > 0 ? 1 : -1)).bearing_rad();

  // Straight away from the nearest danger may be towards the next.
  constexpr int directions = 16;
  double best_rad = away_rad;
  double best_m = -HUGE_VAL;
  for (int i = 0; i < directions; ++i) {
    const double bearing_rad = away_rad + 2 * pi * i / directions;
    const Point way = NorthEast::polar(probe_m, bearing_rad);
    const double then_m = water.clearance_m(place + way);
    if (then_m > best_m && !is_barred(way, escape.check, situation))
      std::tie(best_m, best_rad) = std::pair{then_m, bearing_rad};
  }
  constexpr double resting_mps = 0.3;
  const NorthEast velocity_mps = situation.motion.velocity_mps;
  const bool has_room = room_m >= escape.wanted_m || best_m < room_m + 0.2 * probe_m;
  const bool has_stopped = dot(velocity_mps, NorthEast::polar(1, away_rad)) > 0 || velocity_mps.length() < resting_mps;
  if ((has_room && has_stopped) || is_far_astray(escape.check, situation)) return std::nullopt;
  return Alarm{escape.check.area, escape.check.is_of_jump, danger, std::max(room_m, 0.0),
               has_room ? away_rad : best_rad};
}

}  // namespace lutra::routing
