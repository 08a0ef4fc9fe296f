#pragma once

#include <deque>

#include "base/time.hpp"
#include "scenario/score.hpp"
#include "scenario/stored_detections.hpp"

namespace lutra::scenario {

/// Every detection that has reached one computer's port, to be looked for on the disks.
class DetectionLedger {
public:
  /// The time that a detection has to get to a disk.
  static constexpr Duration grace = 1s;

  struct Entry {
    DetectionKey key;
    Duration delivered_at{};
    bool was_cut_off = false;  ///< The power went within the grace.
  };

  void add(const DetectionKey& key, Duration now) { entries_.push_back({key, now}); }

  void cut_power(Duration now) {
    for (auto entry = entries_.rbegin(); entry != entries_.rend() && now - entry->delivered_at < grace; ++entry)
      entry->was_cut_off = true;
  }

  /// In the order of their delivery, less those that have been struck off.
  const std::deque<Entry>& entries() const { return entries_; }

  void strike_off(const StoredDetections& disk) {
    std::erase_if(entries_, [&](const Entry& entry) { return disk.has(entry.key); });
  }

  /// Counts those that have not been struck off.
  Figures figures() const {
    const auto cut_off = static_cast<double>(std::ranges::count(entries_, true, &Entry::was_cut_off));
    return {{"detections_lost", static_cast<double>(entries_.size()) - cut_off}, {"detections_cut_off", cut_off}};
  }

private:
  std::deque<Entry> entries_;
};

}  // namespace lutra::scenario
