#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/geodesy.hpp"

/// @file Places one ping by itself, for the survey. Tracks are made by the estimator.

namespace lutra::tracking::moorings {

/// One arrival of a ping.
struct Ranging {
  NorthEast place_m;
  double below_m = 0;  ///< How far the tag is below the receiver.
  double time_m = 0;   ///< When it arrived, times the nominal speed of sound.
  double sigma_m = 0;
  std::size_t clock = 0;  ///< Rangings with different clocks have different times of sending. They count from zero.

  double range_m(NorthEast tag_m) const {
    return std::sqrt(dot(tag_m - place_m, tag_m - place_m) + below_m * below_m + 1e-6);
  }
};

struct Located {
  NorthEast place_m;
  std::vector<double> sent_m;  ///< By clock.
  double log_likelihood = 0;
};

/// How far from the middle of its receivers a fish is thought to be.
inline constexpr double fish_spread_m = 300;

/// Searches from several starts, with ever less tolerance for echoes.
/// @param slowness the nominal speed of sound over the true one.
/// @param known_m the tag's place, if only the time of sending is wanted.
Located locate(std::span<const Ranging> rangings, double slowness, std::optional<NorthEast> known_m);

/// Improves an earlier result, once the rangings have changed a little.
Located relocate(std::span<const Ranging> rangings, double slowness, bool is_known, Located located);

}  // namespace lutra::tracking::moorings
