#pragma once

#include "scenario/promises/rulings.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::scenario {

/// Checks the promise `kept` for one vessel: a second after each detection, it looks for it on the vessel's disk.
class DiskJudge {
public:
  DiskJudge(SimulatedVessel& vessel, Rulings& rulings);

  /// Call it several times a second.
  void judge(Duration now);

private:
  bool is_stored(const DetectionKey& key);

  SimulatedVessel& vessel_;
  Rulings& rulings_;
  StoredDetections disk_;
  std::size_t judged_ = 0;
  Duration excused_until_ = Duration::min();
};

}  // namespace lutra::scenario
