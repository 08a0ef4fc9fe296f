#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <fmt/format.h>

/// @file What release 0.1 knows of IMC. Boats are upgraded one at a time, so it may be at the other end of a link.

namespace lutra::imc {

/// Whether the type is one of Lutra's own that release 0.1 lacks. It cannot tell that of a user's types.
constexpr bool is_after_first_release(std::uint16_t type) {
  using Range = std::pair<int, int>;
  constexpr Range lutras{2100, 2999};
  constexpr std::array released{Range{2100, 2118}, Range{2120, 2126}, Range{2130, 2133}, Range{2140, 2140},
                                Range{2150, 2161}, Range{2170, 2173}, Range{2180, 2182}, Range{2190, 2192}};
  const auto has_it = [type](Range range) { return type >= range.first && type <= range.second; };
  return has_it(lutras) && std::ranges::none_of(released, has_it);
}

/// Why a system is not sent something. @param lack such as "cannot take a census".
inline std::string first_release_refusal(std::string_view system, std::string_view lack) {
  return fmt::format("{} runs release 0.1, which {}", system, lack);
}

}  // namespace lutra::imc
