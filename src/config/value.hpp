#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/geodesy.hpp"
#include "base/text.hpp"

namespace lutra {

using Numbers = std::vector<double>;
using Integers = std::vector<int>;

/// Reads an .ini value as a bool, int, double, std::string, or a list of the last three.
/// @throws InputError with the cause but no place.
template <class T>
T parse_value(std::string_view text);

/// The reverse of parse_value().
template <class T>
std::string format_value(const T& value);

/// Reads "LAT,LON" in degrees. @throws InputError
Position parse_position(std::string_view text);

}  // namespace lutra
