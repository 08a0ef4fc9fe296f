#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lutra {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// The same memory, seen as bytes.
inline ByteView as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

/// The same memory, seen as text.
inline std::string_view as_text(ByteView bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

/// A copy that owns its memory.
inline Bytes to_bytes(std::string_view text) { return {text.begin(), text.end()}; }

/// Adds `more` to the end of `bytes`.
inline void append(Bytes& bytes, ByteView more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

/// Two lower-case digits a byte.
std::string to_hex(ByteView bytes);

/// The reverse of to_hex(). @throws InputError
Bytes from_hex(std::string_view hex);

}  // namespace lutra
