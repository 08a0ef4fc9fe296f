#pragma once

#include <optional>

#include "base/units.hpp"

namespace lutra::navigation {

/// The compass's readings, and a correction for when they are wrong. A step that the rate of turn does not explain
/// goes into the correction, so the heading carries on without it.
class Compass {
public:
  /// A reading counts for this long.
  double timeout_s = 3;

  void add_heading(double heading_rad, double time_s);
  void add_turn_rate(double rate_radps, double time_s);

  /// Applies a finding of HeadingCheck. Returns the angle by which the heading has changed, which is zero unless the
  /// finding is clear.
  double correct(double angle_rad, double doubt_rad);

  bool is_heard(double time_s) const { return time_s - heading_.time_s <= timeout_s; }

  /// Whether the readings jump so often that no correction is of use.
  bool is_erratic() const { return is_erratic_; }

  /// What is added to the readings; zero while they are believed.
  double correction_rad() const { return correction_rad_; }

  /// These extrapolate the last readings to that time.
  double heading_rad(double time_s) const;
  double turn_rate_radps(double time_s) const;
  double doubt_rad(double time_s) const;

private:
  struct Reading {
    double value = 0;
    double time_s = -1e18;
  };

  bool has_measured_rate(double time_s) const { return time_s - measured_rate_.time_s <= timeout_s; }
  double last_rate_radps(double time_s) const;
  double fading(double time_s) const;
  bool takes_out_step(double turned_rad, double elapsed_s, double time_s);
  void set_correction(double correction_rad, double doubt_rad);

  Reading heading_;
  Reading measured_rate_;
  double differenced_rate_radps_ = 0;
  double noise_rad2_ = radians(2) * radians(2);
  double correction_rad_ = 0;
  double correction_doubt_rad_ = 0;
  double recent_steps_ = 0;
  bool is_erratic_ = false;
};

}  // namespace lutra::navigation
