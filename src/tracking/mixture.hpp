#pragma once

#include "tracking/hypothesis.hpp"

/// @file Keeping a sum of Gaussians fine enough and small enough, and telling what it says.

namespace lutra::tracking {

/// Makes the weights sum to one, and puts the heaviest first.
void normalise(Mixture& mixture);

/// Merges what is alike, drops what is unlikely, keeps at most so many, and normalises.
void reduce(Mixture& mixture, std::size_t most);

/// Adds the hypothesis to `pieces`, cut up if it is so wide that the range from `receiver_m` curves within it.
void add_in_pieces(const Hypothesis& hypothesis, NorthEast receiver_m, Mixture& pieces);

/// What bad clocks add to a fix's sigma. The filter takes a clock's error for noise that averages out, but it lasts.
struct ClockTrouble {
  double sigma_m = 0;
  bool is_short_of_clocks = false;  ///< Fewer than three good ones are left. Unlikely hypotheses then count too.
};

/// Sets the place, velocity and sigma. The place is the one with the least expected miss, so that it lies on the
/// likelier of two mirror solutions, not between them. The mixture must be normalised.
void summarise(const Mixture& mixture, const Settings& settings, const ClockTrouble& trouble, Fix& fix);

}  // namespace lutra::tracking
