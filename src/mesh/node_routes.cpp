#include "mesh/node_routes.hpp"

#include <algorithm>
#include <utility>

namespace lutra::mesh {
namespace {

constexpr std::size_t max_routes = 1024;
constexpr std::size_t max_searches = 64;
constexpr Duration route_lifetime = 400s;

}  // namespace

NodeRoutes::NodeRoutes(NodeContext& station, const Neighbourhood& neighbours, const GatewayRoutes& gateways)
    : station_{station},
      neighbours_{neighbours},
      gateways_{gateways},
      life_{static_cast<std::uint32_t>(station.secure_random())},
      joined_at_{station.now - 1h} {}

bool NodeRoutes::knows(NodeId node) const {
  const auto route = routes_.find(node);
  return (route != routes_.end() && route->second.next_hop != nobody) || neighbours_.find(node) != nullptr;
}

std::optional<NodeId> NodeRoutes::next_hop(NodeId node) {
  constexpr int two_good_hops = 8;
  const auto route = routes_.find(node);
  const bool has_route = route != routes_.end() && route->second.next_hop != nobody;
  if (neighbours_.find(node) != nullptr && (!has_route || neighbours_.cost_of(node) <= two_good_hops)) return node;
  if (has_route) {
    route->second.useful_at = station_.now;
    return route->second.next_hop;
  }
  if (station_.now < may_seek_at_ || (searches_.size() == max_searches && !searches_.contains(node)))
    return std::nullopt;
  Search& search = searches_[node];
  if (station_.now < search.next_at) return std::nullopt;
  search.next_at = station_.now + search.pause;
  search.pause = std::min<Duration>(2 * search.pause, 30s);
  // Every node repeats a search, so there must not be many.
  may_seek_at_ = station_.now + 300ms;
  station_.say(everyone, new_trail(ReverseRoute::Kind::seek, node), 20ms);
  return std::nullopt;
}

ReverseRoute NodeRoutes::new_trail(ReverseRoute::Kind kind, NodeId target) {
  return {kind, station_.id, life_, ++sequence_, target};
}

// True the first time that a trail passes.
bool NodeRoutes::learn(NodeId from, const ReverseRoute& trail) {
  if (routes_.size() == max_routes && !routes_.contains(trail.origin)) return false;
  const auto [entry, is_unknown] = routes_.try_emplace(trail.origin);
  const ReverseRoute& known = entry->second.trail;
  const bool is_new = is_unknown || trail.life != known.life || is_later(trail.sequence, known.sequence);
  if (is_new || (trail.sequence == known.sequence && trail.cost < known.cost)) {
    entry->second = {from, trail, station_.now};
    searches_.erase(trail.origin);
  }
  return is_new;
}

void NodeRoutes::hear(NodeId from, ReverseRoute trail) {
  const int cost = trail.cost + neighbours_.cost_of(from);
  if (trail.origin == station_.id || trail.hops >= max_hops || cost >= Advert::unreachable) return;
  ++trail.hops;
  trail.cost = static_cast<std::uint8_t>(cost);
  if (!learn(from, trail)) return;
  if (trail.target != station_.id) return pass_on(trail);
  // The answer waits a moment, for copies that come a better way.
  if (trail.kind == ReverseRoute::Kind::seek) answers_.try_emplace(trail.origin, station_.now + 100ms);
}

void NodeRoutes::pass_on(const ReverseRoute& trail) {
  if (trail.kind == ReverseRoute::Kind::seek) return station_.say(everyone, trail, 50ms);
  if (trail.kind == ReverseRoute::Kind::join) {
    if (const auto way = gateways_.way_to(trail.target)) station_.say(way->next_hop, trail, {});
  } else if (knows(trail.target)) {
    station_.say(next_hop(trail.target).value_or(trail.target), trail, {});
  }
}

void NodeRoutes::lose(NodeId neighbour) {
  for (auto& [node, route] : routes_) {
    if (route.next_hop == neighbour || node == neighbour) route.next_hop = nobody;
  }
}

void NodeRoutes::tick() {
  const Instant now = station_.now;
  std::erase_if(routes_, [&](const auto& entry) { return now - entry.second.useful_at > route_lifetime; });
  std::erase_if(searches_, [&](const auto& entry) { return now > entry.second.next_at + 60s; });
  std::erase_if(answers_, [&](const auto& entry) {
    if (now >= entry.second) pass_on(new_trail(ReverseRoute::Kind::found, entry.first));
    return now >= entry.second;
  });

  // Routes settle from the gateway outwards, so a node that is far out waits longer before it joins.
  const auto way = gateways_.way_out();
  if (std::exchange(joined_path_, gateways_.path_digest()) != joined_path_ && way)
    join_at_ = std::max(station_.between(200ms * way->hops, 900ms * way->hops), joined_at_ + 10s);
  if (!way || way->hops == 0 || now < join_at_) return;
  joined_at_ = now;
  join_at_ = station_.between(route_lifetime * 3 / 10, route_lifetime * 4 / 10);
  pass_on(new_trail(ReverseRoute::Kind::join, way->gateway));
}

std::size_t NodeRoutes::size() const {
  return std::ranges::count_if(routes_, [](const auto& entry) { return entry.second.next_hop != nobody; });
}

}  // namespace lutra::mesh
