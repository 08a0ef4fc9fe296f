#pragma once

#include <memory>
#include <vector>

#include "runtime/task_host.hpp"

namespace lutra {

/// The tasks that one configuration enables, with their bus. Destroying it without stop() is a power cut, which only
/// virtual time allows.
class Vessel {
public:
  using Console = std::function<void(const imc::LogBookEntry&)>;

  /// Builds the tasks, which has no effect outside.
  /// @param only the sections to build, whether enabled or not; if empty, the enabled ones and the Daemon.
  Vessel(VesselInfo info, Executor& executor, Ports ports, const Random& seeds, Console console = {},
         const Names& only = {});

  /// All that is wrong or odd in the configuration, in the order of its sections.
  const std::vector<Finding>& findings() const { return findings_; }

  /// The pins, ports and devices that the tasks take. Read it before start().
  std::vector<ResourceClaim> claims() const;

  /// @throws InputError with the findings that are errors, if there are any.
  void throw_errors() const;

  /// Calls throw_errors() first, and writes the warnings and the skipped tasks to the log book.
  void start();

  /// Stops the tasks phase by phase. Returns the sections that had not stopped within `patience`; if there are any,
  /// the process has to exit without destroying the vessel.
  Names stop(Duration patience = 1500ms);

  const VesselInfo& info() const { return parts_.info; }
  TaskBoard& board() const { return parts_.ports.get<TaskBoard>(); }
  Bus& bus() { return parts_.bus; }
  Executor& executor() { return parts_.executor; }
  EntityTable& entities() { return parts_.entities; }

  /// For reading declarations before start().
  const std::vector<std::unique_ptr<TaskHost>>& tasks() const { return hosts_; }

private:
  bool is_enabled(const Section& section);
  void add_task(const std::string& section, const Place& place);
  void add_failsafes();
  void check_general_keys();
  void check_watched_entities();

  VesselParts parts_;
  std::vector<std::unique_ptr<TaskHost>> hosts_;
  std::vector<Finding> findings_;
  Names skipped_;  // The notes that are logged at the start.
};

}  // namespace lutra
