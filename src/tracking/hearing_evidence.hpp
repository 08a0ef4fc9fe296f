#pragma once

#include <vector>

#include "tracking/range_weights.hpp"

namespace lutra::tracking {

/// The values of HearingModel::thrust_loss that are tried.
inline constexpr std::array thrust_losses{0.5, 0.75, 1.0, 1.25, 1.5};

/// For each of those and each range, the chance that a ping is within hearing.
using HearingChances = std::array<RangeWeights, thrust_losses.size()>;

/// What one boat's own trials say of its range.
///
/// Two more unknowns are learnt beside it, so that neither is taken for a short range. One is what the propellers cost.
/// The other is the share of pings heard at close range, which collisions and bubbles lower, and which is next to none
/// if the receiver is broken.
class HearingEvidence {
public:
  HearingEvidence();

  /// One ping. @param weight under 1 where it shares its unknowns with the pings before it.
  void add(const HearingChances& chances, bool was_heard, double weight);

  /// Lets time pass. @param deviation how much the logarithm of the range may have changed, beyond the usual.
  void age(double seconds, double deviation = 0);

  /// How the weights of any boat fade in that time.
  static RangeWeights aged(const RangeWeights& weights, double seconds);

  RangeWeights ranges() const;

  /// As in HearingModel. @param others all else that is known of the range.
  double thrust_loss(const RangeWeights& others) const;

private:
  struct Layer {
    std::size_t loss = 0;  // An index into the losses that are tried.
    double ceiling = 1;
    double prior = 0;
    RangeWeights likelihood;
  };

  void normalise();

  std::vector<Layer> layers_;
};

}  // namespace lutra::tracking
