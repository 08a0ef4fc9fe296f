#pragma once

#include <unordered_map>

#include "study/detection_formats.hpp"
#include "study/detection_table.hpp"
#include "study/time_column.hpp"

/// @file From the cells under one header to rows of a DetectionTable.

namespace lutra::study {

/// The indices of a table's names, shared by all its files.
class DetectionNames {
public:
  explicit DetectionNames(DetectionTable& table) : tags{table.tags}, labels{table.labels}, table_{table} {}

  std::uint32_t index_of(const Receiver& receiver);

  NameIndex tags;
  NameIndex labels;

private:
  DetectionTable& table_;
  std::map<std::tuple<std::string, std::string, std::string, bool>, std::uint32_t> receivers_;
};

class DetectionRowReader {
public:
  DetectionRowReader(const std::string& file, DetectionLayout layout, PlaceColumns places, const TimeHints& hints,
                     DetectionTable& table, DetectionNames& names);

  const DetectionLayout& layout() const { return layout_; }
  bool has_places() const { return static_cast<bool>(places_); }
  bool uses_given_zone() const { return times_.uses_given_zone(); }

  /// What a row says by itself. It refers to the row's cells.
  struct Parsed {
    DetectionRow row;
    std::optional<WrittenTime> time;  ///< If it is still to be added to the row's.
    std::string_view station;
    std::string_view unit;
    bool has_receiver = false;  ///< Whether it was known already, so that the row has its index.
    bool has_tag = false;
  };

  /// Changes nothing, so several threads may call it at once. @throws InputError
  Parsed parse(const Cells& cells) const;

  /// Adds a row to the table. Its time may be wrong until finish(). @throws InputError
  void add(const Cells& cells, Parsed parsed);

  /// The header came again, so the rows that follow are of another export.
  void start_part(std::uint32_t part) { part_ = part; }

  /// @throws InputError
  void finish();

private:
  struct KnownTag {
    std::uint32_t index = 0;
    std::uint16_t frequency_khz = 0;
  };

  void write_receiver_key(const Cells& cells, std::string& key) const;
  void write_tag_key(const Cells& cells, std::string& key) const;
  std::uint32_t receiver_in(const Cells& cells);
  KnownTag tag_in(const Cells& cells);
  void read_time(const Cells& cells, Parsed& parsed) const;
  WrittenTime read_date(const Cells& cells) const;
  bool read_unix_time(const Cells& cells, DetectionRow& row) const;
  void read_sensor(const Cells& cells, Parsed& parsed) const;
  double optional_number(const Cells& cells, const Heading& heading, double low, double high) const;

  std::string file_;
  DetectionLayout layout_;
  PlaceColumns places_;
  DetectionTable& table_;
  DetectionNames& names_;
  TimeColumn times_;
  std::uint32_t part_;
  bool has_seconds_ = false;
  int first_bare_date_line_ = 0;

  // By their cells as they are written, so that each spelling is parsed once.
  std::string key_;
  std::unordered_map<std::string, std::uint32_t> receivers_;
  std::unordered_map<std::string, KnownTag> tags_;
};

}  // namespace lutra::study
