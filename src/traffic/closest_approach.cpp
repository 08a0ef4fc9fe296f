#include "traffic/closest_approach.hpp"

#include <algorithm>

#include "chart/plane.hpp"

namespace lutra::traffic {
namespace {

// How an Otter coasts and turns, taken from the simulator's hull.
constexpr double coasting_s = 1.2;
constexpr double turn_rate_radps = 0.3;
constexpr double turn_under_way_rad = 0.4;

NorthEast place_after(NorthEast at_m, const Intent& intent, NorthEast drift_mps, double sailing_s) {
  for (const NorthEast point_m : intent.points_m) {
    const double leg_s = (point_m - at_m).length() / intent.speed_mps;
    if (sailing_s < leg_s) return at_m + (point_m - at_m) * (sailing_s / leg_s);
    sailing_s -= leg_s;
    at_m = point_m;
  }
  return at_m + drift_mps * sailing_s;
}

}  // namespace

Forecast::Forecast(const OwnMotion& own, const Intent& intent, double span_s) {
  double delay_s = coasting_s;
  if (!intent.points_m.empty()) {
    const double turn_rad = std::abs(wrap_angle(intent.points_m.front().bearing_rad() - own.heading_rad));
    const double spinning_s = std::max(0.0, turn_rad - turn_under_way_rad) / turn_rate_radps;
    // To turn on the spot one motor reverses. Until it has, the other turns the boat at about half the rate.
    delay_s += spinning_s + std::min(spinning_s, own.braking.ramp.delay_s() / 2);
  }
  for (double time_s = 0; points_.empty() || points_.back().time_s < span_s; time_s += std::max(2.0, time_s / 4)) {
    const NorthEast coasted_m = own.velocity_mps * std::min(time_s, coasting_s) +
                                own.drift_mps * (std::clamp(time_s, coasting_s, delay_s) - coasting_s);
    points_.push_back({time_s, place_after(coasted_m, intent, own.drift_mps, std::max(0.0, time_s - delay_s))});
  }
}

std::vector<ClosestApproach> approaches(const Forecast& forecast, const Contact& contact, double span_s) {
  const auto& points = forecast.points();
  std::vector<ClosestApproach> found;
  found.reserve(points.size());
  for (std::size_t i = 1; i < points.size() && points[i - 1].time_s < span_s; ++i) {
    // The boat's track relative to the other vessel.
    const double start_s = points[i - 1].time_s;
    const NorthEast from_m = points[i - 1].at_m - contact.velocity_mps * start_s;
    const NorthEast whole_m = points[i].at_m - contact.velocity_mps * points[i].time_s - from_m;
    const NorthEast to_m = from_m + whole_m * std::min(1.0, (span_s - start_s) / (points[i].time_s - start_s));
    const auto side = [&](NorthEast at_m) { return cross(contact.velocity_mps, at_m - contact.bow_m); };
    found.push_back({start_s,
                     chart::distance_between_m(from_m, to_m, contact.stern_m, contact.bow_m) - contact.radius_m,
                     side(from_m) * side(to_m) < 0 && dot(contact.velocity_mps, to_m - contact.bow_m) > 0});
  }
  return found;
}

}  // namespace lutra::traffic
