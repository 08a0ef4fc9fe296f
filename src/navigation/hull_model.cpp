#include "navigation/hull_model.hpp"

#include "navigation/smoothing.hpp"

namespace lutra::navigation {
namespace {

constexpr double reading_lifetime_s = 2.5;

// Round figures for an Otter. The drift filter learns a scale on top of them.
constexpr double astern_share = 0.6;
constexpr double response_s = 1;
constexpr double sideslip_s = 0.5;           // The angle of sideslip for each rad/s of turn.
constexpr double turn_rate_at_1_mps = 0.22;  // With the sides 1 m/s above and below their mean speed.

}  // namespace

void HullModel::hear_order(std::size_t thruster, double actuation) {
  if (thruster < orders_.size() && std::isfinite(actuation)) orders_.at(thruster) = {actuation};
}

void HullModel::hear_rpm(int motor, double rpm) { rpm_[motor] = {rpm}; }

double HullModel::speed_at_mps(double rpm) const {
  return speeds.to_mps({std::abs(rpm), imc::SpeedUnits::rpm}) * (rpm < 0 ? -astern_share : 1);
}

double HullModel::ordered_mps(std::size_t thruster) const {
  const Reading& order = orders_.at(thruster);
  if (order.age_s > reading_lifetime_s) return 0;
  return speeds.to_mps({100 * std::abs(order.value), imc::SpeedUnits::percentage}) *
         (order.value < 0 ? -astern_share : 1);
}

std::optional<double> HullModel::reported_mps() const {
  double sum_mps = 0;
  int count = 0;
  for (const auto& [motor, rpm] : rpm_) {
    if (rpm.age_s > reading_lifetime_s) continue;
    sum_mps += speed_at_mps(rpm.value);
    ++count;
  }
  return count >= 2 ? std::optional{sum_mps / count} : std::nullopt;
}

void HullModel::advance(double elapsed_s, std::optional<double> turn_rate_radps) {
  const double port_mps = ordered_mps(0);
  const double starboard_mps = ordered_mps(1);
  const double ordered_mps = (port_mps + starboard_mps) / 2;
  const auto reported_mps = this->reported_mps();
  const double surge_mps = reported_mps.value_or(ordered_mps);
  const NorthEast target_mps{surge_mps, -sideslip_s * velocity_mps_.north * turn_rate_radps.value_or(0)};
  smooth(velocity_mps_, target_mps, elapsed_s, response_s);
  roughness_mps_ = std::abs(surge_mps - velocity_mps_.north) + 2 * std::abs(velocity_mps_.east) +
                   0.3 * (std::max(-port_mps, 0.0) + std::max(-starboard_mps, 0.0));

  // A motor that fails without saying so shows in the turn.
  constexpr double most_turn_error_radps = 0.12;
  constexpr double telling_difference_mps = 0.2;
  const double turning_mps = (port_mps - starboard_mps) / 2;
  const double wanted_radps = std::copysign(turn_rate_at_1_mps * std::sqrt(std::abs(turning_mps)), turning_mps);
  smooth(turn_error_radps_, turn_rate_radps.value_or(wanted_radps) - wanted_radps, elapsed_s, response_s);
  const bool reports_explain_it = std::abs(surge_mps - ordered_mps) > telling_difference_mps;
  const bool has_fallen_silent = !reported_mps && rpm_.size() >= 2;
  is_trusted_ = (port_mps == 0 && starboard_mps == 0) || reports_explain_it ||
                (!has_fallen_silent && std::abs(turn_error_radps_) < most_turn_error_radps);

  for (Reading& order : orders_) order.age_s += elapsed_s;
  for (auto& [motor, rpm] : rpm_) rpm.age_s += elapsed_s;
}

}  // namespace lutra::navigation
