#pragma once

#include <array>
#include <vector>

#include <Eigen/Core>

#include "tracking/arrival.hpp"

/// @file The estimator's state, for this library's sources only: it brings in Eigen.

namespace lutra::tracking {

/// The parts of the state. Times are kept as the metres that sound goes in them.
///
/// The time of sending is not one of them. While the place is vague it is tied to the place by a whole range, whose
/// curve no Gaussian can follow; `due` is tied to it only by differences of ranges, which are nearly flat.
enum Part : Eigen::Index {
  north,
  east,
  north_speed,
  east_speed,
  due,           ///< When the last timed ping would reach its first receiver directly, from when it did.
  period_error,  ///< The tag's period, less the nominal one.
  loudness,      ///< The signal-to-noise ratio at one metre, in decibels.
  part_count,
};

using State = Eigen::Matrix<double, part_count, 1>;
using Covariance = Eigen::Matrix<double, part_count, part_count>;

enum class SwimMode : std::uint8_t { resting, cruising, turning };
inline constexpr std::array gaits{SwimMode::resting, SwimMode::cruising, SwimMode::turning};

/// How closely a regular tag keeps to its period.
enum class Timekeeping : std::uint8_t { crystal, loose, sloppy, rough, none };
inline constexpr std::array timekeepings{Timekeeping::crystal, Timekeeping::loose, Timekeeping::sloppy,
                                         Timekeeping::rough, Timekeeping::none};

/// One account of where a tag is and what it does: a Gaussian in a weighted sum.
struct Hypothesis {
  State mean = State::Zero();
  Covariance covariance = Covariance::Zero();
  double log_weight = 0;
  SwimMode gait = SwimMode::cruising;
  Timekeeping timekeeping = Timekeeping::crystal;
  int strays = 0;  ///< How many of the last ping's arrivals it takes for echoes or worse.

  NorthEast place_m() const { return {mean[north], mean[east]}; }
  NorthEast velocity_mps() const { return {mean[north_speed], mean[east_speed]}; }
  double weight() const { return std::exp(log_weight); }

  /// On each axis.
  double variance_m2() const { return (covariance(north, north) + covariance(east, east)) / 2; }

  /// Adds to `due` something with that mean, which grows by `slope` with the place and has a variance beside that.
  void shift_due(double mean_m, NorthEast slope, double variance_m2 = 0) {
    mean[due] += mean_m;
    covariance.row(due) += slope.north * covariance.row(north) + slope.east * covariance.row(east);
    covariance.col(due) += slope.north * covariance.col(north) + slope.east * covariance.col(east);
    covariance(due, due) += variance_m2;
  }

  /// Drops all that is known of a part.
  void reset(Part part, double value, double sigma) {
    covariance.row(part).setZero();
    covariance.col(part).setZero();
    mean[part] = value;
    covariance(part, part) = sigma * sigma;
  }
};

using Mixture = std::vector<Hypothesis>;

constexpr double squared(double value) { return value * value; }

/// The chance that a standard normal variable is below `value`.
inline double normal_share(double value) { return std::erfc(-value / std::numbers::sqrt2) / 2; }

}  // namespace lutra::tracking
