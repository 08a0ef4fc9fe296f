#pragma once

#include <filesystem>
#include <functional>

#include "runtime/vessel.hpp"

namespace lutra::scenario {

struct ReplayOptions {
  std::filesystem::path log;
  VesselRequest vessel;
  Names tasks;  ///< The sections to run.
  Names types;  ///< What to feed them; empty means all.

  /// Gets every message that the tasks publish, and every one that is fed, among them an EntityInfo for each entity.
  std::function<void(const imc::Message&, bool was_fed)> on_message;

  /// Called before each replayed second. It may wait, to set the pace; false ends the replay early.
  std::function<bool(Duration elapsed)> on_second;
  Vessel::Console console;
};

struct ReplayOutcome {
  std::uint64_t fed = 0;
  std::uint64_t published = 0;
  double replayed_s = 0;
  Names warnings;
};

/// Feeds a log to some tasks in virtual time, on the log's own clock, with no real port in reach. Entities are matched
/// by label, and what the chosen tasks themselves once published is left out. @throws InputError
ReplayOutcome replay(const ReplayOptions& options);

}  // namespace lutra::scenario
