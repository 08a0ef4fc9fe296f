#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/geodesy.hpp"
#include "base/random.hpp"

namespace lutra::world {

class SeaBed;

/// A round bank that no chart shows.
struct Shoal {
  Position middle;
  double top_depth_m = 0;  ///< Under the water's surface.
  double top_radius_m = 10;
  double slope = 0.1;  ///< Metres down for each metre out from the top.
};

/// How the true sea bed differs from the chart. By default it does not.
class ChartErrors {
public:
  /// The largest errors at a scale of 1, which are those of a good survey.
  static constexpr double most_shift_m = 2;
  static constexpr double most_depth_error_m = 0.3;
  static constexpr double most_depth_error_share = 0.02;

  ChartErrors() = default;

  /// Both errors change smoothly over some hundred metres.
  ChartErrors(Random random, double scale, std::vector<Shoal> shoals);

  bool has_shoals() const { return !shoals_.empty(); }

  /// The distance from the hull's side to the true ground; infinite if there is none. @param charted may be null.
  double room_m(const SeaBed* charted, Position position) const;

  /// The true depth. @param open_sea_m is used where the chart gives no depth.
  double depth_m(const SeaBed* charted, Position position, double open_sea_m) const;

private:
  struct Ripple {
    NorthEast wave_numbers_per_m;
    double phase_rad = 0;

    double at(NorthEast point_m) const { return std::sin(dot(wave_numbers_per_m, point_m) + phase_rad); }
  };

  NorthEast as_charted(NorthEast point_m) const;

  double scale_ = 0;
  std::array<Ripple, 3> ripples_{};  // North, east and down.
  std::vector<Shoal> shoals_;
};

}  // namespace lutra::world
