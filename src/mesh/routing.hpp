#pragma once

#include <memory>

#include "mesh/neighbourhood.hpp"

namespace lutra::mesh {

/// A route to a gateway.
struct Way {
  NodeId gateway = nobody;
  NodeId next_hop = nobody;
  int hops = 0;
};

/// Decides which neighbour gets a frame.
class Routing {
public:
  virtual ~Routing() = default;

  /// The route to the gateway that this node should use. A gateway's route leads to itself.
  virtual std::optional<Way> way_out() const = 0;

  /// The neighbour to send a fragment to. `everyone` means a broadcast; empty means that it must wait for a route.
  virtual std::optional<NodeId> next_hop(const Fragment& fragment) = 0;

  /// Whether every node rebroadcasts every fragment, so that duplicates arrive by many routes.
  virtual bool floods() const { return false; }

  /// Whether it can reach that node without a search.
  virtual bool knows(NodeId node) const = 0;

  virtual void hear(NodeId from, const Signal& signal) = 0;
  virtual void lose(NodeId /*neighbour*/) {}
  virtual bool relies_on(NodeId /*neighbour*/) const { return false; }

  /// Call it several times a second.
  virtual void tick() = 0;

  /// The adverts to put in the beacons.
  virtual std::vector<Advert> adverts() const { return {}; }
  virtual std::size_t table_size() const = 0;
};

/// Keeps a route to each gateway, and finds those to other nodes when they are needed. No route ever loops.
std::unique_ptr<Routing> make_distance_vector(NodeContext& context, const Neighbourhood& neighbours, NodeId preferred);

/// The baseline: every node repeats every frame once.
std::unique_ptr<Routing> make_flooding(NodeContext& context, NodeId preferred);

}  // namespace lutra::mesh
