#include "routing/clearance_monitor.hpp"

namespace lutra::routing {
namespace {

using chart::Point;

// A boat that starts inside the margin may lose this much of the most room that it has had.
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

Point ClearanceMonitor::Watch::place(const Scene& scene) const {
  return is_of_jump ? scene.motion.position + scene.jump_m : scene.motion.position;
}

void ClearanceMonitor::accept_present_place() {
  most_room_m_ = {};
  escape_.reset();
}

double ClearanceMonitor::backed_off_m() const { return settings.stop_margin_m + backing_off_m; }

std::vector<ClearanceMonitor::Watch> ClearanceMonitor::watches(const Scene& scene) {
  std::vector<Watch> watches;
  for (const Area area : {wet, afloat, sounded_afloat, deep, sounded_deep}) {
    if (scene.areas.at(area) == nullptr || (scene.is_by_hand && area >= deep)) continue;
    watches.push_back({area, false});
    // What was sounded is off by as much as the position is.
    if (scene.jump_m.length() > 0 && area != sounded_afloat && area != sounded_deep) watches.push_back({area, true});
  }
  return watches;
}

// With so much doubt, neither the room that the boat seems to have had nor the way that it seems to go means much.
bool ClearanceMonitor::is_lost(Area area, const Scene& scene) const {
  return std::min(scene.doubt_m, most_room_m_.at(area)) > settings.stop_margin_m;
}

double ClearanceMonitor::limit_m(Area area, const Scene& scene) const {
  const double most_m = most_room_m_.at(area);
  const double margin_m = settings.stop_margin_m + scene.doubt_m;
  return is_lost(area, scene) ? margin_m : std::min(margin_m, std::max(most_m - slack_m, most_m / 3));
}

// Then the boat is being carried, or is not there.
bool ClearanceMonitor::is_on_land(Watch watch, const Scene& scene) const {
  const chart::Outline* water = scene.areas[wet];
  return water != nullptr && water->clearance_m(watch.place(scene)) < -settings.stop_margin_m;
}

std::optional<ClearanceMonitor::Escape> ClearanceMonitor::danger_to(Watch watch, const Scene& scene) const {
  // Water that the boat has not clearly been in cannot be kept to.
  const double most_m = most_room_m_.at(watch.area);
  if (most_m <= slack_m) return std::nullopt;
  const chart::Outline& water = *scene.areas.at(watch.area);
  const BoatMotion& motion = scene.motion;
  const double room_m = water.clearance_m(watch.place(scene));
  const double kept_m = limit_m(watch.area, scene);
  const NorthEast ahead_m = motion.velocity_mps * (look_ahead_s(motion.velocity_mps.length()) +
                                                   (scene.is_adrift ? EscapeSteering::turning_time_s(motion) : 0));
  if (room_m - ahead_m.length() >= kept_m || is_on_land(watch, scene)) return std::nullopt;

  // In a strong drift the boat is taken farther, or it would be back at once.
  constexpr double respite_s = 12;
  const double wanted_m = kept_m + std::max(backing_off_m, respite_s * motion.drift_mps.length());
  const bool is_closing = least_room_m(water, watch.place(scene), ahead_m) < std::min(kept_m, room_m);
  if (is_lost(watch.area, scene))
    return is_closing || room_m < kept_m ? std::optional{Escape{watch, wanted_m}} : std::nullopt;
  return is_closing ? std::optional{Escape{watch, std::min(most_m - 1, wanted_m)}} : std::nullopt;
}

std::optional<ClearanceMonitor::Alarm> ClearanceMonitor::watch(const Scene& scene) {
  const std::vector<Watch> all = watches(scene);
  for (const Area area : {sounded_afloat, sounded_deep}) {
    if (scene.areas.at(area) == nullptr) most_room_m_.at(area) = HUGE_VAL;
  }
  if (scene.is_by_hand) most_room_m_[deep] = most_room_m_[sounded_deep] = 0;
  bool may_go_on = false;
  for (const Watch watch : all) {
    may_go_on =
        may_go_on || (escape_ && escape_->watch.area == watch.area && escape_->watch.is_of_jump == watch.is_of_jump);
    if (watch.is_of_jump) continue;
    double& most_m = most_room_m_.at(watch.area);
    most_m = std::max(most_m, scene.areas.at(watch.area)->clearance_m(scene.motion.position));
  }
  for (const Watch watch : all) {
    const auto escape = danger_to(watch, scene);
    if (const auto alarm = escape ? way_out(*escape, scene) : std::nullopt) {
      escape_ = escape;
      return alarm;
    }
  }
  const auto alarm = escape_ && may_go_on ? way_out(*escape_, scene) : std::nullopt;
  if (!alarm) escape_.reset();
  return alarm;
}

// The way out of one danger must not lead into a worse one.
bool ClearanceMonitor::is_barred(NorthEast way, Watch escaping, const Scene& scene) const {
  return std::ranges::any_of(watches(scene), [&](Watch watch) {
    const chart::Outline& water = *scene.areas.at(watch.area);
    const Point place = watch.place(scene);
    if (watch.area > escaping.area && watch.area != sounded_deep) return false;
    if (!water.contains(place)) return false;
    if (watch.area == wet && water.first_breach(place, place + way, 0)) return true;
    if (watch.area == escaping.area && watch.is_of_jump == escaping.is_of_jump) return false;
    // Between two dangers of one kind, the nearer counts.
    const double escaping_m = scene.areas.at(escaping.area)->clearance_m(escaping.place(scene));
    const bool is_alike = watch.area >= escaping.area && (watch.is_of_jump || watch.area != escaping.area);
    const double kept_m =
        std::min({settings.stop_margin_m, water.clearance_m(place), is_alike ? escaping_m : HUGE_VAL});
    return water.clearance_m(place + way) < kept_m;
  });
}

std::optional<ClearanceMonitor::Alarm> ClearanceMonitor::way_out(const Escape& escape, const Scene& scene) const {
  const chart::Outline& water = *scene.areas.at(escape.watch.area);
  const Point place = escape.watch.place(scene);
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
    if (then_m > best_m && !is_barred(way, escape.watch, scene))
      std::tie(best_m, best_rad) = std::pair{then_m, bearing_rad};
  }
  constexpr double resting_mps = 0.3;
  const NorthEast velocity_mps = scene.motion.velocity_mps;
  const bool has_room = room_m >= escape.wanted_m || best_m < room_m + 0.2 * probe_m;
  const bool has_stopped = dot(velocity_mps, NorthEast::polar(1, away_rad)) > 0 || velocity_mps.length() < resting_mps;
  if ((has_room && has_stopped) || is_on_land(escape.watch, scene)) return std::nullopt;
  return Alarm{escape.watch.area, escape.watch.is_of_jump, danger, std::max(room_m, 0.0),
               has_room ? away_rad : best_rad};
}

}  // namespace lutra::routing
