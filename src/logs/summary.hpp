#pragma once

#include <map>
#include <optional>
#include <string>

#include "logs/log_reader.hpp"

namespace lutra::logs {

/// What a log holds.
struct Summary {
  std::uint64_t messages = 0;
  std::map<std::string, std::uint64_t> types;
  std::uint64_t damaged_bytes = 0;
  std::optional<double> first_time_s;
  std::optional<double> last_time_s;

  /// `{"messages": N, "types": {"Voltage": N}, "damaged_bytes": N}`
  std::string to_json() const;
};

/// Reads to the end.
Summary summarise(LogReader& reader);

}  // namespace lutra::logs
