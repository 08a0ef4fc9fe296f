#pragma once

#include "study/headings.hpp"

/// @file Tells the format of a table of detections from its headings.

namespace lutra::study {

/// Which column holds what.
struct DetectionLayout {
  enum class Format : std::uint8_t { plain, vue, fathom, comport, actel, glatos, otn };

  Format format = Format::plain;
  std::size_t width = 0;

  /// Fathom's rows are of many types. Only those whose first cell has this heading_word() have these columns.
  std::string record_type;

  Heading time;
  std::optional<int> offset_s;  ///< From UTC, of a time that names none. Empty if that is local time.
  Heading zone;
  Heading unix_time;
  Heading millisecond;

  Heading receiver;
  Heading model;
  Heading serial;
  Heading platform;
  Heading station;
  PlaceColumns degrees;  ///< Not of a plain table, which may have either kind of place.
  Heading receiver_depth;
  Heading clock_error;
  Heading under_way;

  Heading tag;  ///< Its whole id, or only its number.
  Heading protocol;
  Heading frequency;
  Heading data;
  Heading value;
  Heading unit;
  Heading tag_depth;
  Heading snr;
  Heading signal;
  Heading noise;

  /// Such as "VUE".
  std::string_view name() const;
};

/// Empty if the headings are those of no table of detections.
std::optional<DetectionLayout> recognise(const Headings& headings);

/// Whether it is one of the lines that a Fathom file starts with, which it has even without detections.
bool starts_fathom_file(const Names& cells);

/// Whether it is a line of a Fathom file whose first column has been moved.
bool has_moved_record_types(const Names& cells);

}  // namespace lutra::study
