#pragma once

#include "hunt/census_ledger.hpp"
#include "hunt/census_squad.hpp"
#include "hunt/census_terms.hpp"
#include "hunt/search_area.hpp"

namespace lutra::hunt {

/// The chance that a quiet boat hears one ping, from a table. @param range_m where it hears half of them.
double quiet_chance(double distance_m, double range_m);

/// How well each part of a census's area has been listened to, and where a boat should listen next.
///
/// Each cell of water has a weight, which is higher near a shore or a hot spot. A stop that lasted n intervals, at
/// which one ping from a cell is heard with the chance p, would have missed a tag there with the chance (1 - p)^n. Its
/// effect fades with time, since fish come and go. A cell's `unheard` is the product over all stops. The next stop has
/// the highest rate
///
///     sum over cells of (weight * unheard * p) / (time to sail there, listen, and get back to the squad)
///
/// There are at most 60,000 cells, whatever the area and the range, which bounds the work.
class CensusMap {
public:
  /// Between stops a boat sails at this share of its speed, which takes a third less energy for the same way.
  static constexpr double search_speed_share = 0.8;

  CensusMap(const HuntContext& context, const CensusTerms& terms);

  /// Whether the hearing range has changed so much that a new map is needed.
  bool is_outdated(const HuntContext& context) const;

  const SearchArea& area() const { return area_; }

  /// Works out `unheard` from the stops since `began_s`.
  void recount(const HuntContext& context, const CensusLedger& ledger, double began_s, double time_s);

  /// The chance that a tag in the area would have been heard, by the weights and with fading.
  double covered() const;

  /// A stop, and the length of the way there.
  struct Stop {
    Point place;
    double way_m = 0;
  };

  /// Empty if no stop can be reached.
  std::optional<Stop> best_stop(const HuntContext& context, const Squad& squad);

  /// Leaves out the stops near a place for a while, since the boat could not get there.
  void rule_out(Point place, Instant now);

private:
  struct Cell {
    float weight = 0;
    float unheard = 1;
    std::optional<Point> stop;
    Instant ruled_out_until;
  };

  // The cells that can be heard from a place, each with the chance for one ping.
  using Footprint = std::vector<std::pair<std::size_t, float>>;

  Point place_of(std::size_t index) const;
  Footprint footprint(const HuntContext& context, Point place, double range_m) const;
  std::vector<float> worth_of_cells(const HuntContext& context, const Squad& squad) const;
  std::vector<float> gains_in_open_water(const std::vector<float>& worth) const;

  SearchArea area_;
  double range_m_;
  double fade_s_;
  Point corner_;
  double cell_m_ = 0;
  int rows_ = 0;
  int columns_ = 0;
  std::vector<Cell> cells_;
  std::map<CensusLedger::StopKey, Footprint> footprints_;
};

}  // namespace lutra::hunt
