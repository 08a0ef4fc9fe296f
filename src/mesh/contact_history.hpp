#pragma once

#include <deque>

#include "imc/msg/mesh_status.hpp"
#include "mesh/election.hpp"

namespace lutra::mesh {

/// What a node remembers of its contact with a gateway, and where that says to go when it is lost.
class ContactHistory {
public:
  struct Spot {
    Position position;
    const char* what;
    bool is_gap = false;  ///< The whole group was once reached from there.
  };

  void hear(const imc::MeshStatus& status, const std::optional<Position>& own, Instant now);

  bool has_gateway() const { return status_.gateway != nobody; }

  std::uint32_t relayed_frames() const { return status_.relayed; }

  /// Since it last gained or lost its gateway.
  Duration unchanged_for(Instant now) const { return now - changed_at_; }

  /// False if it has never had a gateway.
  bool knows_a_way() const { return last_contact_.has_value(); }

  /// Empty if it is not known.
  std::optional<double> gateway_distance_m(Position from) const;

  /// Its last next hop's place, unless that node is still heard.
  std::optional<Election::Gap> gap(NodeId own_id) const;

  /// In the order to try them, with steps of `step_m` towards the gateway.
  std::vector<Spot> spots(const std::optional<Election::Gap>& groups_gap, bool is_alone, double step_m) const;

  /// Whether a neighbour lies there, or too near.
  bool is_taken(Position spot) const;

private:
  struct Contact {
    Position own;
    NodeId next_hop = nobody;
    std::uint8_t hops = 0;
    std::optional<Position> next_hops;
  };

  imc::MeshStatus status_{.gateway = nobody};
  Instant changed_at_;
  std::optional<Contact> last_contact_;
  std::optional<Position> last_good_place_;
  std::optional<Position> gateway_;
  std::deque<std::pair<Instant, Position>> recent_;
};

}  // namespace lutra::mesh
