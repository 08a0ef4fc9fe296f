#pragma once

#include "drive_readings.hpp"
#include "imc/msg/helm_state.hpp"
#include "safety/checklist.hpp"

namespace lutra {

/// Turns each propeller gently for two seconds, through the helm and as an operator's teleoperation, and then leaves
/// the boat armed or disarmed as it was.
class ThrusterTrial {
public:
  using State = safety::Checklist::State;

  explicit ThrusterTrial(Task* task);

  /// Call it only on an operator's order. @throws InputError if the boat is busy.
  void start();
  void forget();

  State state() const { return state_; }
  const std::string& detail() const { return detail_; }
  bool is_armed() const { return helm().rank != imc::HelmRank::disarmed; }
  imc::HelmState helm() const { return helm_.value_or({imc::HelmRank::disarmed}); }

private:
  void step(int count);
  void finish(State state, std::string detail, bool lets_go);

  Task& task_;
  Parameter<double> actuation_;
  DriveReadings drive_;
  Latest<imc::HelmState> helm_{&task_};
  bool was_armed_ = false;
  std::array<double, 2> fastest_rpm_{};
  State state_ = State::open;
  std::string detail_;
  TimerId timer_{};
};

}  // namespace lutra
