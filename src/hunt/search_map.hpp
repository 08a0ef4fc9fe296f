#pragma once

#include <functional>

#include "hunt/search_area.hpp"
#include "hunt/team.hpp"

namespace lutra::hunt {

/// Where in some water the tag may still be, given where boats have listened in vain. It has at most about a
/// thousand cells, whatever the size of the water, and that bounds all its work.
class SearchMap {
public:
  /// Evenly likely over the water of an area, which the boats share out in strips of equal size.
  static SearchMap of_area(const HuntContext& scene, const chart::Shape& area);

  /// The same after a search in vain. What that neglected, such as a sound behind an island, is now the likeliest.
  SearchMap next_round(const HuntContext& scene, const chart::Shape& area) const;

  /// The same round over another area, or for another interval. Each stop so far still counts, also for new water.
  SearchMap redrawn(const HuntContext& scene, const chart::Shape& area) const;

  /// Likeliest at a place, and falling off by `sigma_m`. The boats share it by keeping away from each other's stops.
  static SearchMap around(const HuntContext& scene, Point centre, double sigma_m);

  /// The cell nearest to a place in which a boat may stop.
  std::optional<Point> nearest_stop(Point place) const;

  /// The area that the boat keeps inside; null for a search round a place.
  const SearchArea* area() const { return area_ ? &*area_ : nullptr; }

  /// The length of the way that the boat would take to a stop; empty if there is none.
  std::optional<double> way_m(const HuntContext& scene, Point stop) const;

  void note_silence(const HuntContext& scene, Point place);

  /// From 0 to 1: how likely the tag still is at a place. Off the map it is a little.
  double promise_at(Point place) const { return std::max(promise_at(place, 0), 3 * least_promise); }

  /// The chance that the tag would have been heard by now.
  double covered() const;

  /// The part of the chance of hearing from a place that nobody has tried yet: 1 in fresh water.
  double freshness(const HuntContext& scene, Point place) const;

  /// The stop with the best chance of hearing for the time that it takes. Empty when none is worth going to.
  std::optional<Point> best_stop(const HuntContext& scene);

  /// For a stop that could not be reached.
  void rule_out(Point stop);

private:
  static constexpr double least_promise = 0.05;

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

  SearchMap(const HuntContext& scene, const chart::Shape& area, const std::function<double(Point)>& likelihood);

  const Cell* cell_at(Point place) const;
  double promise_at(Point place, double off_map) const;
  void note(const HuntContext& scene, const Silence& silence);
  std::vector<double> worth_of_cells(const HuntContext& scene) const;
  double gain_at(const HuntContext& scene, Point stop, const std::vector<double>& worth, bool heeds_shadows) const;

  std::vector<Cell> cells_;  // In the order of the strips.
  double cell_m_ = 0;
  std::optional<SearchArea> area_;  // The boats then share it out in strips.
  std::vector<Silence> silences_;
};

}  // namespace lutra::hunt
