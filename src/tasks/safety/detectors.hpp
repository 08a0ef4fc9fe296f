#pragma once

#include "drive_readings.hpp"
#include "imc/msg/drive_errors.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/temperature.hpp"
#include "imc/msg/voltage.hpp"
#include "kit/general_keys.hpp"
#include "runtime/latest.hpp"
#include "safety/battery_gauge.hpp"
#include "safety/condition_tracker.hpp"
#include "safety/geofence.hpp"
#include "safety/limit_detectors.hpp"
#include "safety/lost_link_detector.hpp"
#include "safety/low_energy_detector.hpp"
#include "safety/trail.hpp"

namespace lutra {

/// The keys of one row of the table.
class RowKeys {
public:
  RowKeys(Task* task, const std::string& row_name, const std::string& action, double time_s, std::string_view trouble);

  const std::string name;
  Parameter<std::string> action;
  Parameter<double> time_s;
};

/// The boat's own detectors, with their keys and readings. They only say what is wrong, and what it can still do.
class Detectors {
public:
  /// What the detectors need to know besides their own readings.
  struct Boat {
    imc::HelmRank helm = imc::HelmRank::disarmed;
    const safety::Trail* way_home = nullptr;
    Names mission_names;
  };

  /// The name of the geofence's row.
  static constexpr std::string_view leaving_area = "Leaving Area";

  Detectors(Task* task, safety::ConditionTracker& conditions);

  /// Call it about twice a second while the boat is armed, and once while it is not.
  void judge(const Boat& boat);

  /// Takes the alarm from Supervisors.ASV.LostComms, and chooses its action.
  void hear_link(const imc::FailsafeAlarm& alarm, const Names& mission_names);

  /// Call it when an operator has given an order. Troubles that are only remembered, and not measured now, are cleared.
  void start_afresh();

  /// Tells the geofence where the boat was before its restart.
  void note_visit(Position place) { geofence_.note_visit(place); }

  safety::RemainingAbilities abilities() const;
  std::optional<Position> position() const;
  NorthEast drift_mps() const;
  double return_speed_mps(NorthEast leg_m) const;

  bool doubts_motor() const { return drive_faults_.doubts_motor(); }
  const safety::Geofence& geofence() const { return geofence_; }
  const safety::LowEnergyDetector& energy() const { return energy_; }
  double capacity_percent() const { return 100 * gauge_.capacity_wh() / gauge_.nominal_wh(); }

private:
  using Finding = std::optional<safety::Trouble>;

  void judge(const RowKeys& row, const Finding& trouble);
  void judge_link(const Names& mission_names);
  void judge_drive_errors();
  void judge_energy(const Boat& boat, const safety::Drive& drive);
  bool is_tripped(const RowKeys& row) const { return conditions_.is_tripped(row.name); }
  template <class Reading>
  safety::Levels levels_of(const LatestEach<Reading>& readings) const;
  Finding find_lost_position() const;
  Finding find_jump() const;
  Finding find_full_disk();
  std::optional<double> charge_percent() const;

  Task& task_;
  safety::ConditionTracker& conditions_;

  Parameter<std::string> link_action_{&task_,
                                      "Lost Link - Action",
                                      {.initial = "plan",
                                       .about = "When Supervisors.ASV.LostComms acts; `plan` starts its stored plan",
                                       .choices = "off, warn, hold, plan, return, stop",
                                       .for_operators = true}};
  Parameter<Names> link_actions_{
      &task_,
      "Lost Link - By Mission",
      {.initial = {"Hunt:warn", "Census:warn"},
       .about = "Each MISSION:ACTION, for a running plan whose name or maneuver matches; the first counts",
       .for_operators = true,
       .check = safety::check_actions}};
  RowKeys low_energy_{&task_, "Low Energy", "return", 2, "When the charge is just enough for the way home"};
  Parameter<double> reserve_percent_{
      &task_,
      "Low Energy - Reserve",
      {.initial = 15, .unit = "%", .about = "What is to be left at home", .min = 0, .max = 90, .for_operators = true}};
  Parameter<double> margin_{
      &task_,
      "Low Energy - Margin",
      {.initial = 1.5, .about = "Times the energy that the way takes in the present current", .min = 1, .max = 10}};
  RowKeys low_voltage_{&task_, "Low Voltage", "return", 10, "When a pack is below the limit"};
  Parameter<double> least_v_{&task_,
                             "Low Voltage - Limit",
                             {.initial = 26, .unit = "V", .about = "That limit, for packs of eight cells", .min = 0}};
  Parameter<std::string> battery_pattern_{
      &task_, "Low Voltage - Entities", {.initial = "*Batter*", .about = "A pattern for the packs' labels"}};
  RowKeys lost_position_{&task_, "Lost Position", "hold", 1, "When navigation has no position or heading"};
  RowKeys jump_{&task_, "GNSS Jump", "warn", 3, "When the fixes have jumped, and navigation does not believe them"};
  RowKeys dead_motor_{&task_, "Dead Motor", "hold", 3, "When a motor is silent, or makes under half of its speed"};
  RowKeys motor_error_{&task_, "Motor Error", "hold", 1, "When a motor reports that it has stopped itself"};
  RowKeys battery_error_{&task_, "Battery Error", "return", 5,
                         "When a battery reports that it is empty, overloaded, or too hot or cold"};
  RowKeys drive_warning_{&task_, "Drive Warning", "warn", 3, "When a motor or a battery reports any other error"};
  RowKeys stuck_{&task_, std::string{safety::stuck}, "hold", 5,
                 "When firm thrust gives under a fifth of the speed that it should"};
  RowKeys leaving_area_{&task_, std::string{leaving_area}, "hold", 0,
                        "When the boat is about to leave the operating area"};
  Parameter<double> lookahead_s_{&task_,
                                 "Leaving Area - Lookahead",
                                 {.initial = 4, .unit = "s", .about = "How soon that is", .min = 0, .max = 120}};
  RowKeys overheating_{&task_, "Overheating", "hold", 5, "When a temperature is above its limit"};
  Parameter<Names> heat_limits_{&task_,
                                "Overheating - Limits",
                                {.initial = {"Computer:85", "*Motor*:90", "*Battery*:55"},
                                 .unit = "°C",
                                 .about = "Each PATTERN:LIMIT, for the entities whose labels match",
                                 .check = safety::check_limits}};
  RowKeys full_disk_{&task_, "Full Disk", "warn", 0, "When the logs' disk has less room than the limit"};
  Parameter<double> least_free_mib_{
      &task_, "Full Disk - Limit", {.initial = 100, .unit = "MiB", .about = "That limit", .min = 0}};
  RowKeys task_down_{&task_, "Task Down", "hold", 0, "When a critical task has failed or hung"};
  Parameter<double> answer_timeout_s_{
      &task_,
      "Task Down - Answer Timeout",
      {.initial = 2.5, .unit = "s", .about = "A task that is silent for longer has hung", .min = 1.5}};
  Parameter<double> return_speed_mps_{&task_,
                                      "Return Speed",
                                      {.initial = 1.3,
                                       .unit = "m/s",
                                       .about = "Through the water; more against a current, less when nearly flat",
                                       .min = 0.3,
                                       .max = 3,
                                       .for_operators = true}};
  DriveReadings drive_{&task_};
  kit::SpeedKeys speed_keys_{&task_};
  kit::BatteryKey battery_key_{&task_};
  Latest<imc::EstimatedState> estimate_{&task_, 1s};
  Latest<imc::NavigationQuality> quality_{&task_, 3s};
  Latest<imc::DriveErrors> drive_errors_{&task_};
  Latest<imc::FuelLevel> fuel_{&task_, 10s};
  LatestEach<imc::Voltage> voltages_{&task_, 10s};
  LatestEach<imc::Temperature> temperatures_{&task_, 15s};

  control::SpeedTable speeds_ = speed_keys_.table();
  safety::BatteryGauge gauge_{battery_key_.capacity_wh()};
  safety::LowEnergyDetector energy_{speeds_};
  safety::DriveFaultDetector drive_faults_{speeds_};
  safety::Geofence geofence_;
  safety::LostLinkChoice link_choice_;
  std::optional<imc::FailsafeAlarm> link_alarm_;
  double free_mib_ = HUGE_VAL;
  Instant next_disk_check_;
};

}  // namespace lutra
