#pragma once

#include "hunt/search_map.hpp"
#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// One round of sprinting and drifting over a map.
class Search {
public:
  explicit Search(SearchMap map) : map_{std::move(map)} {}

  /// @param is_blocked whether the sailor found no way to the last goal.
  SteeringGoal update(const HuntContext& scene, bool is_blocked);

  /// Drops the stop that it was going to, after the boat has done something else.
  void interrupt();

  /// Goes on over another area, or for another interval, with what has been listened to.
  void redraw(const HuntContext& scene, const chart::Shape& area);

  /// Whether no stop is worth going to any more.
  bool is_spent() const { return is_spent_; }

  SearchMap& map() { return map_; }
  const SearchMap& map() const { return map_; }
  std::optional<Point> stop() const { return stop_; }
  std::optional<Point> listened_at() const { return listened_at_; }

private:
  bool should_halt(const HuntContext& scene);
  void choose_stop(const HuntContext& scene);

  SearchMap map_;
  std::optional<Point> stop_;
  std::optional<Point> listened_at_;
  Point considered_at_;
  Instant give_up_at_;
  std::optional<Instant> listens_until_;
  bool is_spent_ = false;
};

}  // namespace lutra::hunt
