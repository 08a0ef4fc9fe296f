#pragma once

#include <deque>

#include "hunt/team.hpp"

namespace lutra::hunt {

/// Keeps the boats of a hunt or a census apart while they cannot hear each other.
///
/// When a boat falls silent, the water is divided by where the boats then were: each side keeps to what is clearly
/// nearer to its own places than to the other's. Both sides know those places to a few metres, so they draw nearly the
/// same border. Each is already on its own side of it, so their ways need never cross.
class Borders {
public:
  /// Call it at each update. @return whether a border has been drawn, so that the boat's goal may now lie beyond it.
  bool follow(const HuntContext& context);

  /// Whether a place is left to the boats that are in touch. All are, while none is silent.
  bool is_own(Point place) const { return spare_m(place) >= 0; }

  /// Whether the boat may stop there. A silent boat may be lost, or may still be at work and cannot be seen. So only
  /// boats that are at least half of the fleet enter its water, and only after half an hour.
  bool allow(Point place) const { return takes_over_ || is_own(place); }

  /// Whether it may sail by those waypoints. A boat that is past a border may go no farther past it.
  bool allow(Point from, const chart::Points& way) const;

  /// As much of the straight way to `goal` as the boat may sail. Empty if that is too little to be worth the noise.
  std::optional<Point> cut_short(Point from, Point goal) const;

  /// Where this boat was when the last border was drawn, for as long as it must keep to its side.
  std::optional<Point> refuge() const { return borders_.empty() || takes_over_ ? std::nullopt : refuge_; }

private:
  struct Moment {
    Instant at;
    std::map<imc::SystemId, Point> places;
  };

  struct Border {
    Point silent;
    chart::Points own;
    double margin_m = 0;
  };

  double spare_m(Point place) const;
  void draw(imc::SystemId silent, Instant heard_at, imc::SystemId own_id);

  std::deque<Moment> moments_;                 // Of the last minute.
  std::map<imc::SystemId, Instant> heard_at_;  // Of the boats that were in touch at the last update.
  std::map<imc::SystemId, Border> borders_;
  std::optional<Point> refuge_;
  Instant whole_at_;  // When there was last no border.
  bool takes_over_ = false;
};

}  // namespace lutra::hunt
