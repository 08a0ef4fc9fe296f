#include "mesh/contact_history.hpp"

#include <algorithm>

#include "imc/msg/mesh_neighbour.hpp"

namespace lutra::mesh {
namespace {

constexpr double least_spacing_m = 25;

// More than the 45 m that the collision guard keeps from a boat that has fallen silent.
constexpr double dead_boat_clearance_m = 55;

// The last good place is where the boat was this long before the loss. A loss takes seconds to notice, and the link is
// unreliable at the edge of its range.
constexpr Duration look_back = 15s;

std::optional<Position> known(double lat_rad, double lon_rad) {
  return lat_rad != 0 || lon_rad != 0 ? std::optional{Position{lat_rad, lon_rad}} : std::nullopt;
}

const imc::MeshNeighbour* neighbour_in(const imc::MeshStatus& status, NodeId id) {
  for (const imc::Any& item : status.neighbours) {
    if (const auto* neighbour = item.as<imc::MeshNeighbour>(); neighbour != nullptr && neighbour->id == id)
      return neighbour;
  }
  return nullptr;
}

}  // namespace

void ContactHistory::hear(const imc::MeshStatus& status, const std::optional<Position>& own, Instant now) {
  if (has_gateway() != (status.gateway != nobody) || changed_at_ == Instant{}) changed_at_ = now;
  status_ = status;
  if (!has_gateway() || !own) return recent_.clear();
  recent_.emplace_back(now, *own);
  while (now - recent_.front().first > look_back || recent_.size() > 64) recent_.pop_front();
  if (unchanged_for(now) >= look_back || !last_good_place_) last_good_place_ = recent_.front().second;
  if (const auto gateway = known(status.gateway_lat, status.gateway_lon)) gateway_ = gateway;
  const imc::MeshNeighbour* next = neighbour_in(status, status.next_hop);
  last_contact_ = {*own, status.next_hop, status.hops, next != nullptr ? known(next->lat, next->lon) : std::nullopt};
}

std::optional<double> ContactHistory::gateway_distance_m(Position from) const {
  return gateway_ ? std::optional{distance_m(from, *gateway_)} : std::nullopt;
}

std::optional<Election::Gap> ContactHistory::gap(NodeId own_id) const {
  if (!last_contact_ || !last_contact_->next_hops || neighbour_in(status_, last_contact_->next_hop) != nullptr)
    return std::nullopt;
  return Election::Gap{own_id, last_contact_->hops, *last_contact_->next_hops};
}

std::vector<ContactHistory::Spot> ContactHistory::spots(const std::optional<Election::Gap>& groups_gap, bool is_alone,
                                                        double step_m) const {
  constexpr std::size_t most_spots = 100;
  std::vector<Spot> spots;
  if (!last_contact_ || !last_good_place_) return spots;
  // A boat that moves for a group had its contact through that group, so going back to its own last place would not
  // help.
  if (is_alone || !groups_gap) spots.push_back({*last_good_place_, "its last place with contact"});
  const auto next_hops = groups_gap ? std::optional{groups_gap->spot} : last_contact_->next_hops;
  if (next_hops) {
    // Stop short of the exact place, where a dead boat may still lie.
    const Position from = groups_gap && !is_alone ? gateway_.value_or(last_contact_->own) : last_contact_->own;
    const double bearing_rad = offset_between(*next_hops, from).bearing_rad() + (is_alone ? 0 : pi / 2);
    spots.push_back({displaced(*next_hops, NorthEast::polar(dead_boat_clearance_m, bearing_rad)),
                     "the place of the lost next hop", !is_alone});
  }
  while (gateway_ && spots.size() < most_spots) {
    const NorthEast rest_m = offset_between(spots.back().position, *gateway_);
    const double length_m = std::min(step_m, rest_m.length() - 2 * least_spacing_m);
    if (length_m < least_spacing_m) break;
    spots.push_back({displaced(spots.back().position, NorthEast::polar(length_m, rest_m.bearing_rad())),
                     "a place nearer to the gateway"});
  }
  return spots;
}

bool ContactHistory::is_taken(Position spot) const {
  return std::ranges::any_of(status_.neighbours, [&](const imc::Any& item) {
    const auto* neighbour = item.as<imc::MeshNeighbour>();
    const auto place = neighbour != nullptr ? known(neighbour->lat, neighbour->lon) : std::nullopt;
    return place && distance_m(*place, spot) < least_spacing_m;
  });
}

}  // namespace lutra::mesh
