#include "mesh/gateway_routes.hpp"

#include <algorithm>

namespace lutra::mesh {
namespace {

constexpr std::size_t max_gateways = 8;
constexpr Duration offer_lifetime = 20s;

// A lost route keeps its feasible cost for far longer than an advert lives. If it were forgotten sooner, a stale advert
// from a node further out could form a loop.
constexpr Duration route_memory = 120s;

// The saving that justifies a change of route. Traffic worsens the links that it uses, so routes would oscillate if
// they followed small savings.
int hysteresis(int cost) { return 4 + cost / 4; }

}  // namespace

std::optional<Way> GatewayRoutes::way_to(NodeId gateway) const {
  const auto route = routes_.find(gateway);
  if (route == routes_.end() || !route->second.is_reachable()) return std::nullopt;
  return Way{gateway, route->second.next_hop, route->second.own.hops};
}

std::uint32_t GatewayRoutes::path_digest() const {
  return way_out() ? std::uint32_t{chosen_} << 8 | routes_.at(chosen_).own.path_digest : 0;
}

int GatewayRoutes::cost_through(NodeId neighbour, const Advert& advert) const {
  if (advert.hops >= max_hops) return Advert::unreachable;
  return std::min<int>(advert.cost + neighbours_.cost_of(neighbour), Advert::unreachable);
}

void GatewayRoutes::hear(NodeId from, const Advert& advert) {
  if (advert.gateway == context_.id) {
    // This gateway has restarted, and others still hold a higher sequence number from before. Jump past it.
    const auto own = routes_.find(context_.id);
    if (own != routes_.end() && is_later(advert.sequence, own->second.own.sequence))
      hear(RouteRequest{context_.id, static_cast<std::uint16_t>(advert.sequence + 1)});
    return;
  }
  if (!routes_.contains(advert.gateway) && (advert.cost == Advert::unreachable || routes_.size() >= max_gateways))
    return;
  Route& route = routes_.try_emplace(advert.gateway, Route{.own = {advert.gateway}}).first->second;
  route.offers[from] = {advert, context_.now};
  // The neighbour has lost its route and we have one, so tell it now instead of in the next regular beacon.
  if (advert.cost == Advert::unreachable && route.is_reachable() && route.next_hop != from) context_.trigger_beacon();
  choose(advert.gateway, route);
  choose_gateway();
}

void GatewayRoutes::choose(NodeId gateway, Route& route) {
  const auto is_feasible = [&](NodeId neighbour, const Advert& advert) {
    if (!route.feasible_cost || is_later(advert.sequence, route.own.sequence)) return true;
    return advert.sequence == route.own.sequence && (advert.cost < *route.feasible_cost || neighbour == route.next_hop);
  };
  std::pair<int, NodeId> best{Advert::unreachable, nobody};
  std::pair<int, NodeId> best_infeasible = best;
  for (const auto& [neighbour, offer] : route.offers) {
    const int cost = cost_through(neighbour, offer.advert);
    if (cost == Advert::unreachable) continue;
    auto& rival = is_feasible(neighbour, offer.advert) ? best : best_infeasible;
    rival = std::min(rival, {neighbour == route.next_hop ? cost - hysteresis(cost) + 1 : cost, neighbour});
  }
  if (best.second == nobody) {
    adopt(route, nobody, {gateway, route.own.sequence});
    if (best_infeasible.second != nobody) ask(best_infeasible.second, route, route.own.sequence + 1);
    return;
  }
  const NodeId next_hop = best.second;
  const Advert& theirs = route.offers.at(next_hop).advert;
  adopt(route, next_hop,
        {gateway, theirs.sequence, static_cast<std::uint8_t>(cost_through(next_hop, theirs)),
         static_cast<std::uint8_t>(theirs.hops + 1),
         static_cast<std::uint8_t>(Random{std::uint64_t{next_hop} << 8 | theirs.path_digest}.next())});
}

void GatewayRoutes::adopt(Route& route, NodeId next_hop, const Advert& own) {
  const bool is_reachable = own.cost != Advert::unreachable;
  const bool is_requested = is_reachable && route.requested && !is_later(*route.requested, own.sequence);
  if (is_requested || is_reachable != route.is_reachable()) context_.trigger_beacon();
  if (is_requested) route.requested.reset();
  if (is_reachable) {
    route.feasible_cost =
        own.sequence == route.own.sequence ? std::min(own.cost, route.feasible_cost.value_or(own.cost)) : own.cost;
    route.useful_at = context_.now;
  }
  route.next_hop = next_hop;
  route.own = own;
}

void GatewayRoutes::ask(NodeId neighbour, Route& route, std::uint16_t sequence) {
  if (context_.now < route.asked_at + 400ms) return;
  route.asked_at = context_.now;
  context_.send_signal(neighbour, RouteRequest{route.own.gateway, sequence}, 20ms);
}

void GatewayRoutes::hear(const RouteRequest& request) {
  const auto found = routes_.find(request.gateway);
  if (found == routes_.end()) return;
  Route& route = found->second;
  const bool lacks_it = is_later(request.sequence, route.own.sequence);
  if (!lacks_it || !route.is_reachable()) return context_.trigger_beacon();
  if (request.gateway == context_.id) {
    route.own.sequence = request.sequence;
    return context_.trigger_beacon();
  }
  route.requested = request.sequence;
  ask(route.next_hop, route, request.sequence);
}

void GatewayRoutes::lose(NodeId neighbour) {
  for (auto& [gateway, route] : routes_) {
    if (route.offers.erase(neighbour) != 0) choose(gateway, route);
  }
  choose_gateway();
}

bool GatewayRoutes::relies_on(NodeId neighbour) const {
  return std::ranges::any_of(routes_, [&](const auto& entry) { return entry.second.next_hop == neighbour; });
}

// Keeps a gateway's route to itself. Raising the sequence number now and then makes all routes feasible again, so that
// nodes can change to those that have become better.
void GatewayRoutes::offer_self() {
  if (!context_.is_gateway && !routes_.contains(context_.id)) return;
  Route& route = routes_[context_.id];
  Advert own{context_.id, route.own.sequence, context_.is_gateway ? std::uint8_t{0} : Advert::unreachable};
  // The digest is random at each start. After a restart every route then looks new, so all nodes send a new join.
  if (!incarnation_digest_) incarnation_digest_ = static_cast<std::uint8_t>(context_.secure_random());
  own.path_digest = *incarnation_digest_;
  if (context_.is_gateway && (context_.now >= renew_at_ || !route.is_reachable())) {
    renew_at_ = context_.now + 30s;
    ++own.sequence;
  }
  adopt(route, nobody, own);
}

void GatewayRoutes::tick() {
  offer_self();
  for (auto& [gateway, route] : routes_) {
    std::erase_if(route.offers,
                  [&](const auto& offer) { return context_.now - offer.second.heard_at > offer_lifetime; });
    if (gateway != context_.id) choose(gateway, route);
  }
  std::erase_if(routes_, [&](const auto& entry) { return context_.now - entry.second.useful_at > route_memory; });
  choose_gateway();
}

void GatewayRoutes::choose_gateway() {
  std::pair<int, NodeId> best{Advert::unreachable, nobody};
  for (const auto& [gateway, route] : routes_) {
    if (!route.is_reachable()) continue;
    const int bonus = gateway == context_.id  ? 1000
                      : gateway == preferred_ ? 500
                      : gateway == chosen_    ? hysteresis(route.own.cost)
                                              : 0;
    best = std::min(best, {route.own.cost - bonus, gateway});
  }
  chosen_ = best.second;
}

std::vector<Advert> GatewayRoutes::adverts() const {
  std::vector<Advert> all;
  all.reserve(routes_.size());
  for (const auto& [gateway, route] : routes_) all.push_back(route.own);
  return all;
}

std::size_t GatewayRoutes::size() const {
  return std::ranges::count_if(routes_, [](const auto& entry) { return entry.second.next_hop != nobody; });
}

}  // namespace lutra::mesh
