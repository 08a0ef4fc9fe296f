#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lutra {

using Names = std::vector<std::string>;

/// Without the white space at either end.
std::string_view trim(std::string_view text);

/// The trimmed pieces between any of the separators, leaving out empty ones.
Names split(std::string_view text, std::string_view separators = ",");

std::string join(std::span<const std::string> pieces, std::string_view separator = ", ");

/// Changes ASCII letters only.
std::string to_lower(std::string_view text);

bool contains(std::span<const std::string> names, std::string_view name);

/// The whole text as a finite decimal number, if it is one.
std::optional<double> to_number(std::string_view text);

/// Reads IMC's "name=value;name=value".
std::map<std::string, std::string> parse_tuples(std::string_view text);

/// "; did you mean 'X'?" for the nearest of `known`, or nothing if none is near.
std::string suggestion(std::string_view name, std::span<const std::string> known);

/// Safe to place between tags or in a quoted attribute, in XML and HTML.
std::string escape_markup(std::string_view text);

/// With a space for each control character, so that others' text cannot forge a line or steer a terminal.
std::string one_line(std::string_view text);

/// A device's bytes as one line of ASCII, so that noise does not spoil the UTF-8 that it is quoted in.
std::string printable(std::string_view bytes);

}  // namespace lutra
