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

  /// The gateway to use. That of a gateway is itself.
  virtual std::optional<Way> way_out() const = 0;

  /// `everyone` has all neighbours take it. Empty has it wait.
  virtual std::optional<NodeId> next_hop(const Fragment& piece) = 0;

  /// Whether every node passes on every frame, which must then be known again by whichever way it comes.
  virtual bool floods() const { return false; }

  /// Whether it can reach that node without looking for it.
  virtual bool knows(NodeId node) const = 0;

  virtual void hear(NodeId from, const Signal& signal) = 0;
  virtual void lose(NodeId /*neighbour*/) {}
  virtual bool relies_on(NodeId /*neighbour*/) const { return false; }

  /// Call it several times a second.
  virtual void tick() = 0;

  /// For the beacons.
  virtual std::vector<Advert> adverts() const { return {}; }
  virtual std::size_t table_size() const = 0;
};

/// Keeps a route to each gateway, and finds those to other nodes when they are needed. No route ever loops.
std::unique_ptr<Routing> make_distance_vector(NodeContext& station, const Neighbourhood& neighbours, NodeId preferred);

/// The baseline: every node repeats every frame once.
std::unique_ptr<Routing> make_flooding(NodeContext& station, NodeId preferred);

}  // namespace lutra::mesh
