#pragma once

#include <cstdint>
#include <filesystem>

#include "base/text.hpp"

namespace lutra::logs {

/// Deletes the oldest of a vessel's logs until they take at most `limit_bytes`, but never the one named `open`, nor
/// anything that is not a log. Their detections first move to a log named `_detections`, which is neither counted nor
/// deleted. @return the names of those that it deleted.
Names delete_oldest(const std::filesystem::path& root, std::uint64_t limit_bytes, const std::string& open);

}  // namespace lutra::logs
