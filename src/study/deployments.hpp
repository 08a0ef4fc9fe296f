#pragma once

#include <filesystem>

#include "study/detection_table.hpp"
#include "study/headings.hpp"
#include "study/time_column.hpp"

/// @file The table of receivers: where each was moored, and when.

namespace lutra::study {

/// One receiver at one place.
struct Deployment {
  Receiver receiver;
  std::string station;
  double north = NAN;  ///< As in DetectionRow.
  double east = NAN;
  double depth_m = NAN;
  std::string sync_tag;  ///< The tag that hangs there. A bare number means any protocol's.
  double from_s = -HUGE_VAL;
  double to_s = HUGE_VAL;
  Place listed_at;
};

class Deployments {
public:
  Deployments() = default;

  /// Reads a plain table of receivers, GLATOS's or OTN's, or actel's `deployments.csv` with its `spatial.csv`.
  /// @param is_in_metres the kind of places that other files have, if any. It is set if it is empty.
  /// @param on_header told of each file's header.
  /// @throws InputError with the file, line and cause.
  Deployments(const std::vector<std::filesystem::path>& files, const Renamings& renamings, const TimeHints& hints,
              std::optional<bool>& is_in_metres, const std::function<void(const Headings&)>& on_header = {});

  const std::vector<Deployment>& all() const { return all_; }
  bool empty() const { return all_.empty(); }
  bool uses_given_zone() const { return uses_given_zone_; }

  /// That receiver's deployments, in order of time. A boat has none.
  /// @throws InputError if a bare number may be either of two receivers.
  std::vector<const Deployment*> of(const Receiver& receiver) const;

  /// The one among a receiver's deployments that holds at that time, or null.
  static const Deployment* at(const std::vector<const Deployment*>& own, double time_s);

  /// Gives the rows their receivers' places, depths and stations, and warns of rows that no deployment covers.
  void place(DetectionTable& table) const;

private:
  void check_overlaps() const;

  std::vector<Deployment> all_;
  std::map<std::string, std::vector<std::size_t>> by_key_;
  bool uses_given_zone_ = false;
};

}  // namespace lutra::study
