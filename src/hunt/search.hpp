#pragma once

#include "hunt/search_map.hpp"
#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// One round of a search. The boat sprints to the map's best stop, drifts there to listen, and repeats. It has to stop,
/// since its propellers drown out the tag.
class Search {
public:
  explicit Search(SearchMap map) : map_{std::move(map)} {}

  /// @param is_blocked whether the WaypointFollower found no route to the last goal.
  SteeringGoal update(const HuntContext& context, bool is_blocked);

  /// Drops the stop that it was going to, after the boat has done something else.
  void interrupt();

  /// Continues with a new area or interval. The stops so far still count.
  void redraw(const HuntContext& context, const chart::Shape& area);

  /// Whether no stop is worth going to any more.
  bool is_exhausted() const { return is_exhausted_; }

  SearchMap& map() { return map_; }
  const SearchMap& map() const { return map_; }
  std::optional<Point> stop() const { return stop_; }
  std::optional<Point> listened_at() const { return listened_at_; }

private:
  bool should_halt(const HuntContext& context);
  void choose_stop(const HuntContext& context);

  SearchMap map_;
  std::optional<Point> stop_;
  std::optional<Point> listened_at_;
  Point considered_at_;
  Instant give_up_at_;
  std::optional<Instant> listens_until_;
  bool is_exhausted_ = false;
};

}  // namespace lutra::hunt
