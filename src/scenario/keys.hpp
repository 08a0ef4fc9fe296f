#pragma once

#include <algorithm>
#include <optional>

#include "base/error.hpp"
#include "base/geodesy.hpp"
#include "config/config.hpp"
#include "config/value.hpp"

namespace lutra::scenario {

/// @throws InputError unless it is a number from `low` to `high`.
inline double parse_number(const std::string& text, double low, double high) {
  const auto value = parse_value<double>(text);
  if (value < low || value > high) throw InputError{"{} is not from {} to {}", value, low, high};
  return value;
}

/// Takes the numbers in pairs, as metres north and east.
inline std::vector<NorthEast> to_points(const Numbers& numbers) {
  std::vector<NorthEast> points_m;
  for (std::size_t i = 1; i < numbers.size(); i += 2) points_m.push_back({numbers[i - 1], numbers[i]});
  return points_m;
}

/// Returns `name`. @throws InputError unless it is among `vessels`.
inline std::string checked_vessel(const std::string& name, const Names& vessels) {
  if (!contains(vessels, name)) throw InputError{"there is no [Vessel {}]{}", name, suggestion(name, vessels)};
  return name;
}

/// Reads one section's keys, and refuses unknown ones, so that a misspelt key cannot silently leave out a fault.
class Keys {
public:
  explicit Keys(const Section* section) : section_{section} {}

  template <class Parse>
  auto read(const std::string& key, const Parse& parse) -> std::optional<decltype(parse(key))> {
    known_.push_back(key);
    const Setting* setting = section_ != nullptr ? section_->find(key) : nullptr;
    if (setting == nullptr || setting->value.empty()) return std::nullopt;
    return at_place(setting->place, key, [&] { return parse(setting->value); });
  }

  std::optional<double> number(const std::string& key, double low, double high) {
    return read(key, [&](const std::string& text) { return parse_number(text, low, high); });
  }

  void refuse_others() const {
    if (section_ == nullptr) return;
    for (const Setting& setting : section_->settings) {
      if (!contains(known_, setting.key))
        throw InputError{setting.place, "[{}] has no key '{}'{}", section_->name, setting.key,
                         suggestion(setting.key, known_)};
    }
  }

private:
  const Section* section_;
  Names known_;
};

/// Splits "Vessel ntnu-otter-01" into "Vessel" and "ntnu-otter-01".
inline std::pair<std::string, std::string> first_word_and_rest(std::string_view text) {
  const std::size_t end = std::min(text.find_first_of(" \t"), text.size());
  return {std::string{text.substr(0, end)}, std::string{trim(text.substr(end))}};
}

}  // namespace lutra::scenario
