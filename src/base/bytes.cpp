#include "base/bytes.hpp"

#include <charconv>

#include "base/error.hpp"

namespace lutra {

std::string to_hex(ByteView bytes) { return fmt::format("{:02x}", fmt::join(bytes, "")); }

Bytes from_hex(std::string_view hex) {
  if (hex.size() % 2 != 0) throw InputError{"hex data needs two digits for each byte"};
  Bytes bytes(hex.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const char* digits = hex.data() + 2 * i;
    if (std::from_chars(digits, digits + 2, bytes[i], 16).ptr != digits + 2) {
      throw InputError{"'{}' is not a byte in hex", hex.substr(2 * i, 2)};
    }
  }
  return bytes;
}

}  // namespace lutra
