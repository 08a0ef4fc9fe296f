#include "scenario/promises/disk_judge.hpp"

#include <fmt/format.h>

namespace lutra::scenario {

DiskJudge::DiskJudge(SimulatedVessel& vessel, Rulings& rulings)
    : vessel_{vessel}, rulings_{rulings}, disk_{vessel.disk()} {}

void DiskJudge::judge(Duration now) {
  if (vessel_.is_disk_full()) excused_until_ = now;
  const auto& entries = vessel_.ledger().entries();
  for (; judged_ < entries.size() && now >= entries[judged_].delivered_at + DetectionLedger::grace; ++judged_) {
    const DetectionLedger::Entry& entry = entries[judged_];
    if (entry.was_cut_off) continue;
    if (entry.delivered_at <= excused_until_) {
      rulings_.add({Promise::kept, false, to_seconds(now), vessel_.name(), "hears a tag while its disk is full"});
    } else if (!is_stored(entry.key)) {
      rulings_.add({Promise::kept, true, to_seconds(now), vessel_.name(),
                    fmt::format("has not stored the detection of tag {} that came at {:.1f} s", entry.key.tag,
                                to_seconds(entry.delivered_at))});
    }
  }
}

bool DiskJudge::is_stored(const DetectionKey& key) {
  if (!disk_.has(key)) disk_.read_logs();
  if (!disk_.has(key)) disk_.read_spool();
  return disk_.has(key);
}

}  // namespace lutra::scenario
