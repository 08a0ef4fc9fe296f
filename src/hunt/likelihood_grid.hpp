#pragma once

#include "hunt/search_map.hpp"

namespace lutra::hunt {

/// A grid of how likely the tag is at each place, which tells a lone boat where to try next while the estimate is
/// vague. The estimate alone is a poor guide: one receiver gives a ring, whose middle is where the tag is not. The
/// estimator also reports only when a ping is heard, whereas this grid counts the silent stops too.
class LikelihoodGrid {
public:
  /// Covers the water within hearing of the boat, and starts from the search map's probabilities.
  LikelihoodGrid(const HuntContext& context, const SearchMap& searched);

  /// Updates the grid with the pings that were heard and missed at the boat's present stop.
  void note(const HuntContext& context, int pings_heard, int pings_missed);

  /// The middle of the likeliest patch of water, by the grid and the estimate together. Empty if the grid has no water.
  std::optional<Point> likeliest(const HuntContext& context, Point estimate, double sigma_m) const;

  /// Whether the boat has left the water that it covers.
  bool is_left_behind(const HuntContext& context) const;

private:
  struct Cell {
    Point place;
    double log_weight = 0;
  };

  Point middle_;
  std::vector<Cell> cells_;
  Instant noted_at_;
};

}  // namespace lutra::hunt
