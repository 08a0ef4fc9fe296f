#include "devices/fields.hpp"

#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::devices {

Fields::Fields(std::string_view text) {
  for (std::size_t comma = 0; comma != std::string_view::npos; text.remove_prefix(comma + 1)) {
    comma = text.find(',');
    fields_.push_back(text.substr(0, comma));
  }
}

Fields Fields::of_nmea(std::string_view sentence) {
  const std::size_t star = sentence.find('*');
  // Feeds and recorders append text of their own after the checksum.
  const std::string_view digits = star == std::string_view::npos ? "" : sentence.substr(star + 1, 2);
  unsigned stated = 0;
  if (digits.size() != 2 || std::from_chars(digits.begin(), digits.end(), stated, 16).ptr != digits.end())
    throw InputError{"it has no checksum"};
  const std::string_view body = sentence.substr(1, star - 1);
  unsigned sum = 0;
  for (const char letter : body) {
    if (letter < ' ' || letter > '~') throw InputError{"it holds bytes that are not text"};
    sum ^= static_cast<unsigned>(letter);
  }
  if (sum != stated) throw InputError{"its checksum is wrong"};
  return Fields{body};
}

void Fields::require(std::size_t count) const {
  if (size() < count) throw InputError{"it has {} fields, not {}", size(), count};
}

std::optional<double> Fields::number(std::size_t index, double low, double high) const {
  if (text(index).empty()) return std::nullopt;
  const auto value = to_number(text(index));
  if (!value || *value < low || *value > high)
    throw InputError{"field {} is not a number from {} to {}", index, low, high};
  return value;
}

std::uint32_t Fields::whole(std::size_t index, std::uint32_t high) const {
  const std::string_view digits = text(index);
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc{} || end != digits.data() + digits.size() || value > high)
    throw InputError{"field {} is not a whole number up to {}", index, high};
  return value;
}

}  // namespace lutra::devices
