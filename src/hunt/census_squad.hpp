#pragma once

#include <set>

#include "hunt/team.hpp"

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

  /// Call it at each update.
  void follow(const HuntContext& context);

  /// Those of the squad that are near enough to answer each other's calls, this boat among them, by rising id.
  const std::vector<Member>& company() const { return company_; }

  /// This boat's index in company().
  std::size_t own_index() const { return own_index_; }

  bool is_in_company(imc::SystemId id) const { return std::ranges::count(company_, id, &Member::id) > 0; }

  /// Where all other boats are about to listen.
  const chart::Points& others_goals() const { return others_goals_; }

  /// Whether a boat with a lower id is going to listen that near.
  bool is_claimed(Point stop, double within_m) const;

  /// What a stop costs for lying far from the squad, as a length of way.
  double straying_m(Point stop, double range_m) const;

  /// While a boat is silent, the area is divided into a strip for each boat that has taken part. Otherwise it is one.
  std::size_t strips() const { return strips_.size(); }

  /// Whether the boat of that strip is this one, or is in touch.
  bool owns_strip(std::size_t strip) const { return strips_.at(strip); }

  /// Whether it may stop in that strip. A silent boat may be lost, or may still work its strip and cannot be seen. So
  /// only boats that are at least half of the fleet go there, and only after half an hour.
  bool may_enter_strip(std::size_t strip) const { return owns_strip(strip) || takes_over_; }

private:
  std::vector<Member> company_;
  std::size_t own_index_ = 0;
  chart::Points others_goals_;
  chart::Points elders_goals_;
  std::optional<Point> anchor_;
  bool leads_ = true;
  std::set<imc::SystemId> known_;
  std::vector<bool> strips_{true};
  std::optional<Instant> whole_at_;  // When no boat was last missing.
  bool takes_over_ = false;
};

/// The places of so many boats round a tag: evenly spread, in safe water, not hidden from it by land, and not in a
/// line. Every boat gets the same for the same call. There are none if the tag lies too far from safe water.
/// @param turn_rad from each boat's bearing to the next one's.
chart::Points ring_round(const routing::RoutePlanner& planner, Point centre, double radius_m, double bearing_rad,
                         double turn_rad, std::size_t boats);

}  // namespace lutra::hunt
