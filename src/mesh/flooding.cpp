#include <tuple>

#include "mesh/routing.hpp"

namespace lutra::mesh {
namespace {

constexpr Duration call_period = 4s;
constexpr std::size_t max_flooding_gateways = 8;

// Its only signal is each gateway's call, so that a node knows whether there is one.
class Flooding final : public Routing {
public:
  Flooding(NodeContext& station, NodeId preferred)
      : station_{station}, preferred_{preferred}, life_{static_cast<std::uint32_t>(station.secure_random())} {}

  std::optional<Way> way_out() const override {
    if (station_.is_gateway) return Way{station_.id};
    const auto best = std::ranges::min_element(calls_, {}, [&](const auto& entry) {
      return std::tuple{entry.first != preferred_, entry.second.trail.hops, entry.first};
    });
    if (best == calls_.end()) return std::nullopt;
    return Way{best->first, best->second.from, best->second.trail.hops};
  }

  std::optional<NodeId> next_hop(const Fragment& piece) override {
    if (piece.destination == nobody || piece.destination == station_.id) return std::nullopt;
    return everyone;
  }

  bool floods() const override { return true; }
  bool knows(NodeId /*node*/) const override { return true; }

  void hear(NodeId from, const Signal& signal) override {
    const auto* heard = std::get_if<ReverseRoute>(&signal);
    if (heard == nullptr || heard->kind != ReverseRoute::Kind::gateway || heard->origin == station_.id) return;
    const auto known = calls_.find(heard->origin);
    const bool is_new = known == calls_.end() ? calls_.size() < max_flooding_gateways
                                              : heard->life != known->second.trail.life ||
                                                    is_later(heard->sequence, known->second.trail.sequence);
    if (!is_new || heard->hops >= max_hops) return;
    Call& call = calls_[heard->origin] = {*heard, from, station_.now};
    ++call.trail.hops;
    station_.say(everyone, call.trail, 50ms);
  }

  void tick() override {
    std::erase_if(calls_, [&](const auto& entry) { return station_.now - entry.second.heard_at > 3 * call_period; });
    if (!station_.is_gateway || station_.now < call_at_) return;
    call_at_ = station_.now + (sequence_ < 4 ? 1s : call_period);
    station_.say(everyone, ReverseRoute{ReverseRoute::Kind::gateway, station_.id, life_, ++sequence_}, 50ms);
  }

  std::size_t table_size() const override { return calls_.size(); }

private:
  struct Call {
    ReverseRoute trail;
    NodeId from = nobody;
    Instant heard_at;
  };

  NodeContext& station_;
  NodeId preferred_;
  std::uint32_t life_;
  std::uint16_t sequence_ = 0;
  Instant call_at_;
  std::map<NodeId, Call> calls_;
};

}  // namespace

std::unique_ptr<Routing> make_flooding(NodeContext& station, NodeId preferred) {
  return std::make_unique<Flooding>(station, preferred);
}

}  // namespace lutra::mesh
