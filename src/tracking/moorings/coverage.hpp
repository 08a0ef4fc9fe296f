#pragma once

#include "tracking/moorings/survey.hpp"
#include "tracking/sync_result.hpp"

/// @file Decides which arrivals have a time that can be used, and why the others have none.

namespace lutra::tracking::moorings {

class Coverage {
public:
  /// @param is_ambiguous that of SyncPings. The arrivals still have their raw times.
  Coverage(std::span<const Arrival> arrivals, const Array& array, const Survey& survey,
           std::span<const Sighting> sightings, const std::vector<bool>& is_ambiguous);

  /// Null if the arrival can be used.
  const char* cause(std::size_t arrival) const { return causes_[arrival]; }

  /// The groups that are used, the largest first.
  const std::vector<std::size_t>& groups() const { return kept_groups_; }

  /// Fills each receiver's `left_out`, once the arrivals are on the track's clock.
  void list_left_out(std::vector<ReceiverFit>& fits) const;

private:
  void choose_groups();
  void find_misfits(std::span<const Sighting> sightings);
  const char* cause_of(const Arrival& arrival, bool hears_sync, bool is_ambiguous) const;
  void part_untied_from_boats();

  std::span<const Arrival> arrivals_;
  const Array& array_;
  const Survey& survey_;
  std::vector<std::size_t> kept_groups_;
  std::vector<const char*> group_causes_;
  std::vector<std::size_t> group_sizes_;   // How many moorings each has.
  std::vector<std::vector<Cut>> misfits_;  // By receiver.
  std::vector<const char*> causes_;
};

}  // namespace lutra::tracking::moorings
