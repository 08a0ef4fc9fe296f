#include "mesh/gateway_routes.hpp"

#include <algorithm>

namespace lutra::mesh {
namespace {

constexpr std::size_t max_gateways = 8;
constexpr Duration offer_lifetime = 20s;

// Far longer than any offer lasts, so that a forgotten route cannot come back from a node behind.
constexpr Duration route_memory = 120s;

// Traffic spoils the links that it takes, so routes would swing to and fro if they followed small savings.
int worth_changing(int cost) { return 4 + cost / 4; }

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
  if (advert.gateway == station_.id) {
    // Others remember a later route of its earlier life.
    const auto own = routes_.find(station_.id);
    if (own != routes_.end() && is_later(advert.sequence, own->second.own.sequence))
      hear(RouteRequest{station_.id, static_cast<std::uint16_t>(advert.sequence + 1)});
    return;
  }
  if (!routes_.contains(advert.gateway) && (advert.cost == Advert::unreachable || routes_.size() >= max_gateways))
    return;
  Route& route = routes_.try_emplace(advert.gateway, Route{.own = {advert.gateway}}).first->second;
  route.offers[from] = {advert, station_.now};
  // A neighbour that has lost its route need not wait for the next beacon to hear of this one.
  if (advert.cost == Advert::unreachable && route.is_reachable() && route.next_hop != from) station_.hurry_beacon();
  choose(advert.gateway, route);
  choose_gateway();
}

void GatewayRoutes::choose(NodeId gateway, Route& route) {
  const auto is_safe = [&](NodeId neighbour, const Advert& advert) {
    if (!route.least_cost || is_later(advert.sequence, route.own.sequence)) return true;
    return advert.sequence == route.own.sequence && (advert.cost < *route.least_cost || neighbour == route.next_hop);
  };
  std::pair<int, NodeId> best{Advert::unreachable, nobody};
  std::pair<int, NodeId> best_unsafe = best;
  for (const auto& [neighbour, offer] : route.offers) {
    const int cost = cost_through(neighbour, offer.advert);
    if (cost == Advert::unreachable) continue;
    auto& rival = is_safe(neighbour, offer.advert) ? best : best_unsafe;
    rival = std::min(rival, {neighbour == route.next_hop ? cost - worth_changing(cost) + 1 : cost, neighbour});
  }
  if (best.second == nobody) {
    adopt(route, nobody, {gateway, route.own.sequence});
    if (best_unsafe.second != nobody) ask(best_unsafe.second, route, route.own.sequence + 1);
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
  const bool is_wanted = is_reachable && route.wanted && !is_later(*route.wanted, own.sequence);
  if (is_wanted || is_reachable != route.is_reachable()) station_.hurry_beacon();
  if (is_wanted) route.wanted.reset();
  if (is_reachable) {
    route.least_cost =
        own.sequence == route.own.sequence ? std::min(own.cost, route.least_cost.value_or(own.cost)) : own.cost;
    route.useful_at = station_.now;
  }
  route.next_hop = next_hop;
  route.own = own;
}

void GatewayRoutes::ask(NodeId neighbour, Route& route, std::uint16_t sequence) {
  if (station_.now < route.asked_at + 400ms) return;
  route.asked_at = station_.now;
  station_.say(neighbour, RouteRequest{route.own.gateway, sequence}, 20ms);
}

void GatewayRoutes::hear(const RouteRequest& want) {
  const auto found = routes_.find(want.gateway);
  if (found == routes_.end()) return;
  Route& route = found->second;
  const bool lacks_it = is_later(want.sequence, route.own.sequence);
  if (!lacks_it || !route.is_reachable()) return station_.hurry_beacon();
  if (want.gateway == station_.id) {
    route.own.sequence = want.sequence;
    return station_.hurry_beacon();
  }
  route.wanted = want.sequence;
  ask(route.next_hop, route, want.sequence);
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

// A new sequence number now and then lets every node take the routes that have become better.
void GatewayRoutes::offer_self() {
  if (!station_.is_gateway && !routes_.contains(station_.id)) return;
  Route& route = routes_[station_.id];
  Advert own{station_.id, route.own.sequence, station_.is_gateway ? std::uint8_t{0} : Advert::unreachable};
  // After a restart every path then looks new, so all join again.
  if (!life_digest_) life_digest_ = static_cast<std::uint8_t>(station_.secure_random());
  own.path_digest = *life_digest_;
  if (station_.is_gateway && (station_.now >= renew_at_ || !route.is_reachable())) {
    renew_at_ = station_.now + 30s;
    ++own.sequence;
  }
  adopt(route, nobody, own);
}

void GatewayRoutes::tick() {
  offer_self();
  for (auto& [gateway, route] : routes_) {
    std::erase_if(route.offers,
                  [&](const auto& offer) { return station_.now - offer.second.heard_at > offer_lifetime; });
    if (gateway != station_.id) choose(gateway, route);
  }
  std::erase_if(routes_, [&](const auto& entry) { return station_.now - entry.second.useful_at > route_memory; });
  choose_gateway();
}

void GatewayRoutes::choose_gateway() {
  std::pair<int, NodeId> best{Advert::unreachable, nobody};
  for (const auto& [gateway, route] : routes_) {
    if (!route.is_reachable()) continue;
    const int liking = gateway == station_.id  ? 1000
                       : gateway == preferred_ ? 500
                       : gateway == chosen_    ? worth_changing(route.own.cost)
                                               : 0;
    best = std::min(best, {route.own.cost - liking, gateway});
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
