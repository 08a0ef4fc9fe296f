#pragma once

#include <array>
#include <vector>

#include <Eigen/Core>

#include "tracking/arrival.hpp"

/// @file The estimator's state, for this library's sources only: it brings in Eigen.

namespace lutra::tracking {

/// The elements of the state vector; belief.hpp has the equations. Times are kept as metres of sound travel.
///
/// The state has `arrival_offset` in place of the time of sending. The time of sending depends on a whole range, which
/// curves too much for a Gaussian while the position is vague. The offset depends only on differences of ranges, which
/// are nearly linear.
enum StateIndex : Eigen::Index {
  north,
  east,
  north_speed,
  east_speed,
  arrival_offset,  ///< The direct path's arrival at the first receiver, minus the measured one.
  period_error,    ///< The tag's period, or its second, less the nominal one.
  source_level,    ///< The signal-to-noise ratio at one metre, in decibels.
  depth_error,     ///< The square of the tag's depth below the receivers, less the expected one.
  state_size,
};

using State = Eigen::Matrix<double, state_size, 1>;
using Covariance = Eigen::Matrix<double, state_size, state_size>;

/// `unknown` is only for a hypothesis that began at the last ping.
enum class SwimMode : std::uint8_t { resting, cruising, turning, migrating, unknown };
inline constexpr std::array swim_modes{SwimMode::resting, SwimMode::cruising, SwimMode::turning, SwimMode::migrating};

/// How closely a tag keeps to its period, or to whole seconds.
enum class Timekeeping : std::uint8_t { crystal, loose, sloppy, rough, none };
inline constexpr std::array timekeepings{Timekeeping::crystal, Timekeeping::loose, Timekeeping::sloppy,
                                         Timekeeping::rough, Timekeeping::none};

/// What the water does to a ping. With multipath, short echoes off the surface and the bottom blur into the direct
/// sound. Every arrival is then a little late, and the strength fades and swells.
enum class Channel : std::uint8_t { clear, multipath };

/// The mean extra path of those echoes.
inline constexpr double blur_path_m = 2;

/// One weighted Gaussian of the mixture: a possible position and behaviour of the tag.
struct Hypothesis {
  State mean = State::Zero();
  Covariance covariance = Covariance::Zero();
  double log_weight = 0;
  double rested_s = 0;  ///< How long it has been resting.
  SwimMode mode = SwimMode::unknown;
  Timekeeping timekeeping = Timekeeping::crystal;
  Channel channel = Channel::clear;
  int outliers = 0;  ///< How many of the last ping's arrivals it treats as echoes or clutter.

  NorthEast place_m() const { return {mean[north], mean[east]}; }
  NorthEast velocity_mps() const { return {mean[north_speed], mean[east_speed]}; }
  double weight() const { return std::exp(log_weight); }

  /// The mean of the position's variances to the north and to the east.
  double variance_m2() const { return (covariance(north, north) + covariance(east, east)) / 2; }

  /// Adds a term to `arrival_offset` that is linear in the position: it has that mean, the gradient `slope`, and
  /// `variance_m2` of independent noise.
  void shift_offset(double mean_m, NorthEast slope, double variance_m2 = 0) {
    mean[arrival_offset] += mean_m;
    covariance.row(arrival_offset) += slope.north * covariance.row(north) + slope.east * covariance.row(east);
    covariance.col(arrival_offset) += slope.north * covariance.col(north) + slope.east * covariance.col(east);
    covariance(arrival_offset, arrival_offset) += variance_m2;
  }

  /// Replaces one element with a fresh guess that is uncorrelated with the others.
  void reset(StateIndex element, double value, double sigma) {
    covariance.row(element).setZero();
    covariance.col(element).setZero();
    mean[element] = value;
    covariance(element, element) = sigma * sigma;
  }
};

using Mixture = std::vector<Hypothesis>;

constexpr double squared(double value) { return value * value; }

/// The chance that a standard normal variable is below `value`.
inline double normal_share(double value) { return std::erfc(-value / std::numbers::sqrt2) / 2; }

}  // namespace lutra::tracking
