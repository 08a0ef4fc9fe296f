#include "world/otter.hpp"

#include <algorithm>

#include "base/interpolation.hpp"

namespace lutra::world {
namespace {

constexpr std::array measured_actuation{0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0};
constexpr std::array<double, 11> measured_rpm{0, 120, 240, 360, 480, 610, 726, 845, 960, 980, 980};
constexpr std::array measured_mps{0.0, 0.34, 0.66, 1.0, 1.36, 1.57, 1.75, 2.05, 2.4, 2.4, 2.4};

// The hull's drag grows in proportion to its speed.
double speed_factor(const Build& build) { return (build.thrust[0] + build.thrust[1]) / 2 / build.drag; }

}  // namespace

Build Build::drawn(Random random, double spread) {
  const double low = 1 - spread;
  const double high = 1 + spread;
  const auto within_spread_of = [&](double other, double factor) {
    return std::clamp(factor, low * std::max(1.0, other), high * std::min(1.0, other));
  };
  const auto draw_beside = [&](double other) {
    return random.uniform(within_spread_of(other, low), within_spread_of(other, high));
  };
  Build build{.drag = random.uniform(low, high), .mass = random.uniform(low, high), .draw = random.uniform(low, high)};
  build.capacity = draw_beside(build.draw);
  const double thrust = draw_beside(build.drag);
  // Two motors of one make differ less than two boats do.
  const double mismatch = random.uniform(-spread, spread) / 5;
  build.thrust = {within_spread_of(build.drag, thrust * (1 + mismatch)),
                  within_spread_of(build.drag, thrust * (1 - mismatch))};
  return build;
}

double settled_rpm(double actuation) {
  return std::copysign(interpolate(measured_actuation, measured_rpm, std::abs(actuation)), actuation);
}

double nominal_speed_mps(double rpm) { return interpolate(measured_rpm, measured_mps, std::abs(rpm)); }

double top_speed_mps(const Build& build) { return measured_mps.back() * speed_factor(build); }

double motor_draw_w(const Build& build, double rpm) {
  constexpr double full_throttle_w = 400;
  const double share = std::abs(rpm) / measured_rpm.back();
  return build.draw * full_throttle_w * share * share * share;
}

double hotel_draw_w(const Build& build) { return 40 * build.draw; }

double cruise_draw_w(const Build& build, double speed_mps) {
  return hotel_draw_w(build) +
         2 * motor_draw_w(build, interpolate(measured_mps, measured_rpm, speed_mps / speed_factor(build)));
}

double pack_v(double charge, double load_w) {
  // A typical nickel-manganese-cobalt cell at rest: level through the middle, with a knee in the last tenth.
  constexpr std::array charges{0.0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 1.0};
  constexpr std::array cell_v{3.0, 3.17, 3.32, 3.45, 3.55, 3.63, 3.69, 3.82, 3.96, 4.07, 4.2};
  constexpr double resistance_ohm = 0.02;
  const double resting_v = 8 * interpolate(charges, cell_v, charge);
  return resting_v - resistance_ohm * load_w / resting_v;
}

}  // namespace lutra::world
