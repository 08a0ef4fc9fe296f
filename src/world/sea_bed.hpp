#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "chart/chart.hpp"
#include "chart/outline.hpp"

namespace lutra::world {

/// The bottom under simulated boats, as a chart has it. Off the chart there is open sea. ChartErrors makes the
/// true one of it.
class SeaBed {
public:
  static constexpr double draught_m = 0.3;

  /// The hull counts as a disc.
  static constexpr double hull_radius_m = 1;

  /// @param water_level_m above chart datum.
  SeaBed(chart::Chart chart, double water_level_m);

  const chart::Chart& chart() const { return chart_; }
  double water_level_m() const { return water_level_m_; }
  chart::Point point_of(Position position) const { return chart_.plane().to_point(position); }

  /// From the hull's side to the nearest thing that it would touch. Zero or less is aground.
  double room_m(chart::Point place) const;

  /// Halfway between the charted depths of the shoalest area there; empty where the chart gives none.
  std::optional<double> depth_m(chart::Point place) const;
  std::optional<double> depth_m(Position position) const { return depth_m(point_of(position)); }

private:
  // An area of the chart, as far as it lies in one tile.
  struct Patch {
    chart::Outline outline;
    std::optional<double> least_depth_m;  // Empty on land, and where it is unknown.
    std::optional<double> most_depth_m;
  };

  std::vector<Patch> patches_in(const chart::Box& tile) const;

  chart::Chart chart_;
  double water_level_m_;
  chart::Outline ground_;

  // Asking the chart for every sounding took a fifth of a simulation's time.
  mutable std::mutex mutex_;
  mutable std::map<std::pair<double, double>, std::vector<Patch>> tiles_;
};

}  // namespace lutra::world
