#include "hunt/census_terms.hpp"

#include "base/error.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "imc/positions.hpp"

namespace lutra::hunt {
namespace {

chart::Points hot_spots_of(const imc::Census& order, const chart::Plane& plane) {
  constexpr double farthest_m = 1000;
  if (order.hot_spots.size() > CensusTerms::most_hot_spots)
    throw InputError{"a census takes at most {} hot spots", CensusTerms::most_hot_spots};
  chart::Box area;
  for (const imc::Any& item : order.area) {
    if (const auto* corner = item.as<imc::PolygonVertex>()) area.include(plane.to_point(imc::position_of(*corner)));
  }
  const Point reach_m = area.grown(farthest_m).span() * 0.5;
  chart::Points places;
  for (const imc::Any& item : order.hot_spots) {
    const auto* spot = item.as<imc::PolygonVertex>();
    if (spot == nullptr || !imc::position_of(*spot).is_valid())
      throw InputError{"hot spot {} is no latitude and longitude in radians", places.size() + 1};
    const Point off_m = places.emplace_back(plane.to_point(imc::position_of(*spot))) - area.middle();
    if (std::abs(off_m.north) > reach_m.north || std::abs(off_m.east) > reach_m.east)
      throw InputError{"hot spot {} is over {} km outside the area", places.size(), farthest_m / 1000};
  }
  return places;
}

}  // namespace

CensusTerms::CensusTerms(const imc::Census& order, const study::TagSheet& sheet, const chart::Plane& plane)
    : tags{order.tags},
      hot_spots{hot_spots_of(order, plane)},
      shore_weight{given_or(usual_shore_weight, "shore weight", order.shore, 1, 100)},
      fade_s{given_or(usual_fade_s, "fading time", order.fade, 600, 1'000'000)} {
  if (tags.is_sheet() && sheet.empty()) throw InputError{"it has no tag sheet; list the tags, or ask for 'any'"};
}

}  // namespace lutra::hunt
