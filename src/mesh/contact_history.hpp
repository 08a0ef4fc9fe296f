#pragma once

#include <deque>

#include "imc/msg/mesh_status.hpp"
#include "mesh/election.hpp"

namespace lutra::mesh {

/// Remembers where a node had contact with a gateway, and from that suggests where to sail when contact is lost.
class ContactHistory {
public:
  struct Spot {
    Position position;
    const char* what;
    /// It is the place of the lost relay, through which the whole cut-off group was reached.
    bool is_gap = false;
  };

  void hear(const imc::MeshStatus& status, const std::optional<Position>& own, Instant now);

  bool has_gateway() const { return status_.gateway != nobody; }

  std::uint32_t relayed_frames() const { return status_.relayed; }

  /// The time since it last gained or lost its gateway.
  Duration unchanged_for(Instant now) const { return now - changed_at_; }

  /// False if it has never had a gateway.
  bool knows_a_way() const { return last_contact_.has_value(); }

  /// Empty if it is not known.
  std::optional<double> gateway_distance_m(Position from) const;

  /// The place of its last next hop, as the gap in the chain. Empty if that node is still heard.
  std::optional<Election::Gap> gap(NodeId own_id) const;

  /// The places to try, in order. The last ones lead towards the gateway in steps of `step_m`.
  std::vector<Spot> spots(const std::optional<Election::Gap>& groups_gap, bool is_alone, double step_m) const;

  /// Whether a neighbour lies at or close to that place.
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
