#pragma once

#include <deque>
#include <map>

#include "imc/msg/tbr_timing.hpp"
#include "scenario/detection_ledger.hpp"
#include "scenario/score.hpp"
#include "world/virtual_computer.hpp"

namespace lutra::scenario {

/// Scores how one vessel copes with device faults, by comparing what its tasks publish with what the emulators know.
class DeviceScore {
public:
  /// Used as the device's name when the fault is a hung task.
  static constexpr const char* a_task = "task";

  static const Names& figure_names();

  /// The types that hear() needs.
  static std::vector<std::uint16_t> types();

  DeviceScore(world::Scheduler& scheduler, world::Hardware hardware);
  DeviceScore(const DeviceScore&) = delete;
  DeviceScore& operator=(const DeviceScore&) = delete;

  void begin_fault(const std::string& device);
  void end_fault(const std::string& device);
  void hear(const imc::Message& message);

  /// A figure that nothing was measured for is left out.
  Figures figures() const;

  /// How many detections reached the port and never the bus.
  double unpublished() const { return delivered_ - published_; }

  /// The vessel's id, which its detections carry.
  imc::SystemId source = imc::no_system;
  DetectionLedger ledger;

private:
  void watch_thrust(const std::string& device, Duration deadline);
  void await_thrust(const std::string& device);
  void recover(const std::string& device, double since_s = HUGE_VAL);
  void judge_detection(std::uint32_t tag, std::int64_t stamp_ms);
  bool has_thrust() const { return hardware_.boat->truth().has_thrust(); }
  void raise(const std::string& figure, double value);

  world::Scheduler& scheduler_;
  world::Hardware hardware_;
  std::map<std::string, bool> is_faulty_;
  // When each fault ended, for the devices that have not recovered yet.
  std::map<std::string, double> back_at_s_;
  std::deque<world::Hydrophone::Delivered> unpublished_;
  imc::TBRTiming timing_;
  double delivered_ = 0;
  double published_ = 0;
  double trusted_ = 0;
  Figures figures_;
};

}  // namespace lutra::scenario
