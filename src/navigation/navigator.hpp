#pragma once

#include <optional>

#include "base/time.hpp"
#include "imc/msg/angular_velocity.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/gps_fix_rejection.hpp"
#include "imc/msg/navigation_uncertainty.hpp"
#include "navigation/position_filter.hpp"

namespace lutra::navigation {

/// Turns satellite fixes and compass readings into an estimate for any moment. Times are seconds on any one scale
/// that does not step, and the estimate depends on nothing else, so a replay gives it again.
class Navigator {
public:
  struct Settings {
    double max_hdop = 10;
    double max_hacc_m = 20;
    double jump_deviations = 4;
    double jump_acceptance_s = 1.9;
    double acceleration_mps2 = 0.5;
    double reference_change_m = 1000;
    double compass_timeout_s = 3;
    bool use_compass = true;
  };
  Settings settings;

  /// Returns why the fix was not used, if it was not.
  std::optional<imc::GpsFixRejection::Reason> add(const imc::GpsFix& fix, double time_s);
  void add_heading(double heading_rad, double time_s);
  void add_attitude(const imc::EulerAngles& angles);
  void add(const imc::AngularVelocity& rates, double time_s);

  /// Whether the compass has been heard lately, or is not wanted.
  bool has_heading(double time_s) const;

  /// These need a fix to have been used.
  imc::EstimatedState estimate(double time_s) const;
  imc::NavigationUncertainty uncertainty(double time_s) const;

private:
  struct Reading {
    double value = 0;
    double time_s = -1e18;
  };

  PositionFilter predicted(double time_s) const;
  double turn_rate_radps(double time_s) const;

  Position reference_;
  float height_m_ = 0;
  std::optional<PositionFilter> filter_;
  double filter_time_s_ = 0;
  std::optional<double> jumped_at_s_;
  Reading heading_;
  Reading measured_rate_;
  double differenced_rate_radps_ = 0;
  double course_rad_ = 0;
  imc::EulerAngles attitude_;
  imc::AngularVelocity rates_;
};

/// Carries message stamps over to a scale without steps. Stamps say best when something was measured, so they are
/// followed unless they part from the monotonic clock.
class SteadyStamps {
public:
  double steady_s(double stamp_s, Instant arrival);

private:
  std::optional<double> stamp_minus_arrival_s_;
  double steps_s_ = 0;
};

}  // namespace lutra::navigation
