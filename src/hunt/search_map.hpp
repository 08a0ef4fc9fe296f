#pragma once

#include <functional>

#include "hunt/search_area.hpp"
#include "hunt/team.hpp"

namespace lutra::hunt {

/// A Bayesian search map: where the tag may still be, given where boats have listened in vain.
///
/// Each cell has a prior `likelihood`, and the chance `unheard` that a tag there has been missed so far. A silent stop
/// multiplies `unheard` by one minus the chance of hearing that cell, which falls with range and is zero behind land.
/// The next stop is the one with the highest rate
///
///     sum over cells of (likelihood * unheard * chance of hearing) / (time to sail there and listen)
///
/// Cells count for less in another boat's strip, or near another boat's next stop. A round ends at 90 % coverage. There
/// are at most about a thousand cells, whatever the area's size, which bounds the work.
class SearchMap {
public:
  /// How likely the tag is at a place before the search, from 0 to 1.
  using Prior = std::function<double(Point)>;

  /// A map of an area's water, which the boats divide into strips of equal size. By default it is uniform.
  static SearchMap of_area(const HuntContext& context, const chart::Shape& area, const Prior& likelihood = uniform);

  /// The map for a new round. Water that this round covered badly, such as a sound behind an island, is the likeliest.
  SearchMap next_round(const HuntContext& context, const chart::Shape& area) const;

  /// This round's map for a new area or interval. The stops so far still count, also for the water that is added.
  SearchMap redrawn(const HuntContext& context, const chart::Shape& area) const;

  /// A Gaussian map round `centre`, for a lost tag. The boats share it by keeping away from each other's stops.
  static SearchMap around(const HuntContext& context, Point centre, double sigma_m);

  /// The cell nearest to a place in which a boat may stop.
  std::optional<Point> nearest_stop(Point place) const;

  /// The area that the boat keeps inside; null for a search round a place.
  const SearchArea* area() const { return area_ ? &*area_ : nullptr; }

  /// The length of the way that the boat would take to a stop; empty if there is none.
  std::optional<double> way_m(const HuntContext& context, Point stop) const;

  void note_silence(const HuntContext& context, Point place);

  /// From 0 to 1: how likely the tag still is at a place. It has a small floor, which also holds off the map.
  double probability_at(Point place) const { return std::max(probability_at(place, 0), 3 * least_probability); }

  /// The chance that the tag would have been heard by now.
  double covered() const;

  /// The share of the water within hearing of `place` that is still unsearched, from 0 to 1.
  double freshness(const HuntContext& context, Point place) const;

  /// The stop with the best chance of hearing for the time that it takes. Empty when none is worth going to.
  std::optional<Point> best_stop(const HuntContext& context);

  /// Excludes a stop that could not be reached, and those near it.
  void rule_out(Point stop);

private:
  static constexpr double least_probability = 0.05;
  static double uniform(Point /*place*/) { return 1; }

  struct Cell {
    Point place;
    Point stop;
    double likelihood = 0;
    double unheard = 1;
    bool is_stop = false;
  };

  struct Silence {
    Point place;
    Duration lasted;
  };

  SearchMap(const HuntContext& context, const chart::Shape& area, const Prior& likelihood);

  const Cell* cell_at(Point place) const;
  double probability_at(Point place, double off_map) const;
  void note(const HuntContext& context, const Silence& silence);
  std::vector<double> worth_of_cells(const HuntContext& context) const;
  double gain_at(const HuntContext& context, Point stop, const std::vector<double>& worth, bool heeds_shadows) const;

  std::vector<Cell> cells_;  // In the order of the strips.
  double cell_m_ = 0;
  std::optional<SearchArea> area_;  // If set, the boats divide the map into strips.
  std::vector<Silence> silences_;
};

}  // namespace lutra::hunt
