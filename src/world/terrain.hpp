#pragma once

#include "chart/chart.hpp"
#include "chart/outline.hpp"

namespace lutra::world {

/// A chart's land as hills that shade a radio. Charts give no heights, so all land rises evenly from its shore.
class Terrain {
public:
  explicit Terrain(const chart::Chart& chart);

  /// The share of packets that the land between two antennas blocks, from 0 to 1. An antenna on land stands on a mast.
  double radio_loss(Position one, Position other) const;

private:
  double antenna_height_m(chart::Point place) const;

  chart::Plane plane_;
  chart::Outline land_;
};

}  // namespace lutra::world
