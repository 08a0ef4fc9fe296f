#pragma once

#include "tracking/clock_check.hpp"
#include "tracking/ping.hpp"

/// @file The tests behind check_clocks() and find_possible_steps(), for this library's sources only.

namespace lutra::tracking {

/// A ping's timed arrivals, and where the estimator put the tag.
struct PlacedPing {
  Ping ping;
  NorthEast place_m;
  double depth_m = 0;

  /// Null if that receiver did not hear it.
  const Arrival* heard_by(ReceiverId receiver) const;
};

/// From the receiver to a tag, in three dimensions.
double range_m(const Arrival& arrival, NorthEast place_m, double depth_m);

struct Sample {
  double time_s = 0;
  double value_m = 0;
};

/// One ping at two receivers.
struct ArrivalPair {
  const PlacedPing* ping;
  const Arrival* first;
  const Arrival* second;

  double time_s() const { return ping->ping.time_s(); }

  /// The measured difference in range, minus that of a tag resting at `rest_m`. This removes the boats' own motion.
  Sample difference(NorthEast rest_m, const Settings& settings) const {
    return {time_s(), (first->time_s - second->time_s) * settings.sound_speed_mps -
                          range_m(*first, rest_m, ping->depth_m) + range_m(*second, rest_m, ping->depth_m)};
  }
};

/// The Theil-Sen line through samples, which a minority of echoes does not move.
struct Trend {
  /// `samples` must not be empty.
  explicit Trend(std::span<const Sample> samples);

  double at(double time_s) const { return middle.value_m + slope_mps * (time_s - middle.time_s); }
  double miss_m(const Sample& sample) const { return std::abs(sample.value_m - at(sample.time_s)); }

  Sample middle;
  double slope_mps = 0;
};

/// How badly a series of range differences fits a swimming tag, if any sample may be an echo. It is the negative log
/// likelihood of the best explanation.
double swimming_cost(std::span<const Sample> samples, double speed_mps);

/// Needs two receivers, and sees errors that are longer than sound takes between them.
std::vector<ClockDoubt> find_impossible_times(std::span<const Arrival> arrivals, const Settings& settings);

/// Needs three receivers.
std::vector<ClockDoubt> find_clock_steps(std::span<const PlacedPing> pings, const Settings& settings);

/// Needs three receivers, and a tag that otherwise moves steadily. In order of time.
std::vector<ClockDoubt> find_lone_leaps(std::span<const PlacedPing> pings, const Settings& settings);

/// Needs four receivers, and five to tell which one is wrong.
std::vector<ClockDoubt> find_misfits(std::span<const PlacedPing> pings, const Settings& settings);

}  // namespace lutra::tracking
