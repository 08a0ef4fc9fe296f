#pragma once

#include <span>
#include <vector>

#include "base/geodesy.hpp"

namespace lutra::safety {

/// A line from home to the boat, over water that is known to be safe. It grows as the boat sails on, and wherever the
/// boat meets it again, the loop between is cut out.
class Trail {
public:
  /// With more, the corner that matters least is dropped.
  static constexpr std::size_t most_corners = 2000;

  /// @param corners home first; at least that one.
  explicit Trail(std::span<const Position> corners);

  /// Call it about every second.
  /// @param is_returning if so, the trail is used up as the boat goes, also while it is some way off the line.
  void follow(Position boat, bool is_returning);

  /// The same trail from another home, which joins it where it is nearest.
  Trail from(Position home) const;

  Position home() const { return home_; }
  std::vector<Position> corners() const;

  /// From the boat to home, in the order of sailing.
  std::vector<NorthEast> legs_m(Position boat) const;

  /// The next corner towards home, and the place on the way to it that brings a boat back onto the line.
  Position next_corner() const;
  Position aim() const;

private:
  struct Foot {
    std::size_t leg;  // It runs from that corner to the next.
    NorthEast at_m;
  };

  Foot foot_on(std::size_t leg, NorthEast place_m) const;
  void cut_at(const Foot& foot);
  void use_up(NorthEast boat_m);
  void extend(NorthEast boat_m);
  void drop_flattest_corner();

  Position home_;
  std::vector<NorthEast> corners_m_;   // From home.
  std::vector<NorthEast> smoothed_m_;  // The places that the last leg stands for.
};

}  // namespace lutra::safety
