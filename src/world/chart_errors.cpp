#include "world/chart_errors.hpp"

#include "world/sea_bed.hpp"

namespace lutra::world {

ChartErrors::ChartErrors(Random random, double scale, std::vector<Shoal> shoals)
    : scale_{scale}, shoals_{std::move(shoals)} {
  for (Ripple& ripple : ripples_) {
    const double length_m = random.uniform(400, 900);
    ripple = {NorthEast::polar(2 * pi / length_m, random.uniform(0, 2 * pi)), random.uniform(0, 2 * pi)};
  }
}

// The point on the chart that shows what really lies at `point_m`.
NorthEast ChartErrors::as_charted(NorthEast point_m) const {
  return point_m +
         NorthEast{ripples_[0].at(point_m), ripples_[1].at(point_m)} * (scale_ * most_shift_m / std::numbers::sqrt2);
}

double ChartErrors::room_m(const SeaBed* charted, Position position) const {
  double room_m = charted != nullptr ? charted->room_m(as_charted(charted->point_of(position))) : HUGE_VAL;
  for (const Shoal& shoal : shoals_) {
    if (shoal.top_depth_m > SeaBed::draught_m) continue;
    const double foul_radius_m = shoal.top_radius_m + (SeaBed::draught_m - shoal.top_depth_m) / shoal.slope;
    room_m = std::min(room_m, distance_m(position, shoal.middle) - foul_radius_m - SeaBed::hull_radius_m);
  }
  return room_m;
}

double ChartErrors::depth_m(const SeaBed* charted, Position position, double open_sea_m) const {
  double depth_m = open_sea_m;
  if (charted != nullptr) {
    const NorthEast point_m = charted->point_of(position);
    if (const auto charted_m = charted->depth_m(as_charted(point_m))) {
      depth_m =
          *charted_m + scale_ * ripples_[2].at(point_m) * (most_depth_error_m + most_depth_error_share * *charted_m);
    }
  }
  for (const Shoal& shoal : shoals_) {
    const double out_m = std::max(0.0, distance_m(position, shoal.middle) - shoal.top_radius_m);
    depth_m = std::min(depth_m, shoal.top_depth_m + shoal.slope * out_m);
  }
  return std::max(0.0, depth_m);
}

}  // namespace lutra::world
