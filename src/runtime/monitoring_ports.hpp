#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/time.hpp"
#include "config/config.hpp"
#include "health/samples.hpp"

/// @file The ports through which a vessel monitors its own tasks and its computer.

namespace lutra {

/// The vessel's tasks as seen from outside. Every vessel has it.
class TaskBoard {
public:
  static constexpr std::string_view port_name = "task board";

  /// `fail` is for simulations: it is as if one of the task's handlers threw.
  enum class Order { start, stop, restart, fail };

  virtual ~TaskBoard() = default;

  /// Gives each task's figures since the last call, always in the same order. Counting begins with the first call, and
  /// only one task may make them.
  virtual void sample(std::vector<health::TaskSample>& tasks) = 0;

  /// The types that the task at that place in a sample listens for; imc::no_message stands for all.
  virtual std::vector<std::uint16_t> subscriptions(std::size_t place) = 0;

  /// Which critical task has failed, or has been silent for longer than `patience`, if any.
  virtual std::optional<std::string> critical_trouble(Duration patience) = 0;

  /// Whether the task with that entity has stopped answering, so that its leases do not count.
  virtual bool is_silent(imc::EntityId entity) = 0;

  /// The task obeys at its next step. Returns its main entity.
  /// @param task a label or a section. @throws InputError if there is none, or if a critical one is to stop.
  virtual imc::EntityId order(const std::string& task, Order order, const std::string& by_whom) = 0;
};

/// The computer's counters. They are modelled in simulation.
class Gauges {
public:
  static constexpr std::string_view port_name = "gauges";
  virtual ~Gauges() = default;

  /// Only one task may call it.
  virtual health::HostSample sample(const std::filesystem::path& log_folder) = 0;

  /// Gives a reader of the calling task's processor time, which any thread may use.
  virtual std::function<Duration()> task_clock() = 0;
};

/// Reads the vessel's configuration as it now stands on disk.
struct ConfigSource {
  static constexpr std::string_view port_name = "configuration source";

  /// Slow: offload it. @throws InputError
  std::function<Config()> read;
};

}  // namespace lutra
