#pragma once

#include <string>
#include <utility>
#include <vector>

#include "safety/trouble.hpp"

/// @file The detectors of low voltage and of heat.

namespace lutra::safety {

/// Each entity's label and latest value.
using Levels = std::vector<std::pair<std::string, double>>;

/// Splits an item such as "*Motor*:90". @throws InputError
std::pair<std::string, std::string> split_at_colon(const std::string& item);

/// Checks a list of "PATTERN:NUMBER". @throws InputError
void check_limits(const std::vector<std::string>& items);

/// @param pattern for the labels of the packs.
/// @param is_tripped if so, a pack must recover by more than a lighter load would give it back.
std::optional<Trouble> find_low_voltage(const Levels& volts, const std::string& pattern, double least_v,
                                        bool is_tripped);

/// @param limits each "PATTERN:LIMIT".
/// @param is_tripped if so, a part must cool to some degrees under its limit.
std::optional<Trouble> find_heat(const Levels& degrees, const std::vector<std::string>& limits, bool is_tripped);

}  // namespace lutra::safety
