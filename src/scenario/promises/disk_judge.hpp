#pragma once

#include "scenario/participant.hpp"
#include "scenario/promises/rulings.hpp"

namespace lutra::scenario {

/// Holds one vessel to the promise `kept`: a second after each detection, it looks at the vessel's disk.
class DiskJudge {
public:
  DiskJudge(Participant& vessel, Rulings& rulings);

  /// Call it several times a second.
  void judge(Duration now);

private:
  bool is_stored(const DetectionKey& key);

  Participant& vessel_;
  Rulings& rulings_;
  StoredDetections disk_;
  std::size_t judged_ = 0;
  Duration excused_until_ = Duration::min();
};

}  // namespace lutra::scenario
