#include "traffic/sea_room.hpp"

namespace lutra::traffic {

SeaRoom::SeaRoom(const routing::RoutePlanner& planner, Position boat)
    : boat_{planner.plane().to_point(boat)},
      turned_rad_{-planner.plane().convergence_rad(boat)},
      margin_m_{planner.rules().limits.margin_m} {
  for (const routing::NavigableWater* water : {&planner.deep(), &planner.afloat(), &planner.wet()}) {
    const double room_m = water->outline().clearance_m(boat_);
    if (room_m > 0) waters_.emplace_back(&water->outline(), room_m);
    // The shallower waters contain the deeper one, so they need no check when the boat is well inside it.
    if (room_m > 2 * margin_m_) break;
  }
  is_unknown_ = waters_.empty();
  if (planner.zones() == nullptr || planner.deep().outline().contains(boat_)) return;
  // A boat in the shallows must still keep out of the zones, and one in a zone must still keep to deep water.
  for (const chart::Outline* water : {&planner.zones()->permitted(), &planner.charted().deep().outline()}) {
    if (const double room_m = water->clearance_m(boat_); room_m > 0) waters_.emplace_back(water, room_m);
  }
}

SeaRoom SeaRoom::none() {
  SeaRoom room;
  room.is_unknown_ = true;
  return room;
}

double SeaRoom::run_m(NorthEast way_m, double margin_share) const {
  if (is_unknown_) return 0;
  constexpr double slack_m = 0.3;
  double run_m = way_m.length();
  for (const auto& [outline, room_m] : waters_) {
    const double kept_m = std::min(margin_share * margin_m_, room_m - slack_m);
    if (room_m - kept_m >= run_m) continue;
    if (const auto breach = outline->first_breach(boat_, boat_ + way_m.rotated(turned_rad_), kept_m))
      run_m = std::min(run_m, (*breach - boat_).length());
  }
  return run_m;
}

}  // namespace lutra::traffic
