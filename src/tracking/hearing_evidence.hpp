#pragma once

#include <array>

#include "base/bytes.hpp"
#include "tracking/hearing_trials.hpp"

/// @file The likelihood of each hearing range, on a grid over its logarithm.

namespace lutra::tracking {

/// A weight for each range from 20 to 3000 m. Only the ratios count.
class RangeWeights {
public:
  static constexpr std::size_t size = 41;
  static constexpr double least_m = 20;
  static constexpr double most_m = 3000;

  /// All are equal.
  RangeWeights() { values.fill(1); }

  /// A log-normal belief.
  static RangeWeights about(double range_m, double doubt);

  /// The range at a place on the grid.
  static double range_m(double index);

  /// One byte for each weight: how far it lies under the greatest, in sixteenths of a natural logarithm.
  Bytes encode() const;

  /// Empty if there are not as many bytes as weights.
  static std::optional<RangeWeights> decode(const Bytes& bytes);

  /// The weights after the logarithm of the range has changed by `shift`, give or take `deviation`.
  RangeWeights moved(double shift, double deviation) const;

  /// The weights if there is that chance that they say nothing.
  RangeWeights doubted(double chance) const;

  /// The range under which that share of the weight lies.
  double quantile_m(double share) const;

  RangeWeights& operator*=(const RangeWeights& other);

  std::array<double, size> values{};
};

/// What one boat's own trials say of its range.
///
/// Two more unknowns are learnt beside it, so that neither is taken for a short range. One is what the propellers cost.
/// The other is the share of pings heard at close range, which collisions and bubbles lower, and which is next to none
/// if the receiver is broken.
class HearingEvidence {
public:
  HearingEvidence();

  /// @param scale the range at the time of the trial, as a multiple of the one that is learnt.
  void add(const HearingTrial& trial, double scale = 1);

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
