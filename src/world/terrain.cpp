#include "world/terrain.hpp"

namespace lutra::world {
namespace {

chart::Shape land_of(const chart::Chart& chart) {
  std::vector<chart::Shape> areas;
  for (const chart::Feature& feature : chart.features_in()) {
    if (feature.kind == chart::Kind::land && feature.shape.dimension() == 2) areas.push_back(feature.shape);
  }
  return chart::Shape::union_of(areas);
}

double hill_height_m(double inland_m) {
  constexpr double slope = 0.2;
  return slope * inland_m;
}

}  // namespace

Terrain::Terrain(const chart::Chart& chart) : plane_{chart.plane()}, land_{land_of(chart)} {}

double Terrain::antenna_height_m(chart::Point place) const {
  constexpr double afloat_m = 1;
  constexpr double mast_m = 5;
  const double inland_m = land_.clearance_m(place);
  return inland_m > 0 ? hill_height_m(inland_m) + mast_m : afloat_m;
}

// The worst hill counts as a knife edge, by the parameter ν of ITU-R P.526. A link is taken to have 10 dB to spare,
// which ν = 0.5 uses up, and to be dead at 20 dB, or ν = 2.2.
double Terrain::radio_loss(Position one, Position other) const {
  constexpr double wavelength_m = 0.125;
  constexpr double harmless_nu = 0.5;
  constexpr double deadly_nu = 2.2;
  constexpr double step_m = 10;
  const chart::Point from = plane_.to_point(one);
  const chart::Point to = plane_.to_point(other);
  if (!land_.comes_within(from, to, 0.01) && !land_.contains(from)) return 0;
  const double range_m = (to - from).length();
  const double from_height_m = antenna_height_m(from);
  const double to_height_m = antenna_height_m(to);
  double worst_nu = harmless_nu;
  for (double along_m = step_m; along_m < range_m - step_m && worst_nu < deadly_nu;) {
    const double share = along_m / range_m;
    const double inland_m = land_.clearance_m(from + (to - from) * share);
    const double above_sight_m = hill_height_m(inland_m) - std::lerp(from_height_m, to_height_m, share);
    worst_nu =
        std::max(worst_nu, above_sight_m * std::sqrt(2 / wavelength_m * (1 / along_m + 1 / (range_m - along_m))));
    along_m += std::max(step_m, -inland_m);
  }
  return std::min(1.0, (worst_nu - harmless_nu) / (deadly_nu - harmless_nu));
}

}  // namespace lutra::world
