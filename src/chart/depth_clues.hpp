#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/text.hpp"

/// @file What a source says of its depths: their unit, whether they count up or down, and from what.

namespace lutra::chart {

/// The words and numbers of a name or a line, in lower case. "DepthFt", "depth_ft" and "Depth (ft)" give the same.
Names words_of(std::string_view text);

/// The metres in a unit such as "ft" or "fathoms", given in lower case.
std::optional<double> length_unit_m(std::string_view word);

/// What a column's name says that its values are.
enum class Vertical { depth, height, either };

/// Empty if the name is none of a depth, a height or a third coordinate.
std::optional<Vertical> vertical_named_by(std::string_view name);

/// What the user says of a source's depths. It overrules the source.
struct GivenScale {
  std::optional<int> sign;  ///< 1 for depths, -1 for heights.
  std::optional<double> unit_m;
};

/// Works out the unit and sign of a source's depths from its names and comments. In doubt it refuses, and does not
/// guess.
class DepthClues {
public:
  /// The name of the column or field that holds the values.
  void add_name(std::string_view name);

  /// A title or a comment, such as "Soundings in feet".
  void add_remark(std::string_view text);

  /// A word that is the values' unit, if it is a unit at all.
  void add_unit(std::string_view word);

  /// Other text, such as a file's or projection's name. If it mentions feet or heights, the user must confirm the
  /// scale.
  void add_hint(std::string_view text);

  /// What to multiply `values` by for metres of depth.
  /// @param rule such as "survey=survey", and `field` such as "z", are for the flag that an error suggests.
  /// @throws InputError with the cause of any doubt.
  double scale(std::span<const double> values, const GivenScale& given, const std::string& rule,
               const std::string& field) const;

private:
  void state_unit(double unit_m, std::string_view source);
  void note_datum(const Names& words, std::string_view source);
  std::string doubt_of_unit() const;
  std::string doubt_of_sign(std::span<const double> values) const;

  std::string name_;
  Vertical vertical_ = Vertical::either;
  std::optional<double> unit_m_;
  bool names_chart_datum_ = false;

  // Each holds the text that gave the clue, for error messages; or is empty.
  std::string unit_source_;
  std::string other_unit_source_;
  std::string unit_hint_;
  std::string height_hint_;
  std::string land_datum_source_;
};

}  // namespace lutra::chart
