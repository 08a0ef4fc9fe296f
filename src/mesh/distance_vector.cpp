#include "mesh/node_routes.hpp"

namespace lutra::mesh {
namespace {

// Routes to gateways and routes to single nodes, as one Routing. A fragment uses the same table on every hop: each
// table is free of loops, but a mix of the two might not be.
class DistanceVector final : public Routing {
public:
  DistanceVector(NodeContext& context, const Neighbourhood& neighbours, NodeId preferred)
      : gateways_{context, neighbours, preferred}, nodes_{context, neighbours, gateways_} {}

  std::optional<Way> way_out() const override { return gateways_.way_out(); }

  std::optional<NodeId> next_hop(const Fragment& fragment) override {
    if (fragment.kind == FrameType::direct) return nodes_.next_hop(fragment.destination);
    const auto way = gateways_.way_to(fragment.destination);
    return way && way->hops > 0 ? std::optional{way->next_hop} : std::nullopt;
  }

  bool knows(NodeId node) const override { return nodes_.knows(node); }

  void hear(NodeId from, const Signal& signal) override {
    if (const auto* request = std::get_if<RouteRequest>(&signal)) gateways_.hear(*request);
    if (const auto* reverse_route = std::get_if<ReverseRoute>(&signal)) nodes_.hear(from, *reverse_route);
    if (const auto* beacon = std::get_if<Beacon>(&signal)) {
      for (const Advert& advert : beacon->adverts) gateways_.hear(from, advert);
    }
  }

  void lose(NodeId neighbour) override {
    gateways_.lose(neighbour);
    nodes_.lose(neighbour);
  }

  bool relies_on(NodeId neighbour) const override { return gateways_.relies_on(neighbour); }

  void tick() override {
    gateways_.tick();
    nodes_.tick();
  }

  std::vector<Advert> adverts() const override { return gateways_.adverts(); }
  std::size_t table_size() const override { return gateways_.size() + nodes_.size(); }

private:
  GatewayRoutes gateways_;
  NodeRoutes nodes_;
};

}  // namespace

std::unique_ptr<Routing> make_distance_vector(NodeContext& context, const Neighbourhood& neighbours, NodeId preferred) {
  return std::make_unique<DistanceVector>(context, neighbours, preferred);
}

}  // namespace lutra::mesh
