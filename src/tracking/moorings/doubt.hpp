#pragma once

#include "tracking/moorings/survey_pings.hpp"

namespace lutra::tracking::moorings {

/// Carries the errors that the fits may have into the tracking. They do not average out over pings, and they go
/// together: a mooring that is placed too far from a sync tag has a clock that makes up for it. So each of the fits'
/// draws is followed through to the arrivals of a ping, and from those to its place.
class Doubt {
public:
  /// @param usable the arrivals that may be tracked, while they still have their raw times.
  Doubt(const Survey& survey, std::span<const Arrival> arrivals, std::vector<Aligned> usable, ForEach for_each);

  /// Raises the clock error of each arrival that is more in doubt than the others of its ping, so that the estimator
  /// gives it less weight. @param arrivals the same as before, now at their refined places.
  void weigh(std::span<Arrival> arrivals) const;

  /// Adds, in squares, how far the draws move each fix.
  void widen(std::span<Fix> fixes) const;

private:
  std::vector<Draws> errors_m(std::span<const Aligned> ping, NorthEast tag_m) const;
  void weigh_ping(std::span<const Aligned> ping, std::span<Arrival> arrivals) const;
  double sigma_m(const Fix& fix) const;
  void in_blocks(std::size_t count, const std::function<void(std::size_t)>& job) const;

  const Survey& survey_;
  const Arrival* first_arrival_;
  std::vector<double> raw_times_s_;
  std::vector<Aligned> usable_;
  std::vector<std::span<const Aligned>> pings_;  // Those that several receivers heard, and some mooring among them.
  ForEach for_each_;
};

}  // namespace lutra::tracking::moorings
