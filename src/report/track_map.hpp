#pragma once

#include "chart/chart.hpp"
#include "report/analysis.hpp"
#include "report/html.hpp"

namespace lutra::report {

/// With more tracks than this, the overview gives their numbers in place of their names.
inline constexpr std::size_t most_named_tracks = 12;

/// Draws tracks and receivers on a chart, or on a grid where there is none.
class TrackMaps {
public:
  /// @param chart may be null. One that does not cover the data is not used.
  TrackMaps(const Dataset& dataset, const Analysis& analysis, const chart::Chart* chart);

  /// Whether there is anything with a place to draw.
  bool has_places() const { return !everything_.is_empty(); }
  bool has_chart() const { return chart_ != nullptr; }

  /// All tracks, the moorings and the boats' paths. @param most_fixes of each track.
  Markup overview(std::size_t most_fixes);

  /// One track, at a scale of its own.
  Markup close_up(const TagSummary& tag, std::size_t most_fixes);

  /// What the symbols mean.
  Markup legend() const;

  /// The middle of the overview.
  NorthEast middle_m() const { return everything_.middle(); }

private:
  class Sheet;

  const Dataset& dataset_;
  const Analysis& analysis_;
  const chart::Chart* chart_;
  chart::Box everything_;
  std::size_t chart_bytes_ = 0;
};

/// "LAT, LON" in degrees, or "x …, y …".
std::string spelt_place(const Dataset& dataset, NorthEast place_m);

}  // namespace lutra::report
