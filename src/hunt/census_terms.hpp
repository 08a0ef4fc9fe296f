#pragma once

#include "hunt/census_tags.hpp"
#include "hunt/hunt_terms.hpp"

namespace lutra::hunt {

/// What a Census has beyond HuntTerms, after validation and with defaults filled in.
struct CensusTerms {
  static constexpr std::size_t most_hot_spots = 50;
  static constexpr double usual_shore_weight = 3;
  static constexpr double usual_fade_s = 4 * 3600;

  /// @throws InputError with the cause.
  CensusTerms(const imc::Census& order, const study::TagSheet& sheet, const chart::Plane& plane);

  CensusTags tags;
  chart::Points hot_spots;
  double shore_weight;  ///< Of water at the shore, where open water has 1.
  double fade_s;        ///< In this time a stop's effect falls to 1/e, and a tag is due to be located again.
};

}  // namespace lutra::hunt
