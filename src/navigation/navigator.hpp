#pragma once

#include <optional>
#include <string>

#include "base/time.hpp"
#include "imc/msg/angular_velocity.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/navigation_uncertainty.hpp"
#include "navigation/compass.hpp"
#include "navigation/drift_filter.hpp"
#include "navigation/fix_tracker.hpp"
#include "navigation/heading_check.hpp"
#include "navigation/hull_model.hpp"

namespace lutra::navigation {

/// Turns satellite fixes, compass readings and the propellers' speeds into an estimate for any moment, and says how
/// good it is. Times are seconds on any scale that does not step, so a replay gives the same estimate. estimate() uses
/// the propellers only to judge a jump after an outage, and to find a wrong heading.
class Navigator {
public:
  struct Settings {
    FixTracker::Settings fixes;
    double compass_timeout_s = 3;
    bool use_compass = true;
    control::SpeedTable speeds;
  };
  void configure(const Settings& settings);

  /// Returns why the fix was not used, if it was not.
  std::optional<imc::GpsFixRejection::Reason> add(const imc::GpsFix& fix, double time_s);
  void add_heading(double heading_rad, double time_s) { compass_.add_heading(heading_rad, time_s); }
  void add_attitude(const imc::EulerAngles& angles);
  void add(const imc::AngularVelocity& rates, double time_s);

  /// @name As FixTracker's
  /// @{
  void set_disarmed(bool is_disarmed) { fixes_.set_disarmed(is_disarmed); }
  void abort() { fixes_.abort(); }
  void recall(const KnownJump& jump) { fixes_.recall(jump); }
  std::optional<KnownJump> known_jump() const;
  /// @}

  /// Tell it what the motors are ordered and report.
  HullModel& hull() { return hull_; }

  /// Carries the dead reckoning on. Call it several times a second.
  void advance(double time_s);

  /// These need a fix to have been used.
  imc::EstimatedState estimate(double time_s) const;
  imc::NavigationUncertainty uncertainty(double time_s) const;

  /// As of the last advance() or fix.
  imc::NavigationQuality quality() const;

private:
  struct Velocities {
    NorthEast ground_mps;
    NorthEast hull_mps;
    double time_s;
  };

  bool has_compass(double time_s) const;
  NorthEast water_velocity_mps(double time_s) const;
  void learn(NorthEast ground_mps, bool is_measured, double time_s);
  bool finds_jolt(const Velocities& before, const Velocities& after);
  void check_heading(NorthEast ground_mps, double elapsed_s, double time_s);
  void tell_position(imc::NavigationQuality& quality) const;
  void tell_heading(imc::NavigationQuality& quality) const;

  bool use_compass_ = true;
  FixTracker fixes_;
  Compass compass_;
  HullModel hull_;
  DriftFilter drift_;
  HeadingCheck heading_check_;
  Reckoning reckoning_;
  std::optional<double> time_s_;
  std::optional<Velocities> last_;
  double usual_change_mps_ = 0;  // From one velocity to the next, by noise and waves.
  float height_m_ = 0;
  double course_rad_ = 0;
  imc::EulerAngles attitude_;
  imc::AngularVelocity rates_;
};

/// Converts message stamps to a time scale without steps. Stamps tell best when something was measured, so they are
/// used, but any step against the monotonic clock is removed.
class SteadyStamps {
public:
  double steady_s(double stamp_s, Instant arrival);

private:
  std::optional<double> stamp_minus_arrival_s_;
  double steps_s_ = 0;
};

}  // namespace lutra::navigation
