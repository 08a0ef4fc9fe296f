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
/// That is for a tag that lies still and is heard as far as believed. Two more layers keep the chance of a fish that
/// swims and drifts, and of one that is heard at only a third of the range. They count in the same sum, so water is
/// searched again as fish may have come there, and the stops get closer as a search goes on in vain.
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

  /// The cell nearest to a place in which a boat may stop.
  std::optional<Point> nearest_stop(Point place) const;

  /// The area that the boat keeps inside.
  const SearchArea* area() const { return &area_; }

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
    double moving = likelihood;  // The chance of a fish that moves.
    double faint = likelihood;   // The same for one that is heard only from near.
  };

  // What it is worth to hear a cell from the believed range, and from the short one.
  struct Worth {
    double far = 0;
    double near = 0;
  };

  struct Silence {
    Point place;
    Duration lasted;
  };

  SearchMap(const HuntContext& context, const chart::Shape& area, const Prior& likelihood);

  const Cell* cell_at(Point place) const;
  const Cell* cell_at(int north, int east) const;
  void let_fish_move(const HuntContext& context);
  double probability_at(Point place, double off_map) const;
  void note(const HuntContext& context, const Silence& silence);
  std::vector<Worth> worth_of_cells(const HuntContext& context) const;
  double gain_at(const HuntContext& context, Point stop, const std::vector<Worth>& worth, bool heeds_shadows) const;

  std::vector<Cell> cells_;  // In the order of the strips.
  double cell_m_ = 0;
  Point corner_;
  int cells_north_ = 0;
  int cells_east_ = 0;
  std::vector<int> lattice_;  // The index of each cell, row by row from the corner; -1 where there is none.
  Instant moved_at_;
  SearchArea area_;
  std::vector<Silence> silences_;
};

}  // namespace lutra::hunt
