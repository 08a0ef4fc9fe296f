#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "imc/msg/operational_limits.hpp"

namespace lutra::safety {

/// Both are empty where no limits were ever saved.
struct StoredLimits {
  std::optional<imc::OperationalLimits> limits;
  std::optional<std::string> loss;
};

/// A damaged file is set aside. An empty one takes its place, so that the next start too knows that there were limits.
StoredLimits read_limits(const std::filesystem::path& file);

}  // namespace lutra::safety
