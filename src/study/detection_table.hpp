#pragma once

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <vector>

#include "base/for_each.hpp"
#include "base/text.hpp"
#include "study/receiver.hpp"

/// @file Detections from any source, compact enough for millions.

namespace lutra::study {

/// Told what is being done, and the share of it that is done. It may throw to cancel the work.
using Progress = std::function<void(std::string_view work, double share)>;

/// The most detections that are read at once.
inline constexpr std::size_t max_detections = 20'000'000;

/// The cause and the remedy, for more detections than `most`.
std::string too_many_arrivals(std::size_t most);

/// One receiver hearing one ping. A number that is not known is NaN, and names are indices into the table's lists.
struct DetectionRow {
  double time_s = 0;  ///< By the receiver's clock.

  /// Where the receiver was: degrees of latitude and longitude, or y and x if the table is in metres.
  double north = NAN;
  double east = NAN;

  double clock_error_s = 0;  ///< The bound that a boat reported. Infinite if the time is only a guess.
  std::uint32_t tag = 0;
  std::uint32_t receiver = 0;
  std::uint32_t station = 0;  ///< In `labels`.
  std::uint32_t unit = 0;     ///< Of `value`, in `labels`.
  std::uint32_t part = 0;     ///< The rows that came under one header share it, as do all those from logs.
  float data = NAN;           ///< The count that the tag sent.
  float value = NAN;          ///< The sensor's value, if the file had converted the count.
  float snr_db = NAN;
  float tag_depth_m = NAN;
  float receiver_depth_m = NAN;
  std::uint16_t frequency_khz = 0;
  std::uint8_t decimals = 6;   ///< How many the source gave for the seconds, up to 6.
  bool has_own_place = false;  ///< A boat's or a plain table's place, which the table of receivers does not replace.
  bool is_under_way = false;   ///< Whether the boat ran its propellers.

  bool is_placed() const { return std::isfinite(north + east); }
};

/// A file that was read, or the logs under a path.
struct DetectionSource {
  std::filesystem::path path;
  std::string format;          ///< Such as "VUE" or "Lutra's logs".
  std::size_t detections = 0;  ///< Also those that another source has too.
  bool is_log = false;
  std::uint32_t first_part = 0;  ///< Its rows have the parts from this one up to the next source's.
};

struct DetectionTable {
  std::vector<DetectionRow> rows;
  Names tags;  ///< Such as "S256-200" or "trout 4". Empty if the files name none, and then every row has the tag 0.
  std::vector<Receiver> receivers;
  Names labels{""};  ///< Stations and units. The first stands for none.
  bool is_in_metres = false;
  std::uint32_t parts = 0;
  std::vector<DetectionSource> sources;
  Names warnings;
};

/// Gives each name an index into a list, in the order that they come.
class NameIndex {
public:
  explicit NameIndex(Names& names) : names_{names} {
    for (const std::string& name : names) indices_.try_emplace(name, indices_.size());
  }

  std::uint32_t operator[](std::string_view name) {
    const auto found = indices_.find(name);
    if (found != indices_.end()) return found->second;
    names_.emplace_back(name);
    return indices_.emplace(name, names_.size() - 1).first->second;
  }

private:
  Names& names_;
  std::map<std::string, std::uint32_t, std::less<>> indices_;
};

/// Leaves each detection once, with all that its copies tell, and in order of time. Each tag and receiver is left
/// with one spelling. detection_merge.cpp has the rules.
/// @throws InputError if detections are there twice with other times.
void merge_copies(DetectionTable& table, const ForEach& for_each);

/// Such as "A, B, C and 12 more", for a message.
std::string list_a_few(const Names& names);

}  // namespace lutra::study
