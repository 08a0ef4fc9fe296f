#pragma once

#include "mesh/routing.hpp"

namespace lutra::mesh {

/// A route to each gateway, from the neighbours' adverts.
///
/// A node changes only to a neighbour whose route is newer than, or as new as and cheaper than, any that it has had
/// itself. That neighbour cannot be behind it, so there is no loop at any moment. A node that is left with no such
/// neighbour asks the gateway for a newer route. The rule is that of DUAL and Babel.
class GatewayRoutes {
public:
  GatewayRoutes(NodeContext& station, const Neighbourhood& neighbours, NodeId preferred)
      : station_{station}, neighbours_{neighbours}, preferred_{preferred} {}

  std::optional<Way> way_out() const { return way_to(chosen_); }
  std::optional<Way> way_to(NodeId gateway) const;

  /// It changes with any node on the way out.
  std::uint32_t path_digest() const;

  void hear(NodeId from, const Advert& advert);
  void hear(const RouteRequest& want);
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
    std::optional<std::uint8_t> least_cost;  // That it has had with own.sequence.
    std::optional<std::uint16_t> wanted;     // By a node behind it.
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

  NodeContext& station_;
  const Neighbourhood& neighbours_;
  NodeId preferred_;
  NodeId chosen_ = nobody;
  std::map<NodeId, Route> routes_;
  Instant renew_at_;
  std::optional<std::uint8_t> life_digest_;
};

}  // namespace lutra::mesh
