#pragma once

#include "imc/positions.hpp"
#include "navigation/navigator.hpp"
#include "support/places.hpp"
#include "world/gnss_model.hpp"

namespace lutra::test {

/// A navigator aboard a simulated hull, which the seed builds. A helmsman steers by the true heading.
class SeaTrial {
public:
  using Quality = imc::NavigationQuality;

  explicit SeaTrial(std::uint64_t seed) : random_{seed} {
    boat_.place(home);
    boat_.set_differences(world::Build::drawn(random_, 0.25), {}, world::Turbulence{Random{seed}});
    configure({});
  }

  void configure(const navigation::Navigator::Settings& settings) { navigator.configure(settings); }
  void change(const std::function<void(world::Conditions&)>& edit) { boat_.change(edit); }

  /// A gale with gusts and waves, across a strong current.
  void raise_a_storm() {
    const double bearing_rad = random_.uniform(-pi, pi);
    change([&](world::Conditions& conditions) {
      conditions.current_mps = NorthEast::polar(1.2, random_.uniform(-pi, pi));
      conditions.wind_mps = NorthEast::polar(12, bearing_rad);
      conditions.gust_share = 0.5;
      conditions.waves = {0.8, bearing_rad};
    });
  }

  /// @param actuation zero lets the boat drift.
  void sail(double seconds, double actuation, double heading_deg = 0) {
    for (long step = std::lround(seconds * 10); step > 0; --step) {
      const world::Truth truth = boat_.truth();
      const double error_rad = wrap_angle(radians(heading_deg) - truth.motion.heading_rad);
      const double turning = actuation == 0 ? 0 : std::clamp(1.5 * error_rad - truth.motion.turn_rate_radps, -0.5, 0.5);
      ahead_ = actuation == 0 ? 0 : ahead_ + std::clamp(actuation - ahead_, -0.02, 0.02);
      for (const std::size_t side : {0, 1}) {
        const double order = std::clamp(side == 0 ? ahead_ + turning : ahead_ - turning, -1.0, 1.0);
        boat_.set_actuation(side, order);
        navigator.hull().hear_order(side, order);
        if (reports_rpm && tenths_ % 4 == 0) navigator.hull().hear_rpm(static_cast<int>(side), truth.rpm.at(side));
      }
      ++tenths_;
      if (tenths_ % tenths_per_fix == 0) measure();
      navigator.advance(time_s());
      if (each_step) each_step();
    }
  }

  /// Legs of any length, speed and heading, and some pauses.
  void wander(double seconds) {
    for (const double end_s = time_s() + seconds; time_s() < end_s;) {
      const double actuation = random_.uniform(0, 1) < 0.25 ? 0 : random_.uniform(0.25, 0.8);
      const double heading_deg = random_.uniform(-180, 180);
      sail(random_.uniform(5, 40), actuation, heading_deg);
    }
  }

  double time_s() const { return static_cast<double>(tenths_) / 10; }
  world::Truth truth() { return boat_.truth(); }
  Quality quality() const { return navigator.quality(); }
  NorthEast drift_mps() const { return {quality().drift_north, quality().drift_east}; }
  double drift_error_mps() { return (drift_mps() - truth().current_mps()).length(); }
  double position_error_m() { return distance_m(imc::position_of(quality()), truth().position()); }
  double heading_error_deg() { return std::abs(degrees(wrap_angle(quality().psi - truth().motion.heading_rad))); }

  navigation::Navigator navigator;
  bool reports_rpm = true;
  long tenths_per_fix = 2;
  std::function<void()> each_step;

private:
  void measure() {
    using Valid = imc::GpsFix::Validity;
    constexpr float noise_m = 0.5;
    const world::Truth truth = boat_.truth();
    const world::GnssReading reading = gnss_.read(truth, noise_m, static_cast<double>(tenths_per_fix) / 10, random_);
    if (truth.conditions.has_compass) {
      navigator.add_heading(reading.heading_rad, time_s());
      navigator.add(imc::AngularVelocity{.z = reading.turn_rate_radps}, time_s());
    }
    if (!truth.conditions.has_gnss) return;
    navigator.add(imc::GpsFix{.validity = Valid::valid_pos | Valid::valid_cog | Valid::valid_sog | Valid::valid_hacc,
                              .lat = reading.position.lat_rad,
                              .lon = reading.position.lon_rad,
                              .cog = static_cast<float>(reading.velocity_mps.bearing_rad()),
                              .sog = static_cast<float>(reading.velocity_mps.length()),
                              .hacc = noise_m},
                  time_s());
  }

  Random random_;
  long tenths_ = 0;
  double ahead_ = 0;
  world::Boat boat_{[this] { return world::Boat::Time{tenths_ * 100ms, time_s()}; }};
  world::GnssModel gnss_;
};

}  // namespace lutra::test
