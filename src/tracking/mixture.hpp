#pragma once

#include "tracking/hypothesis.hpp"

/// @file Splitting, reducing and summarising a Gaussian mixture.

namespace lutra::tracking {

/// A hypothesis that is lighter than the heaviest by more than this is dropped.
inline constexpr double least_kept_log_weight = -11;

/// Makes the weights sum to one, and puts the heaviest first.
void normalise(Mixture& mixture);

/// Reduces the mixture to at most `most` hypotheses, and normalises it. It goes from the heaviest to the lightest. Each
/// is merged into a kept one with the same modes that is near it by Mahalanobis distance, preserving their joint mean
/// and covariance; otherwise it is kept, if there is room.
void reduce(Mixture& mixture, std::size_t most);

/// Adds the hypothesis to `pieces`. If it is wide compared with its range from `receiver_m`, a linearised range would
/// be wrong across it. It is then split along its longest axis into three narrower Gaussians with the same joint mean
/// and covariance, and those again if needed.
void split_into(const Hypothesis& hypothesis, NorthEast receiver_m, Mixture& pieces);

/// What bad clocks and multipath add to a fix's sigma. The filter treats them as noise that averages out, which they do
/// not.
struct ClockTrouble {
  double sigma_m = 0;
  bool is_short_of_clocks = false;  ///< Fewer than three good clocks. Sigma then covers unlikely hypotheses too.
};

/// Sets the place, velocity and sigma. The place is the geometric median, which lies on the likelier of two mirror
/// solutions, where the mean would lie between them. The mixture must be normalised.
void summarise(const Mixture& mixture, const Settings& settings, const ClockTrouble& trouble, Fix& fix);

/// Widens sigma until three times it reaches a distant solution that fits the ping as well, even an unlikely one. This
/// is for moorings. They never move to rule a mirror out, so its weight is little more than the first guess, and a
/// wrong choice would last for the whole track.
void allow_for_mirror(const Mixture& mixture, Fix& fix);

}  // namespace lutra::tracking
