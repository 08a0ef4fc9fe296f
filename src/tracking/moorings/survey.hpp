#pragma once

#include "tracking/moorings/clock_fit.hpp"
#include "tracking/moorings/ties.hpp"

/// @file Fits what the clocks leave open: the moorings' places, the mean speed of sound, and the ties to UTC.

namespace lutra::tracking::moorings {

/// No ping is heard at two places that are further apart.
inline constexpr double earshot_m = 2000;

/// The whole model of an array. With p for places, and S(t) = mean slowness + slowness(t), an arrival at mooring i is
///
///     c t = c T + clock_i(t) + lag_i + tie(t) + S(t) |p_tag - p_i| + noise + echo
///
/// where T is the time of sending. A boat's arrival has no clock, lag or tie, and its own place.
struct Survey {
  /// What is fitted for one mooring.
  struct Mooring {
    NorthEast place_m{NAN, NAN};
    double lag_m = 0;           ///< The constant that the fit of the clocks could not tell from the paths' delays.
    std::size_t unknown = 0;    ///< That of its north; then come its east and its lag.
    bool is_misplaced = false;  ///< Most of its paths do not fit, so the fit has not found where it is.
  };

  Timeline timeline;
  ClockFit clocks;
  Ties ties;
  std::vector<Mooring> moorings;  ///< By ReceiverId. The place is NaN for those that are not fitted.
  double mean_slowness = 1;       ///< The nominal speed of sound over the true one.
  std::size_t slowness_unknown = 0;
  FitDraws draws;

  /// How far a time of that stretch's clock is ahead of the track's, in metres.
  double ahead_m(const Stretch& stretch, double time_s) const {
    return stretch.clock.at(time_s) + moorings[stretch.receiver].lag_m +
           ties[stretch.group].at(stretch.group_time_s(time_s));
  }

  /// The same time on the track's clock.
  double track_time_s(const Stretch& stretch, double time_s) const {
    return time_s - ahead_m(stretch, time_s) / nominal_speed_mps;
  }

  double slowness_at(double group_time_s) const { return mean_slowness + per_mille * clocks.slowness.at(group_time_s); }

  /// Appends how an arrival's time depends on this fit's unknowns, in metres.
  /// @param stretch null for a boat. @param outwards the way from the tag to the receiver, over the range.
  void append_terms(const Stretch* stretch, double time_s, NorthEast outwards, double range_m, Terms& terms) const;

  /// The errors that such an arrival may have, from both fits. @param group_time_s is for the speed of sound.
  Draws errors_m(const Stretch* stretch, double time_s, double group_time_s, NorthEast outwards, double range_m) const;
};

/// Fits the model to three kinds of evidence at once, by iteratively reweighted least squares:
///
/// - The survey. A mooring that is far from its surveyed place loses that tie, and is moved freely.
/// - The paths' delays: delay_bi = lag_b + lag_i + S |p_b - p_i| + bend. The bend is a path's own lasting error.
/// - Pings of fish that four or more receivers heard, spread over the water, and pings that both boats and moorings
///   heard. Each one's place and time of sending are eliminated.
///
/// The sizes of the survey's error, of the bends and of the fishes' noise are learnt in the same rounds.
/// @param survey has its timeline, its clocks and its rough ties.
void fit_survey(std::span<const Arrival> arrivals, const Array& array, Survey& survey);

}  // namespace lutra::tracking::moorings
