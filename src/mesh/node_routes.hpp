#pragma once

#include "mesh/gateway_routes.hpp"

namespace lutra::mesh {

/// Routes to single nodes, each left by a ReverseRoute from that node: when it joins a gateway, seeks another or is
/// found.
///
/// A route gives way only to one of a later trail, or to a cheaper one of the same, so none loops.
class NodeRoutes {
public:
  NodeRoutes(NodeContext& station, const Neighbourhood& neighbours, const GatewayRoutes& gateways);

  /// If there is no route it looks for one, ever more seldom.
  std::optional<NodeId> next_hop(NodeId node);
  bool knows(NodeId node) const;

  void hear(NodeId from, ReverseRoute trail);
  void lose(NodeId neighbour);
  void tick();
  std::size_t size() const;

private:
  struct Route {
    NodeId next_hop = nobody;
    ReverseRoute trail;
    Instant useful_at;
  };

  struct Search {
    Instant next_at;
    Duration pause = 700ms;
  };

  ReverseRoute new_trail(ReverseRoute::Kind kind, NodeId target);
  bool learn(NodeId from, const ReverseRoute& trail);
  void pass_on(const ReverseRoute& trail);

  NodeContext& station_;
  const Neighbourhood& neighbours_;
  const GatewayRoutes& gateways_;
  std::uint32_t life_;
  std::uint16_t sequence_ = 0;
  std::map<NodeId, Route> routes_;
  std::map<NodeId, Search> searches_;
  std::map<NodeId, Instant> answers_;
  Instant may_seek_at_;
  std::uint32_t joined_path_ = 0;
  Instant join_at_;
  Instant joined_at_;
};

}  // namespace lutra::mesh
