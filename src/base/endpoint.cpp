#include "base/endpoint.hpp"

#include <charconv>

#include <arpa/inet.h>
#include <fmt/format.h>

namespace lutra {

std::optional<Address> Address::parse(std::string_view dotted) {
  in_addr parsed{};
  if (inet_pton(AF_INET, std::string{dotted}.c_str(), &parsed) != 1) return std::nullopt;
  return Address{ntohl(parsed.s_addr)};
}

std::string Address::text() const {
  return fmt::format("{}.{}.{}.{}", bits >> 24, (bits >> 16) & 255, (bits >> 8) & 255, bits & 255);
}

std::optional<Endpoint> Endpoint::parse(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const auto address = Address::parse(text.substr(0, colon));
  std::uint16_t port = 0;
  const char* end = text.data() + text.size();
  if (!address || std::from_chars(text.data() + colon + 1, end, port).ptr != end || port == 0) return std::nullopt;
  return Endpoint{*address, port};
}

std::string Endpoint::text() const { return fmt::format("{}:{}", address.text(), port); }

}  // namespace lutra
