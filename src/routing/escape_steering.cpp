#include "routing/escape_steering.hpp"

namespace lutra::routing {
namespace {

// A weak hull makes about 1 m/s astern.
constexpr double most_drift_astern_mps = 0.6;

}  // namespace

double EscapeSteering::turning_time_s(const BoatMotion& motion) {
  constexpr double spin_radps = 0.22;
  if (motion.drift_mps.length() <= most_drift_astern_mps) return 0;
  return std::abs(wrap_angle(motion.drift_mps.bearing_rad() + pi - motion.heading_rad)) / spin_radps;
}

control::Thrust EscapeSteering::towards(double bearing_rad, const BoatMotion& motion, double thrust_delay_s,
                                        Instant now) {
  const double pause_s = to_seconds(now - steered_at_);
  if (pause_s > 3) *this = {};
  steered_at_ = now;
  const double elapsed_s = std::min(pause_s, 0.5);

  const NorthEast way_out = NorthEast::polar(1, bearing_rad);
  const double outward_mps = dot(motion.velocity_mps, way_out);
  const double off_bow_rad = wrap_angle(bearing_rad - motion.heading_rad);
  const bool has_braked = dot(motion.velocity_mps - motion.drift_mps, way_out) > -0.3;
  stalled_s_ = outward_mps < 0.1 && std::abs(off_bow_rad) > pi / 2 ? stalled_s_ + elapsed_s : 0;
  constexpr double longest_stall_s = 4;
  if (stalled_s_ > longest_stall_s + thrust_delay_s ||
      (has_braked && -dot(motion.drift_mps, way_out) > most_drift_astern_mps))
    goes_bow_first_ = true;

  const double error_rad = goes_bow_first_ ? off_bow_rad : std::remainder(off_bow_rad, pi);
  const bool is_settling = std::abs(error_rad) < pi / 3 && std::abs(motion.turn_rate_radps) < 0.1;
  if (is_settling) trim_ = std::clamp(trim_ + 0.4 * error_rad * elapsed_s, -0.6, 0.6);
  const double turning = std::clamp(1.2 * error_rad - 0.8 * motion.turn_rate_radps + trim_, -0.8, 0.8);
  const double ahead = std::clamp(0.35 + 0.8 * (speed_mps - outward_mps), 0.0, 1.0) * std::cos(off_bow_rad);
  // While turning bow first, a little astern thrust keeps the boat on the spot. More would slow the turn.
  const double allowed = goes_bow_first_ ? std::max(ahead, -0.3) : ahead;
  return control::Thrust{allowed + turning, allowed - turning}.clamped();
}

}  // namespace lutra::routing
