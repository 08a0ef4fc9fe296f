#pragma once

#include "mesh/gateway_routes.hpp"

namespace lutra::mesh {

/// Routes to single nodes, learnt from reverse paths much as in AODV.
///
/// A ReverseRoute signal travels away from its origin. Each node that it passes notes the neighbour that it came from
/// as the next hop back to that origin. Three kinds are used here:
///
/// - `join` goes along a node's route to its gateway, whenever that route changes and about every 140 s. It gives the
///   gateway and the relays a route to the node.
/// - `seek` is flooded by a node that has no route to a target. It gives every node a route to the seeker.
/// - `found` is the target's answer, sent back along that route. It gives the seeker a route to the target.
///
/// The origin numbers its signals. A route is replaced only by a later signal, or by a cheaper copy of the same one. So
/// at each hop towards the origin the number rises or the cost falls, and no loop forms.
class NodeRoutes {
public:
  NodeRoutes(NodeContext& context, const Neighbourhood& neighbours, const GatewayRoutes& gateways);

  /// If there is no route it starts a search, with pauses that double up to 30 s.
  std::optional<NodeId> next_hop(NodeId node);
  bool knows(NodeId node) const;

  void hear(NodeId from, ReverseRoute reverse_route);
  void lose(NodeId neighbour);
  void tick();
  std::size_t size() const;

private:
  struct Route {
    NodeId next_hop = nobody;
    ReverseRoute reverse_route;
    Instant useful_at;
  };

  struct Search {
    Instant next_at;
    Duration pause = 700ms;
  };

  ReverseRoute new_reverse_route(ReverseRoute::Kind kind, NodeId target);
  bool learn(NodeId from, const ReverseRoute& reverse_route);
  void pass_on(const ReverseRoute& reverse_route);

  NodeContext& context_;
  const Neighbourhood& neighbours_;
  const GatewayRoutes& gateways_;
  std::uint32_t incarnation_ = static_cast<std::uint32_t>(context_.secure_random());
  std::uint16_t sequence_ = 0;
  std::map<NodeId, Route> routes_;
  std::map<NodeId, Search> searches_;
  std::map<NodeId, Instant> answers_;
  Instant may_seek_at_;
  std::uint32_t joined_path_ = 0;
  Instant join_at_;
  Instant joined_at_ = context_.now - 1h;
};

}  // namespace lutra::mesh
