#include "config/value.hpp"

#include <charconv>

#include "base/error.hpp"

namespace lutra {
namespace {

void parse(std::string_view text, bool& value) {
  const std::string word = to_lower(text);
  value = word == "true" || word == "1";
  if (!value && word != "false" && word != "0") throw InputError{"'{}' is neither true nor false", text};
}

void parse(std::string_view text, int& value) {
  std::string_view digits = text;
  const bool negative = digits.starts_with('-');
  if (negative || digits.starts_with('+')) digits.remove_prefix(1);
  const bool hex = digits.starts_with("0x") || digits.starts_with("0X");
  const int base = hex ? 16 : digits.starts_with('0') ? 8 : 10;
  if (hex) digits.remove_prefix(2);
  if (const std::size_t point = digits.find('.'); !hex && point != std::string_view::npos) {
    // Consoles write whole numbers as "10.0".
    if (digits.find_first_not_of('0', point + 1) == std::string_view::npos) digits = digits.substr(0, point);
  }
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error == std::errc::result_out_of_range) throw InputError{"'{}' is too large", text};
  if (error != std::errc{} || end != digits.data() + digits.size() || value < 0) {
    throw InputError{"'{}' is not a whole number{}", text, base == 8 ? " (a leading 0 means octal)" : ""};
  }
  if (negative) value = -value;
}

void parse(std::string_view text, double& value) {
  const auto number = to_number(text);
  if (!number) {
    const bool has_comma = text.find(',') != std::string_view::npos;
    throw InputError{"'{}' is not a number{}", text, has_comma ? "; write decimals with a point" : ""};
  }
  value = *number;
}

void parse(std::string_view text, std::string& value) { value = text; }

template <class T>
void parse(std::string_view text, std::vector<T>& values) {
  for (const std::string& item : split(text)) parse(item, values.emplace_back());
}

}  // namespace

template <class T>
T parse_value(std::string_view text) {
  T value{};
  parse(trim(text), value);
  return value;
}

template <class T>
std::string format_value(const T& value) {
  if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
    return fmt::format("{}", value);
  } else {
    return fmt::format("{}", fmt::join(value, ", "));
  }
}

template bool parse_value(std::string_view);
template int parse_value(std::string_view);
template double parse_value(std::string_view);
template std::string parse_value(std::string_view);
template Integers parse_value(std::string_view);
template Numbers parse_value(std::string_view);
template Names parse_value(std::string_view);
template std::string format_value(const bool&);
template std::string format_value(const int&);
template std::string format_value(const double&);
template std::string format_value(const std::string&);
template std::string format_value(const Integers&);
template std::string format_value(const Numbers&);
template std::string format_value(const Names&);

Position parse_position(std::string_view text) {
  Numbers numbers;
  for (const std::string& word : split(text, ", \t()")) numbers.push_back(to_number(word).value_or(HUGE_VAL));
  if (numbers.size() != 2 || std::abs(numbers[0]) > 90 || std::abs(numbers[1]) > 180) {
    throw InputError{"'{}' is not a position: write LAT,LON in degrees, such as 63.44,10.36", text};
  }
  return Position::from_degrees(numbers[0], numbers[1]);
}

}  // namespace lutra
