#pragma once

#include "mesh/routing.hpp"

namespace lutra::mesh {

/// A route to each gateway, by distance-vector routing with the feasibility condition known from DUAL and Babel.
///
/// Adverts. Every beacon says, for each gateway, the sender's cost to reach it and the route's sequence number. A
/// gateway advertises itself at cost 0, and only it raises the sequence number. A node's cost through a neighbour is
/// that neighbour's advertised cost plus Neighbourhood::cost_of() the link. It takes the cheapest feasible neighbour,
/// but leaves its present one only for a clear saving.
///
/// Why no loop forms. Each node remembers its feasible cost: the lowest cost that it has had at its present sequence
/// number. It changes to another neighbour only if that neighbour's advert has a newer sequence number, or the same one
/// and a cost below the feasible cost. So at each hop towards the gateway, either the sequence number rises or the
/// feasible cost falls, and a route can never return to a node that it has passed. In particular, a node whose route
/// leads through this one advertises more than this one's feasible cost, and is refused even when its advert is stale.
///
/// When no neighbour is feasible. The condition also refuses some good routes, such as a detour after a relay has died.
/// The node then advertises the gateway as unreachable, and sends a RouteRequest towards it through the best neighbour
/// that it refused. The gateway raises its sequence number, and the new adverts are feasible for all. It also raises it
/// every 30 s unasked.
class GatewayRoutes {
public:
  GatewayRoutes(NodeContext& context, const Neighbourhood& neighbours, NodeId preferred)
      : context_{context}, neighbours_{neighbours}, preferred_{preferred} {}

  std::optional<Way> way_out() const { return way_to(chosen_); }
  std::optional<Way> way_to(NodeId gateway) const;

  /// A hash of the route to the chosen gateway, which changes when any node on that route does.
  std::uint32_t path_digest() const;

  void hear(NodeId from, const Advert& advert);
  void hear(const RouteRequest& request);
  void lose(NodeId neighbour);
  bool relies_on(NodeId neighbour) const;
  void tick();

  std::vector<Advert> adverts() const;
  std::size_t size() const;

private:
  struct Offer {
    Advert advert;
    Instant heard_at;
  };

  struct Route {
    std::map<NodeId, Offer> offers;
    NodeId next_hop = nobody;
    Advert own;
    std::optional<std::uint8_t> feasible_cost;  // The lowest cost that this node has had at own.sequence.
    std::optional<std::uint16_t> requested;     // The sequence number that a node further out has requested.
    Instant asked_at;
    Instant useful_at;

    bool is_reachable() const { return own.cost != Advert::unreachable; }
  };

  int cost_through(NodeId neighbour, const Advert& advert) const;
  void choose(NodeId gateway, Route& route);
  void adopt(Route& route, NodeId next_hop, const Advert& own);
  void ask(NodeId neighbour, Route& route, std::uint16_t sequence);
  void offer_self();
  void choose_gateway();

  NodeContext& context_;
  const Neighbourhood& neighbours_;
  NodeId preferred_;
  NodeId chosen_ = nobody;
  std::map<NodeId, Route> routes_;
  Instant renew_at_;
  std::optional<std::uint8_t> incarnation_digest_;
};

}  // namespace lutra::mesh
