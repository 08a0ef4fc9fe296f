#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "logs/log_reader.hpp"

namespace lutra::logs {

/// Takes the output piece by piece.
using TextSink = std::function<void(std::string_view)>;

/// Writes one JSON line for each message of `types`, or of all if there are none. Returns how many.
/// @throws InputError for a type that the log's definitions lack.
std::uint64_t export_json_lines(LogReader& reader, const Names& types, const TextSink& out);

/// Writes one table for each type: times, names of system and entity, then the fields with their units.
/// @param open gives the sink for a table's name, once for each.
std::uint64_t export_csv(LogReader& reader, const Names& types,
                         const std::function<TextSink(const std::string&)>& open);

}  // namespace lutra::logs
