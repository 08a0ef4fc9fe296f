#include "mesh/node_routes.hpp"

#include <algorithm>
#include <utility>

namespace lutra::mesh {
namespace {

constexpr std::size_t max_routes = 1024;
constexpr std::size_t max_searches = 64;
constexpr Duration route_lifetime = 400s;

}  // namespace

NodeRoutes::NodeRoutes(NodeContext& context, const Neighbourhood& neighbours, const GatewayRoutes& gateways)
    : context_{context}, neighbours_{neighbours}, gateways_{gateways} {}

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
    route->second.useful_at = context_.now;
    return route->second.next_hop;
  }
  if (context_.now < may_seek_at_ || (searches_.size() == max_searches && !searches_.contains(node)))
    return std::nullopt;
  Search& search = searches_[node];
  if (context_.now < search.next_at) return std::nullopt;
  search.next_at = context_.now + search.pause;
  search.pause = std::min<Duration>(2 * search.pause, 30s);
  // Every node rebroadcasts a search, so their rate is limited.
  may_seek_at_ = context_.now + 300ms;
  context_.send_signal(everyone, new_reverse_route(ReverseRoute::Kind::seek, node), 20ms);
  return std::nullopt;
}

ReverseRoute NodeRoutes::new_reverse_route(ReverseRoute::Kind kind, NodeId target) {
  return {kind, context_.id, incarnation_, ++sequence_, target};
}

// Stores the route back to the origin. Returns true for the first copy of a signal, which is the one to forward.
bool NodeRoutes::learn(NodeId from, const ReverseRoute& reverse_route) {
  if (routes_.size() == max_routes && !routes_.contains(reverse_route.origin)) return false;
  const auto [entry, is_unknown] = routes_.try_emplace(reverse_route.origin);
  const ReverseRoute& known = entry->second.reverse_route;
  const bool is_new =
      is_unknown || reverse_route.incarnation != known.incarnation || is_later(reverse_route.sequence, known.sequence);
  if (is_new || (reverse_route.sequence == known.sequence && reverse_route.cost < known.cost)) {
    entry->second = {from, reverse_route, context_.now};
    searches_.erase(reverse_route.origin);
  }
  return is_new;
}

void NodeRoutes::hear(NodeId from, ReverseRoute reverse_route) {
  const int cost = reverse_route.cost + neighbours_.cost_of(from);
  if (reverse_route.origin == context_.id || reverse_route.hops >= max_hops || cost >= Advert::unreachable) return;
  ++reverse_route.hops;
  reverse_route.cost = static_cast<std::uint8_t>(cost);
  if (!learn(from, reverse_route)) return;
  if (reverse_route.target != context_.id) return pass_on(reverse_route);
  // Delay the answer, in case another copy of the search arrives by a cheaper route.
  if (reverse_route.kind == ReverseRoute::Kind::seek) answers_.try_emplace(reverse_route.origin, context_.now + 100ms);
}

void NodeRoutes::pass_on(const ReverseRoute& reverse_route) {
  if (reverse_route.kind == ReverseRoute::Kind::seek) return context_.send_signal(everyone, reverse_route, 50ms);
  if (reverse_route.kind == ReverseRoute::Kind::join) {
    if (const auto way = gateways_.way_to(reverse_route.target)) context_.send_signal(way->next_hop, reverse_route, {});
  } else if (knows(reverse_route.target)) {
    context_.send_signal(next_hop(reverse_route.target).value_or(reverse_route.target), reverse_route, {});
  }
}

void NodeRoutes::lose(NodeId neighbour) {
  for (auto& [node, route] : routes_) {
    if (route.next_hop == neighbour || node == neighbour) route.next_hop = nobody;
  }
}

void NodeRoutes::tick() {
  const Instant now = context_.now;
  std::erase_if(routes_, [&](const auto& entry) { return now - entry.second.useful_at > route_lifetime; });
  std::erase_if(searches_, [&](const auto& entry) { return now > entry.second.next_at + 60s; });
  std::erase_if(answers_, [&](const auto& entry) {
    if (now >= entry.second) pass_on(new_reverse_route(ReverseRoute::Kind::found, entry.first));
    return now >= entry.second;
  });

  // Routes settle from the gateway outwards, so a node that is far out waits longer before it joins.
  const auto way = gateways_.way_out();
  if (std::exchange(joined_path_, gateways_.path_digest()) != joined_path_ && way)
    join_at_ = std::max(context_.between(200ms * way->hops, 900ms * way->hops), joined_at_ + 10s);
  if (!way || way->hops == 0 || now < join_at_) return;
  joined_at_ = now;
  join_at_ = context_.between(route_lifetime * 3 / 10, route_lifetime * 4 / 10);
  pass_on(new_reverse_route(ReverseRoute::Kind::join, way->gateway));
}

std::size_t NodeRoutes::size() const {
  return std::ranges::count_if(routes_, [](const auto& entry) { return entry.second.next_hop != nobody; });
}

}  // namespace lutra::mesh
