#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/text.hpp"

/// @file Which column of a tag sheet holds what, by its heading.

namespace lutra::study::sheet {

enum class Field {
  tag,
  protocol,
  frequency,
  interval,
  shortest,
  longest,
  list,
  quantity,
  type,  ///< The sensor in some makers' lists, and the tag's model in others.
  unit,
  slope,
  depth_slope,
  intercept,
  name,
  species,
  release_date,
  release_clock,
  release_site,
  latitude,
  longitude,
};

struct Column {
  std::size_t index = 0;
  std::string heading;
  double unit_s = 1;  ///< For an interval whose heading has a unit.
  std::string unit;   ///< The letters and digits of the heading's unit.
};

class Columns {
public:
  Columns() = default;

  /// Ignores the headings that it does not know.
  explicit Columns(const Names& headings);

  /// The columns that may hold that field, the likeliest first.
  const std::vector<Column>& of(Field field) const;

  /// Whether it ignores any heading.
  bool has_others() const { return has_others_; }

  /// @throws InputError if two columns that are read have the same heading.
  void refuse_twins() const;

private:
  std::map<Field, std::vector<Column>> columns_;
  bool has_others_ = false;
};

}  // namespace lutra::study::sheet
