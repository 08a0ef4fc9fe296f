#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lutra {

/// An IPv4 address.
struct Address {
  std::uint32_t bits = 0;  ///< The first number of the dotted form is the highest byte.

  static constexpr Address loopback() { return {0x7F000001}; }
  static constexpr Address broadcast() { return {0xFFFFFFFF}; }
  static std::optional<Address> parse(std::string_view dotted);

  bool is_loopback() const { return bits >> 24 == 127; }
  bool is_multicast() const { return bits >> 28 == 14; }
  std::string text() const;
  friend auto operator<=>(const Address&, const Address&) = default;
};

/// An address and a port.
struct Endpoint {
  Address address;
  std::uint16_t port = 0;

  /// Reads "10.0.0.1:6002".
  static std::optional<Endpoint> parse(std::string_view text);
  std::string text() const;
  friend auto operator<=>(const Endpoint&, const Endpoint&) = default;
};

}  // namespace lutra
