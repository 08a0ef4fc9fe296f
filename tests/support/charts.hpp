#pragma once

#include <memory>

#include "chart/fjord.hpp"

namespace lutra::test {

inline chart::Shape rectangle(double south_m, double west_m, double north_m, double east_m) {
  return chart::Shape::rectangle({{south_m, west_m}, {north_m, east_m}});
}

/// A square sea, 2 km wide and 30 m deep, with these things in it.
inline std::shared_ptr<const chart::Chart> sea_with(std::vector<chart::Feature> features,
                                                    Position origin = chart::fjord_origin) {
  const chart::Shape all = rectangle(-1000, -1000, 1000, 1000);
  features.push_back({chart::Kind::depth_area, all, 30, 40});
  return std::make_shared<chart::Chart>(chart::Contents{{origin}, {}, std::move(features), all});
}

inline const std::shared_ptr<const chart::Chart>& fjord() {
  static const auto chart = std::make_shared<const chart::Chart>(chart::invented_fjord());
  return chart;
}

}  // namespace lutra::test
