#include "routing/backtrack.hpp"

namespace lutra::routing {

void Backtrack::note(chart::Point position) {
  constexpr double spacing_m = 2;
  constexpr double longest_gap_m = 20;
  constexpr std::size_t most_points = 50;
  const double gap_m = track_.empty() ? spacing_m : (position - track_.front()).length();
  if (gap_m > longest_gap_m) track_.clear();
  if (gap_m >= spacing_m) track_.push_front(position);
  if (track_.size() > most_points) track_.pop_back();
}

std::optional<double> Backtrack::bearing_rad(const BoatMotion& motion, Instant now) {
  if (!goal_) return std::nullopt;
  constexpr double reached_m = 5;
  const double away_m = (motion.position - goal_->danger).length();
  // Skips the points that are reached, and those nearer to the danger than the boat is, which are passed or on a loop.
  while (!track_.empty() && ((track_.front() - motion.position).length() < reached_m ||
                             (away_m > 2 * reached_m && (track_.front() - goal_->danger).length() < away_m)))
    track_.pop_front();
  if (away_m >= goal_->distance_m || track_.empty() || now - goal_->since > 90s) {
    end();
    return std::nullopt;
  }
  const double course_rad = (track_.front() - motion.position).bearing_rad();
  const double across_mps = motion.drift_mps.rotated(-course_rad).east;
  return course_rad - std::clamp(std::atan2(across_mps, EscapeSteering::speed_mps), -pi / 4, pi / 4);
}

}  // namespace lutra::routing
