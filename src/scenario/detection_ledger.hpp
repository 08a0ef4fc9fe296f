#pragma once

#include <deque>

#include "base/time.hpp"
#include "scenario/score.hpp"
#include "scenario/stored_detections.hpp"

namespace lutra::scenario {

/// Lists every detection that reached one computer's port, so that a run can check that each got to a disk.
class DetectionLedger {
public:
  /// The time that a detection has to get to a disk.
  static constexpr Duration grace = 1s;

  struct Entry {
    DetectionKey key;
    Duration delivered_at{};
    bool was_cut_off = false;  ///< The power was cut before its grace time was over.
  };

  void add(const DetectionKey& key, Duration now) { entries_.push_back({key, now}); }

  void cut_power(Duration now) {
    for (auto entry = entries_.rbegin(); entry != entries_.rend() && now - entry->delivered_at < grace; ++entry)
      entry->was_cut_off = true;
  }

  /// The detections not yet found on a disk, in the order of delivery.
  const std::deque<Entry>& entries() const { return entries_; }

  void strike_off(const StoredDetections& disk) {
    std::erase_if(entries_, [&](const Entry& entry) { return disk.has(entry.key); });
  }

  /// Counts the detections that were found on no disk.
  Figures figures() const {
    const auto cut_off = static_cast<double>(std::ranges::count(entries_, true, &Entry::was_cut_off));
    return {{"detections_lost", static_cast<double>(entries_.size()) - cut_off}, {"detections_cut_off", cut_off}};
  }

private:
  std::deque<Entry> entries_;
};

}  // namespace lutra::scenario
