#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/config.hpp"

/// @file What DUNE's files may name that Lutra does not have, and what that means for the boat.

namespace lutra {

/// Why one of DUNE's tasks is skipped.
struct SkippedTask {
  Finding::Severity severity = Finding::Severity::note;  ///< A warning if the boat lacks an ability for it.
  std::string why;
};

/// Empty for a name that DUNE does not have either. Ask only for names that no task of this build has.
std::optional<SkippedTask> skipped_dune_task(std::string_view name);

/// Why that key of DUNE's [General] has no effect, if it is one.
std::optional<std::string> idle_general_key(std::string_view key);

}  // namespace lutra
