#pragma once

#include <map>

#include "imc/message.hpp"
#include "tracking/ambient_noise.hpp"
#include "tracking/hearing.hpp"
#include "tracking/hearing_trials.hpp"

namespace lutra::tracking {

/// Learns how far one boat hears, from its trials, its receiver's noise and the other boats' evidence. Times are Unix
/// times. docs/developer/algorithms.md explains the method.
class HearingLearner {
public:
  /// The belief before anything is learnt, and again once all is forgotten.
  double initial_range_m = HearingModel{}.quiet_range_m;

  /// Give it the detections, estimates and forecasts.
  HearingTrials trials;

  /// Call it about once a second, while the receiver is known to work. @param rpm of the faster propeller.
  void listen(double time_s, Position boat, double rpm);

  /// The mean noise in a sensor sentence.
  void hear_noise(double time_s, int level);

  /// Another boat's report, which replaces its last.
  void hear(const imc::HearingRange& report, imc::SystemId boat, double time_s);

  /// Takes the new trials in, forgets, and returns what is known now.
  imc::HearingRange update(double time_s);

private:
  struct Mate {
    RangeWeights evidence;
    double noise = 0;
    double heard_s = 0;
  };

  RangeWeights mates_evidence(double time_s) const;
  double noise_shift() const;

  // The range that it would have at the first noise that was measured.
  HearingEvidence own_;
  std::optional<double> updated_s_;
  std::map<imc::SystemId, Mate> mates_;

  AmbientNoise noise_;
  double doubted_change_db_ = 0;  // The doubt allows for the noise's change so far.
};

}  // namespace lutra::tracking
