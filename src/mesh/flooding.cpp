#include <tuple>

#include "mesh/routing.hpp"

namespace lutra::mesh {
namespace {

constexpr Duration announce_period = 4s;
constexpr std::size_t max_flooding_gateways = 8;

// Routing by flooding, the baseline for comparison. Every fragment is broadcast, and every node rebroadcasts it once,
// after a random delay. Router drops the duplicates, which ends the flood. There are no acknowledgements and no
// retransmissions, and the cost grows with the number of nodes.
//
// The only routing signal is each gateway's periodic announcement, which tells the nodes which gateway to address.
class Flooding final : public Routing {
public:
  Flooding(NodeContext& context, NodeId preferred)
      : context_{context}, preferred_{preferred}, incarnation_{static_cast<std::uint32_t>(context.secure_random())} {}

  std::optional<Way> way_out() const override {
    if (context_.is_gateway) return Way{context_.id};
    const auto best = std::ranges::min_element(announcements_, {}, [&](const auto& entry) {
      return std::tuple{entry.first != preferred_, entry.second.signal.hops, entry.first};
    });
    if (best == announcements_.end()) return std::nullopt;
    return Way{best->first, best->second.from, best->second.signal.hops};
  }

  std::optional<NodeId> next_hop(const Fragment& fragment) override {
    if (fragment.destination == nobody || fragment.destination == context_.id) return std::nullopt;
    return everyone;
  }

  bool floods() const override { return true; }
  bool knows(NodeId /*node*/) const override { return true; }

  void hear(NodeId from, const Signal& signal) override {
    const auto* heard = std::get_if<ReverseRoute>(&signal);
    if (heard == nullptr || heard->kind != ReverseRoute::Kind::gateway || heard->origin == context_.id) return;
    const auto known = announcements_.find(heard->origin);
    const bool is_new = known == announcements_.end() ? announcements_.size() < max_flooding_gateways
                                                      : heard->incarnation != known->second.signal.incarnation ||
                                                            is_later(heard->sequence, known->second.signal.sequence);
    if (!is_new || heard->hops >= max_hops) return;
    Announcement& announcement = announcements_[heard->origin] = {*heard, from, context_.now};
    ++announcement.signal.hops;
    context_.send_signal(everyone, announcement.signal, 50ms);
  }

  void tick() override {
    std::erase_if(announcements_,
                  [&](const auto& entry) { return context_.now - entry.second.heard_at > 3 * announce_period; });
    if (!context_.is_gateway || context_.now < announce_at_) return;
    announce_at_ = context_.now + (sequence_ < 4 ? 1s : announce_period);
    context_.send_signal(everyone, ReverseRoute{ReverseRoute::Kind::gateway, context_.id, incarnation_, ++sequence_},
                         50ms);
  }

  std::size_t table_size() const override { return announcements_.size(); }

private:
  struct Announcement {
    ReverseRoute signal;
    NodeId from = nobody;
    Instant heard_at;
  };

  NodeContext& context_;
  NodeId preferred_;
  std::uint32_t incarnation_;
  std::uint16_t sequence_ = 0;
  Instant announce_at_;
  std::map<NodeId, Announcement> announcements_;
};

}  // namespace

std::unique_ptr<Routing> make_flooding(NodeContext& context, NodeId preferred) {
  return std::make_unique<Flooding>(context, preferred);
}

}  // namespace lutra::mesh
