#include "safety/operational_limits.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "imc/positions.hpp"

namespace lutra::safety {

using Mask = imc::OpLimitsMask;

double outside_area_m(const imc::OperationalLimits& limits, Position place) {
  const NorthEast along_m = offset_between(imc::position_of(limits), place).rotated(-limits.orientation);
  return std::max(std::abs(along_m.north) - limits.length / 2, std::abs(along_m.east) - limits.width / 2);
}

Position place_inside(const imc::OperationalLimits& limits, Position place, double inset_m) {
  const NorthEast along_m = offset_between(imc::position_of(limits), place).rotated(-limits.orientation);
  const auto inside = [&](double offset_m, double side_m) {
    const double reach_m = std::max(side_m / 2 - inset_m, 0.0);
    return std::clamp(offset_m, -reach_m, reach_m);
  };
  const NorthEast inside_m{inside(along_m.north, limits.length), inside(along_m.east, limits.width)};
  return displaced(imc::position_of(limits), inside_m.rotated(limits.orientation));
}

std::optional<std::string> find_breach(const imc::OperationalLimits& limits, const imc::EstimatedState& state,
                                       bool is_under_way) {
  const double speed_mps = std::hypot(state.vx, state.vy);
  if ((limits.mask & Mask::max_speed) != 0 && speed_mps > limits.max_speed) {
    return fmt::format("{:.1f} m/s is above the limit of {:.1f} m/s", speed_mps, limits.max_speed);
  }
  if ((limits.mask & Mask::min_speed) != 0 && is_under_way && speed_mps < limits.min_speed) {
    return fmt::format("{:.1f} m/s is below the limit of {:.1f} m/s", speed_mps, limits.min_speed);
  }
  if ((limits.mask & Mask::area) != 0) {
    const double outside_m = outside_area_m(limits, imc::position_of(state));
    if (outside_m > 0) return fmt::format("{:.0f} m outside the operating area", std::ceil(outside_m));
  }
  return std::nullopt;
}

std::optional<std::string> find_flaw(const imc::OperationalLimits& limits) {
  if ((limits.mask & Mask::max_speed) != 0 && !(limits.max_speed > 0)) return "the greatest speed is not above zero";
  if ((limits.mask & Mask::min_speed) != 0 && !std::isfinite(limits.min_speed))
    return "the least speed is not a number";
  const bool is_area =
      imc::position_of(limits).is_valid() && limits.width > 0 && limits.length > 0 && std::isfinite(limits.orientation);
  if ((limits.mask & Mask::area) != 0 && !is_area) return "the area is not a rectangle on the globe";
  return std::nullopt;
}

}  // namespace lutra::safety
