#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "chart/chart.hpp"
#include "chart/outline.hpp"

namespace lutra::world {

/// The bottom under simulated boats, as the chart shows it. Outside the chart there is open sea. ChartErrors turns this
/// into the true bottom.
class SeaBed {
public:
  static constexpr double draught_m = 0.3;

  /// The hull counts as a disc.
  static constexpr double hull_radius_m = 1;

  /// @param water_level_m above chart datum.
  SeaBed(chart::Chart chart, double water_level_m);

  const chart::Chart& chart() const { return chart_; }
  double water_level_m() const { return water_level_m_; }
  /// The outline of all that a hull would touch.
  const chart::Outline& ground() const { return ground_; }

  /// These three outlines are made when they are first asked for.
  const chart::Outline& land() const;
  /// All that stands above the water, and so blocks sound.
  const chart::Outline& dry_ground() const;
  /// The water that is at least so deep.
  const chart::Outline& water(double least_depth_m) const;

  chart::Point point_of(Position position) const { return chart_.plane().to_point(position); }

  /// The distance from the hull's side to the nearest thing that it could hit. Zero or less means aground.
  double room_m(chart::Point place) const;

  /// The middle of the depth range of the shallowest charted area there; empty where the chart gives no depth.
  std::optional<double> depth_m(chart::Point place) const;
  std::optional<double> depth_m(Position position) const { return depth_m(point_of(position)); }

private:
  // The part of a charted area that lies in one tile.
  struct Patch {
    chart::Outline outline;
    std::optional<double> least_depth_m;  // Empty on land, and where it is unknown.
    std::optional<double> most_depth_m;
  };

  std::vector<Patch> patches_in(const chart::Box& tile) const;

  chart::Chart chart_;
  double water_level_m_;
  chart::Outline ground_;

  // The areas are cached by tile, since querying the chart for every sounding is slow.
  mutable std::mutex mutex_;
  mutable std::map<std::pair<double, double>, std::vector<Patch>> tiles_;
  mutable std::optional<chart::Outline> land_;
  mutable std::optional<chart::Outline> dry_ground_;
  mutable std::map<double, chart::Outline> waters_;
};

}  // namespace lutra::world
