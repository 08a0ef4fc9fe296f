#pragma once

#include <deque>
#include <optional>

#include "routing/escape_steering.hpp"

namespace lutra::routing {

/// Leads a boat back the way it came, which is the only water that it knows to be deep.
class Backtrack {
public:
  /// Records the last stretch of the boat's track. Call it while the boat is not backtracking.
  void note(chart::Point position);

  /// Starts to backtrack, until the boat is `distance_m` from the danger.
  void begin(chart::Point danger, double distance_m, Instant now) { goal_ = {danger, distance_m, now}; }
  void end() { goal_.reset(); }

  /// The danger that the boat is backing away from; empty if it is not backtracking.
  std::optional<chart::Point> danger() const { return goal_ ? std::optional{goal_->danger} : std::nullopt; }

  /// The bearing to steer. It is empty, and backtracking ends, once the boat is clear or the track or time has run out.
  std::optional<double> bearing_rad(const BoatMotion& motion, Instant now);

private:
  struct Goal {
    chart::Point danger;
    double distance_m;
    Instant since;
  };

  std::deque<chart::Point> track_;  // The newest first.
  std::optional<Goal> goal_;
};

}  // namespace lutra::routing
