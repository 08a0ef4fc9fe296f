#include "planning/lookout.hpp"

namespace lutra::planning {
namespace {

constexpr std::size_t deep_water = 2;

// A boat that starts inside the margin may lose this much of the most room that it has had.
constexpr double slack_m = 3;
constexpr double backing_off_m = 8;
constexpr double escape_speed_mps = 0.8;
constexpr double probe_m = 3;

// The least room along a straight way, leaving out its start.
double least_room_m(const chart::Outline& outline, Point from, Point way) {
  const int steps = std::clamp(static_cast<int>(std::ceil(way.length())), 1, 200);
  double least_m = HUGE_VAL;
  for (int step = 1; step <= steps; ++step)
    least_m = std::min(least_m, outline.clearance_m(from + way * (static_cast<double>(step) / steps)));
  return least_m;
}

// Whichever end points nearer the way out goes first, so that braking and leaving are one action.
control::Thrust thrust_towards(double bearing_rad, const Lookout::Motion& motion) {
  const double off_bow_rad = wrap_angle(bearing_rad - motion.heading_rad);
  const double error_rad = std::remainder(off_bow_rad, pi);
  const double lacking_mps = escape_speed_mps - dot(motion.velocity_mps, NorthEast::polar(1, bearing_rad));
  const double ahead = std::clamp(0.35 + 0.8 * lacking_mps, 0.0, 1.0) * std::cos(off_bow_rad);
  const double turning = std::clamp(1.2 * error_rad - 0.8 * motion.turn_rate_radps, -0.7, 0.7);
  return control::Thrust{ahead + turning, ahead - turning}.clamped();
}

}  // namespace

const chart::Outline& Lookout::outline(std::size_t water) const {
  return (water == 0 ? pilot_->wet() : water == 1 ? pilot_->afloat() : pilot_->deep()).outline();
}

void Lookout::accept_present_place() {
  most_room_m_.fill(-HUGE_VAL);
  escape_.reset();
}

double Lookout::stopping_distance_m(double speed_mps) const {
  return speed_mps * settings.reaction_s + speed_mps * speed_mps / (2 * settings.braking_mps2);
}

bool Lookout::is_closing_on(std::size_t water, const Motion& motion) {
  const double room_m = outline(water).clearance_m(motion.position);
  double& most_m = most_room_m_.at(water);
  most_m = std::max(most_m, room_m);
  // Water that the boat has not clearly been in cannot be kept to.
  if (most_m <= slack_m) return false;
  const double limit_m = std::min(settings.stop_margin_m, std::max(most_m - slack_m, most_m / 3));
  const double speed_mps = motion.velocity_mps.length();
  const double ahead_m = stopping_distance_m(speed_mps);
  if (room_m - ahead_m >= limit_m || speed_mps == 0) return false;
  // On dry land it is being carried.
  if (outline(0).clearance_m(motion.position) < -settings.stop_margin_m) return false;
  const double least_m = least_room_m(outline(water), motion.position, motion.velocity_mps * (ahead_m / speed_mps));
  if (least_m >= std::min(limit_m, room_m)) return false;
  escape_ = {water, std::min(most_m - 1, limit_m + backing_off_m)};
  return true;
}

std::optional<Lookout::Alarm> Lookout::watch(const Motion& motion, bool is_by_hand) {
  if (is_by_hand) most_room_m_[deep_water] = -HUGE_VAL;
  if (is_by_hand && escape_ && escape_->water == deep_water) escape_.reset();
  for (std::size_t water = 0; water < (is_by_hand ? deep_water : deep_water + 1); ++water) {
    if (is_closing_on(water, motion)) break;
  }
  return escape_ ? escape(motion) : std::nullopt;
}

std::optional<Lookout::Alarm> Lookout::escape(const Motion& motion) {
  const chart::Outline& water = outline(escape_->water);
  const Point danger = water.nearest_edge(motion.position);
  const double room_m = water.clearance_m(motion.position);
  const double away_rad = ((motion.position - danger) * (room_m > 0 ? 1 : -1)).bearing_rad();

  // Straight away from the nearest danger may be towards the next.
  constexpr int directions = 16;
  double best_rad = away_rad;
  double best_m = -HUGE_VAL;
  for (int i = 0; i < directions; ++i) {
    const double bearing_rad = away_rad + 2 * pi * i / directions;
    const Point way = NorthEast::polar(probe_m, bearing_rad);
    const bool runs_dry =
        outline(0).contains(motion.position) && outline(0).first_breach(motion.position, motion.position + way, 0);
    const double then_m = runs_dry ? -HUGE_VAL : water.clearance_m(motion.position + way);
    if (then_m > best_m) std::tie(best_m, best_rad) = std::pair{then_m, bearing_rad};
  }
  constexpr double resting_mps = 0.3;
  const bool has_room = room_m >= escape_->wanted_m || best_m < room_m + 0.2 * probe_m;
  const bool has_stopped =
      dot(motion.velocity_mps, NorthEast::polar(1, away_rad)) > 0 || motion.velocity_mps.length() < resting_mps;
  if ((has_room && has_stopped) || outline(0).clearance_m(motion.position) < -settings.stop_margin_m) {
    escape_.reset();
    return std::nullopt;
  }
  return Alarm{danger, thrust_towards(has_room ? away_rad : best_rad, motion)};
}

}  // namespace lutra::planning
