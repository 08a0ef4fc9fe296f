#include "mesh/node_routes.hpp"

namespace lutra::mesh {
namespace {

// A frame keeps to one of the two tables all the way, since each is free of loops only by itself.
class DistanceVector final : public Routing {
public:
  DistanceVector(NodeContext& station, const Neighbourhood& neighbours, NodeId preferred)
      : gateways_{station, neighbours, preferred}, nodes_{station, neighbours, gateways_} {}

  std::optional<Way> way_out() const override { return gateways_.way_out(); }

  std::optional<NodeId> next_hop(const Fragment& piece) override {
    if (piece.kind == FrameType::direct) return nodes_.next_hop(piece.destination);
    const auto way = gateways_.way_to(piece.destination);
    return way && way->hops > 0 ? std::optional{way->next_hop} : std::nullopt;
  }

  bool knows(NodeId node) const override { return nodes_.knows(node); }

  void hear(NodeId from, const Signal& signal) override {
    if (const auto* want = std::get_if<RouteRequest>(&signal)) gateways_.hear(*want);
    if (const auto* trail = std::get_if<ReverseRoute>(&signal)) nodes_.hear(from, *trail);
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

std::unique_ptr<Routing> make_distance_vector(NodeContext& station, const Neighbourhood& neighbours, NodeId preferred) {
  return std::make_unique<DistanceVector>(station, neighbours, preferred);
}

}  // namespace lutra::mesh
