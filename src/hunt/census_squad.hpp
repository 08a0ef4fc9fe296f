#pragma once

#include "hunt/borders.hpp"

namespace lutra::hunt {

/// Where it can, a boat of a census stops this much farther from unsafe water than it must, since it then drifts.
inline constexpr double drifting_room_m = 25;

/// The boats that this one works with in a census. It takes three to locate a tag from one ping, so the boats that are
/// in touch form squads of three by their ids; any that are left over join the last. Each boat works this out alone.
class Squad {
public:
  /// One boat of the squad.
  struct Member {
    imc::SystemId id = imc::no_system;
    Point place;
  };

  /// Call it at each update. @return whether a border has been drawn.
  bool follow(const HuntContext& context);

  /// Those of the squad that are near enough to answer each other's calls, this boat among them, by rising id.
  const std::vector<Member>& company() const { return company_; }

  /// This boat's index in company().
  std::size_t own_index() const { return own_index_; }

  /// Whether the company can locate a tag from one ping. A smaller one must circle it.
  bool can_fix() const { return company_.size() >= 3; }

  bool is_in_company(imc::SystemId id) const { return std::ranges::count(company_, id, &Member::id) > 0; }

  /// Where all other boats are about to listen.
  const chart::Points& others_goals() const { return others_goals_; }

  /// Whether a boat with a lower id is going to listen that near.
  bool is_claimed(Point stop, double within_m) const;

  /// What a stop costs for lying far from the squad, as a length of way.
  double straying_m(Point stop, double range_m) const;

  /// What it must keep out of, while a boat is silent.
  const Borders& borders() const { return borders_; }

private:
  std::vector<Member> company_;
  std::size_t own_index_ = 0;
  chart::Points others_goals_;
  chart::Points elders_goals_;
  std::optional<Point> anchor_;
  bool leads_ = true;
  Borders borders_;
};

/// The places of so many boats round a tag: evenly spread, in safe water, not hidden from it by land, and not in a
/// line. Every boat gets the same for the same call. There are none if the tag lies too far from safe water.
/// @param turn_rad from each boat's bearing to the next one's.
chart::Points ring_round(const routing::RoutePlanner& planner, Point centre, double radius_m, double bearing_rad,
                         double turn_rad, std::size_t boats);

}  // namespace lutra::hunt
