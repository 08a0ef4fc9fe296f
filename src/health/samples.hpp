#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "health/moments.hpp"
#include "imc/message.hpp"

/// @file What the runtime and the computer count, before it is made into statistics.

namespace lutra::health {

/// The messages of one type from one publisher, since the last sample.
struct FlowSample {
  imc::SystemId system = imc::no_system;  ///< no_system for this vessel's own.
  imc::EntityId entity = imc::no_entity;  ///< no_entity for all of that system's.
  std::uint16_t type = 0;
  std::uint32_t count = 0;
  std::uint32_t lost = 0;
  std::size_t bytes = 0;
  Moments period_s;
  Moments age_s;
};

enum class TaskState { running, failed, stopped };

/// One task's counts since the last sample. A flow has the same index in its list in every sample.
struct TaskSample {
  std::string label;
  std::string section;
  TaskState state = TaskState::running;
  double total_cpu_s = 0;
  double busy_s = 0;
  double longest_step_s = 0;
  double silence_s = 0;
  std::size_t queue_depth = 0;
  std::size_t drops = 0;
  std::size_t total_restarts = 0;
  std::vector<FlowSample> published;
  std::vector<FlowSample> received;
  bool takes_received =
      true;  ///< Set by the asker. While it is false, `received` stays as it is and the counting goes on.
};

/// The computer's counters, which only rise, and its gauges. What it lacks is left empty.
struct HostSample {
  struct Core {
    std::string name;
    double busy_s = 0;
    double total_s = 0;
  };
  struct Interface {
    std::string name;
    double received_bytes = 0;
    double sent_bytes = 0;
    double errors = 0;
  };
  struct Disk {
    std::string name;
    double read_bytes = 0;
    double written_bytes = 0;
    double busy_s = 0;
  };

  std::vector<Core> cores;
  std::vector<Interface> interfaces;
  std::vector<Disk> disks;
  std::optional<double> temperature_c;
  std::optional<double> memory_used_mib;
  std::optional<double> memory_total_mib;
  std::optional<double> gpu_percent;
  std::optional<unsigned> throttling;   ///< The Raspberry Pi firmware's bits.
  std::optional<double> free_disk_mib;  ///< Where the logs are.

  std::optional<double> process_cpu_s;
  std::optional<double> process_memory_mib;
  std::optional<double> process_read_bytes;
  std::optional<double> process_written_bytes;
};

}  // namespace lutra::health
