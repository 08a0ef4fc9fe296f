#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "control/guidance.hpp"
#include "control/path_monitor.hpp"
#include "imc/msg/desired_path.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/path_control_state.hpp"

namespace lutra::control {

/// Keeps track of the boat along a leg or a circle, and turns a guidance law's course into a heading.
class PathFollower {
public:
  /// A boat that a guard leaves this far behind the start of its leg heads straight for the end, since nobody has
  /// checked the water along the leg's line back there.
  static constexpr double far_behind_m = 10;

  struct Settings {
    PathMonitor::Settings monitor;
    bool course_control = true;  ///< Adds the measured crab angle.
    double arrival_time_s = 5;
    double arrival_radius_m = 5;  ///< Caps the distance that arrival_time_s gives; below zero, nothing does.
    double eta_min_speed_mps = 0.1;
    double max_length_m = 25000;
    double jump_threshold_m = 7;
    double jump_quiet_s_per_m = 0.3;
  };

  struct Step {
    double heading_rad = 0;
    imc::PathControlState state;
    std::optional<std::string> failure;
  };

  /// The course to steer, given the track and the seconds since the last step.
  using Law = std::function<double(const Track&, double elapsed_s)>;

  /// Takes effect at the next step. A leg starts where the last ended if the boat is there, and else at the boat.
  void follow(const imc::DesiredPath& path) { pending_ = path; }

  /// Forgets the path, so that the next does not start from its end.
  void stop() {
    const bool is_overruled = is_overruled_;
    *this = {};
    is_overruled_ = is_overruled;
  }

  /// While a guard has the helm, the boat may arrive but cannot fail, and afterwards it is given time to come back.
  void set_overruled(bool is_overruled) { is_overruled_ = is_overruled; }

  bool has_path() const { return path_ || pending_; }

  /// Needs has_path().
  Step step(const Settings& settings, const Law& law, const imc::EstimatedState& state, double position_deviation_m,
            Instant now);

private:
  struct Geometry {
    Track track;
    double along_m = 0;
    double remaining_m = 0;
    double progress_m = 0;
  };

  void begin(const Settings& settings, Position position, Instant now);
  void lay_leg(Position start, Instant now);
  Geometry on_leg(NorthEast from_end_m) const;
  Geometry on_circle(NorthEast from_centre_m, double speed_mps);
  std::optional<std::string> check_arrival(const Settings& settings, const Geometry& geometry, Position position,
                                           double speed_mps, Instant now);
  void update_crab(const imc::EstimatedState& state, double elapsed_s);
  imc::PathControlState describe(const Geometry& geometry, NorthEast velocity_mps, double eta_s) const;
  Position end() const { return {path_->end_lat, path_->end_lon}; }

  std::optional<imc::DesiredPath> pending_;
  std::optional<imc::DesiredPath> path_;
  Position start_;
  NorthEast leg_m_;
  bool has_arrived_ = false;  // At a leg's end, or on the circle.
  int misses_ = 0;
  bool is_overruled_ = false;
  bool was_overruled_ = false;
  std::optional<double> last_angle_rad_;
  double circled_rad_ = 0;
  double crab_rad_ = 0;
  std::optional<NorthEast> last_offset_m_;
  std::optional<Instant> last_step_;
  PathMonitor monitor_;
};

}  // namespace lutra::control
