#pragma once

#include <filesystem>

#include "link/node.hpp"

namespace lutra::link {

/// One line of CSV for a message that was sent or received.
std::string traffic_line(double time_s, const Node::Crossing& crossing);

/// Adds lines to `link-traffic.csv` in a folder. Past `max_bytes` the file becomes `link-traffic.old.csv`. @throws
/// Error
void write_traffic(const std::filesystem::path& folder, std::string_view lines, std::uint64_t max_bytes);

}  // namespace lutra::link
