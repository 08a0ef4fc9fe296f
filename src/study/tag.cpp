#include "study/tag.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::study {
namespace {

auto thelma_protocols() { return imc::TBRFishTag::message_type.field("trans_protocol")->values; }

Names thelma_protocol_names() {
  Names names;
  for (const imc::NamedValue& known : thelma_protocols()) names.emplace_back(known.name);
  return names;
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

// The protocol's name as its maker spells it. Innovasea's are A or H, the kilohertz and a code map, such as A69-1602.
std::optional<std::string> to_protocol(std::string_view text) {
  const std::string lower = to_lower(text);
  for (const imc::NamedValue& known : thelma_protocols()) {
    if (to_lower(known.name) == lower) return std::string{known.name};
  }
  const std::size_t dash = lower.find('-');
  if (dash == std::string::npos || (lower[0] != 'a' && lower[0] != 'h') || !is_digits(text.substr(1, dash - 1)) ||
      !is_digits(text.substr(dash + 1)))
    return std::nullopt;
  return (lower[0] == 'a' ? "A" : "H") + lower.substr(1);
}

}  // namespace

std::string Tag::name() const {
  return protocol.empty() ? std::to_string(number) : fmt::format("{}-{}", protocol, number);
}

std::optional<Tag> to_tag(std::string_view text) {
  const std::size_t dash = text.rfind('-');
  const bool is_bare = dash == std::string_view::npos;
  const auto protocol = is_bare ? std::string{} : to_protocol(trim(text.substr(0, dash)));
  const double number = to_number(trim(is_bare ? text : text.substr(dash + 1))).value_or(-1);
  if (!protocol || number < 0 || number > UINT32_MAX || number != std::floor(number)) return std::nullopt;
  return Tag{*protocol, static_cast<std::uint32_t>(number)};
}

Tag parse_tag(std::string_view text) {
  if (auto tag = to_tag(text)) return *std::move(tag);
  throw InputError{"'{}' is no tag, such as S256-200, A69-1602-15266 or 200", one_line(text)};
}

Tag parse_thelma_tag(std::string_view text) {
  Tag tag = parse_tag(text);
  if (const Names known = thelma_protocol_names(); !tag.protocol.empty() && !contains(known, tag.protocol))
    throw InputError{"the hydrophone cannot hear {}; its protocols are {}", tag.name(), join(known)};
  return tag;
}

Tag tag_of(const imc::TBRFishTag& detection) {
  for (const imc::NamedValue& known : thelma_protocols()) {
    if (static_cast<imc::TBRFishTag::TransProtocol>(known.value) == detection.trans_protocol)
      return {std::string{known.name}, detection.trans_id};
  }
  return {{}, detection.trans_id};
}

}  // namespace lutra::study
