#pragma once

#include "control/path_follower.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/navigation_uncertainty.hpp"
#include "runtime/latest.hpp"

namespace lutra::kit {

/// The base of path controllers. It has their common keys, arrival and monitors, and leaves the course to a law.
class PathControlTask : public Task {
protected:
  explicit PathControlTask(Context& context);

  /// The course over the ground that brings the boat onto its path.
  virtual double course_rad(const control::Track& track, double elapsed_s) = 0;

  /// Called for each new leg or circle, and when a guard gives the helm back.
  virtual void on_new_path() {}

private:
  control::PathFollower::Settings settings() const;
  void steer(const imc::EstimatedState& state);
  void fail(const std::string& why);

  Parameter<double> control_hz_{
      this,
      "Control Frequency",
      {.initial = 10, .unit = "Hz", .about = "Most headings a second; 0 or less means one for each estimate"}};
  Parameter<double> report_hz_{
      this,
      "State Report Frequency",
      {.initial = 1, .unit = "Hz", .about = "Rate of PathControlState", .min = 0.5, .max = 100}};
  Parameter<bool> course_control_{
      this,
      "Course Control",
      {.initial = true, .about = "Steers the course over ground, by adding the measured crab angle"}};
  Parameter<bool> monitors_along_track_{
      this, "Along-track -- Monitor", {.initial = true, .about = "Fails a leg on which the boat makes no headway"}};
  Parameter<double> check_period_s_{
      this,
      "Along-track -- Check Period",
      {.initial = 15, .unit = "s", .about = "Time over which headway is judged", .min = 1}};
  Parameter<double> min_speed_mps_{
      this, "Along-track -- Minimum Speed", {.initial = 0.05, .unit = "m/s", .about = "Least headway", .min = 0}};
  Parameter<double> min_turn_degps_{
      this,
      "Along-track -- Minimum Yaw",
      {.initial = 2, .unit = "°/s", .about = "Turning onto the heading this fast counts as headway", .min = 0}};
  Parameter<bool> monitors_cross_track_{
      this, "Cross-track -- Monitor", {.initial = true, .about = "Fails a leg that the boat strays from"}};
  Parameter<double> cross_limit_m_{
      this,
      "Cross-track -- Distance Limit",
      {.initial = 15, .unit = "m", .about = "Farthest from the path", .min = 0, .for_operators = true}};
  Parameter<double> cross_time_s_{this,
                                  "Cross-track -- Time Limit",
                                  {.initial = 10, .unit = "s", .about = "Longest time beyond that distance", .min = 0}};
  Parameter<double> uncertainty_factor_{
      this,
      "Cross-track -- Nav. Unc. Factor",
      {.initial = -1, .about = "Widens that distance by so many deviations of the position"}};
  Parameter<double> jump_m_{
      this,
      "Position Jump Threshold",
      {.initial = 7, .unit = "m", .about = "A jump of the estimate that pauses the monitors", .min = 0}};
  Parameter<double> jump_pause_s_per_m_{
      this, "Position Jump Time Factor", {.initial = 0.3, .unit = "s/m", .about = "Length of that pause", .min = 0}};
  Parameter<double> eta_min_speed_mps_{
      this,
      "ETA Minimum Speed",
      {.initial = 1, .unit = "m/s", .about = "Least speed assumed for the time of arrival", .min = 0.01}};
  Parameter<double> reference_timeout_s_{
      this,
      "New Reference Timeout",
      {.initial = 5, .unit = "s", .about = "Longest wait for the next leg after arriving", .min = 0.1}};
  Parameter<double> max_length_m_{
      this, "Maximum Track Length", {.initial = 25000, .unit = "m", .about = "Longest leg", .min = 1}};
  Parameter<double> arrival_radius_m_{
      this,
      "Radius To Endpoint",
      {.initial = 5, .unit = "m", .about = "A leg ends no earlier than this; below 0, no such bound"}};
  Parameter<double> arrival_time_s_{this,
                                    "Time Of Arrival Factor",
                                    {.initial = 5,
                                     .unit = "s",
                                     .about = "A leg ends this long before its waypoint",
                                     .min = 0,
                                     .lookup = Lookup::general}};

  control::PathFollower follower_;
  imc::DesiredPath path_;
  imc::EntityId path_author_ = imc::no_entity;
  std::atomic<bool> is_enabled_ = false;
  bool is_overruled_ = false;
  Latest<imc::HelmState> helm_{this};
  Latest<imc::NavigationUncertainty> variance_{this};
  Instant next_step_;
  Instant next_report_;
  std::optional<std::uint8_t> reported_flags_;
  TimerId reference_timer_{};
  TimerId recovery_timer_{};
};

}  // namespace lutra::kit
