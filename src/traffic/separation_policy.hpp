#pragma once

#include <map>
#include <optional>
#include <vector>

#include "traffic/give_way.hpp"

namespace lutra::traffic {

/// Says how far to keep from each contact, and how early to act.
class SeparationPolicy {
public:
  struct Settings {
    double boat_m = 15;
    double boat_lookahead_s = 30;
    double ship_m = 100;
    double lying_ship_m = 60;
    double ship_lookahead_s = 120;
  };
  Settings settings;

  /// The highest speed over ground of any boat in the fleet.
  static constexpr double top_speed_mps = 2.8;

  /// Accepts the present distances, however small. Call it when an operator has put the boat somewhere new.
  void accept_present_place() { farthest_m_.clear(); }

  /// Those of the contacts that are near enough to matter.
  /// @param course_rad where the boat wants to go, unless it wants to lie still.
  std::vector<Threat> threats(const std::vector<Contact>& contacts, std::optional<double> course_rad, bool is_by_hand);

  /// The least time until the contact can matter, whatever the boat does. It is negative if it already does.
  double quiet_s(const Contact& contact) const;

private:
  Threat usual(const Contact& contact) const;

  std::map<std::pair<bool, std::uint32_t>, double> farthest_m_;
};

}  // namespace lutra::traffic
