#pragma once

#include <array>
#include <filesystem>
#include <vector>

#include "base/bytes.hpp"

namespace lutra::link {

/// 256 secret bits.
using Key = std::array<std::uint8_t, 32>;

/// A peer's keys, the newest first.
using Keys = std::vector<Key>;
inline constexpr std::size_t max_keys = 4;

/// One key on each line, in hex. @throws InputError, which never quotes the file.
Keys read_keys(const std::filesystem::path& file);

/// Replaces the file with one that only its owner can read. @throws Error
void write_keys(const std::filesystem::path& file, const Keys& keys);

/// Makes a key of the first 32 bytes.
Key key_from(ByteView random);

/// Eight hex digits that identify a key without revealing it.
std::string fingerprint_of(const Key& key);

}  // namespace lutra::link
