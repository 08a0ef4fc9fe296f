#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "imc/msg/tbr_fish_tag.hpp"

namespace lutra::study {

/// An acoustic tag. Each protocol has numbers of its own, so R64K-40 and S256-40 are two fish.
struct Tag {
  std::string protocol;  ///< Such as "S256" or "A69-1602". Empty if only the number is known.
  std::uint32_t number = 0;

  /// Such as "S256-200", or "200" with no protocol.
  std::string name() const;

  /// Whether a user who wrote this means `heard`. A bare number means that number of any protocol.
  bool means(const Tag& heard) const {
    return number == heard.number && (protocol.empty() || protocol == heard.protocol);
  }

  friend bool operator==(const Tag&, const Tag&) = default;
};

/// The tag that the text names, as "S256-200", "A69-1602-15266" or "200", in either case of letters.
std::optional<Tag> to_tag(std::string_view text);

/// The same. @throws InputError if the text names none.
Tag parse_tag(std::string_view text);

/// The same, for a tag that the boats' hydrophones are to hear. @throws InputError also if they cannot.
Tag parse_thelma_tag(std::string_view text);

/// The tag that a boat's hydrophone heard.
Tag tag_of(const imc::TBRFishTag& detection);

}  // namespace lutra::study
