#include "safety/limit_detectors.hpp"

#include "base/error.hpp"
#include "config/value.hpp"
#include "health/pattern.hpp"

namespace lutra::safety {

std::pair<std::string, std::string> split_at_colon(const std::string& item) {
  const std::size_t colon = item.rfind(':');
  if (colon == std::string::npos) throw InputError{"'{}' lacks its colon", item};
  return {std::string{trim(item.substr(0, colon))}, std::string{trim(item.substr(colon + 1))}};
}

void check_limits(const Names& items) {
  for (const std::string& item : items) parse_value<double>(split_at_colon(item).second);
}

std::optional<Trouble> find_low_voltage(const Levels& volts, const std::string& pattern, double least_v,
                                        bool is_tripped) {
  // A bay without a pack reads about nothing.
  constexpr double absent_v = 5;
  constexpr double rebound_v = 1.5;
  std::optional<Trouble> trouble;
  for (const auto& [label, value] : volts) {
    if (!(value > absent_v && value < least_v + (is_tripped ? rebound_v : 0)) || !health::matches(pattern, label))
      continue;
    trouble = {fmt::format("{} has {:.1f} V", label, value), value < least_v};
    if (trouble->blocks_plans) break;
  }
  return trouble;
}

std::optional<Trouble> find_heat(const Levels& degrees, const Names& limits, bool is_tripped) {
  constexpr double cooling_c = 3;
  for (const std::string& item : limits) {
    const auto [pattern, limit] = split_at_colon(item);
    const double most_c = parse_value<double>(limit) - (is_tripped ? cooling_c : 0);
    for (const auto& [label, value] : degrees) {
      if (value > most_c && health::matches(pattern, label))
        return Trouble{fmt::format("{} is at {:.0f} °C", label, value)};
    }
  }
  return std::nullopt;
}

}  // namespace lutra::safety
