#pragma once

#include "hunt/search_map.hpp"

namespace lutra::hunt {

/// Which way to try while a lone boat's estimate is vague. The middle of a ring of doubt is the one place where the
/// tag is not, and the estimator speaks only when a ping is heard, so this keeps count of the silent stops too.
class LikelihoodGrid {
public:
  /// Over the water within earshot of the boat, starting from what the search has shown.
  LikelihoodGrid(const HuntContext& scene, const SearchMap& searched);

  /// What one stop has brought.
  void note(const HuntContext& scene, int pings_heard, int pings_missed);

  /// The middle of the likeliest patch of water, given also the estimate. Empty if it has no water.
  std::optional<Point> likeliest(const HuntContext& scene, Point estimate, double sigma_m) const;

  /// Whether the boat has left the water that it covers.
  bool is_left_behind(const HuntContext& scene) const;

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
