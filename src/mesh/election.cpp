#include "mesh/election.hpp"

#include <tuple>

#include "link/wire.hpp"

namespace lutra::mesh {
namespace {

constexpr std::size_t max_rumours = 128;
constexpr Duration rumour_lifetime = 12s;

// A moving boat's claim lasts longer, since it may be out of range while it sails round an obstacle.
constexpr Duration mover_lifetime = 60s;

// Expired entries are remembered for this long, so that a neighbour's old copy is not taken for news.
constexpr Duration memory = 100s;

}  // namespace

template <class T>
void Election::note(Rumours<T>& rumours, NodeId origin, const Rumour<T>& rumour) {
  std::erase_if(rumours, [&](const auto& entry) { return rumour.renewed_at - entry.second.renewed_at > memory; });
  const auto known = rumours.find(origin);
  const bool is_news = known == rumours.end() ? rumours.size() < max_rumours
                                              : static_cast<std::int8_t>(rumour.sequence - known->second.sequence) > 0;
  if (is_news && origin != nobody && origin != own_id_) rumours[origin] = rumour;
}

Bytes Election::speak(const std::optional<Claim>& own_claim, const std::optional<Gap>& own_gap, Instant now) {
  ++sequence_;
  claims_.erase(own_id_);
  gaps_.erase(own_id_);
  if (own_claim) claims_[own_id_] = {*own_claim, sequence_, now};
  if (own_gap) gaps_[own_id_] = {*own_gap, sequence_, now};

  Bytes notice;
  const Claim claim = best_claim(now).value_or(Claim{});
  link::put_fixed(notice, claim.node, 2);
  notice.push_back(claim.node != nobody ? claims_.at(claim.node).sequence : 0);
  notice.push_back(claim.is_moving ? 1 : 0);
  link::put_fixed(notice, claim.merit, 2);
  if (const auto gap = best_gap(now)) {
    link::put_fixed(notice, gap->reporter, 2);
    notice.insert(notice.end(), {gaps_.at(gap->reporter).sequence, gap->hops});
    write_position(notice, gap->spot);
  }
  return notice;
}

void Election::hear(ByteView notice, Instant now) {
  link::Reader in{notice};
  const auto node = in.fixed<NodeId>();
  const auto claim_sequence = in.fixed<std::uint8_t>();
  note(claims_, node, {Claim{node, in.fixed<std::uint8_t>() != 0, in.fixed<std::uint16_t>()}, claim_sequence, now});
  heard_at_ = now;
  if (in.rest().empty()) return;
  const auto reporter = in.fixed<NodeId>();
  const auto gap_sequence = in.fixed<std::uint8_t>();
  const auto hops = in.fixed<std::uint8_t>();
  if (const auto spot = read_position(in.take(8)))
    note(gaps_, reporter, {Gap{reporter, hops, *spot}, gap_sequence, now});
}

std::optional<Election::Claim> Election::best_claim(Instant now) const {
  const auto rank = [](const Claim& claim) { return std::tuple{claim.is_moving, claim.merit, claim.node}; };
  std::optional<Claim> best;
  for (const auto& [node, rumour] : claims_) {
    const bool is_alive = now - rumour.renewed_at < (rumour.content.is_moving ? mover_lifetime : rumour_lifetime);
    if (is_alive && (!best || rank(rumour.content) > rank(*best))) best = rumour.content;
  }
  return best;
}

std::optional<Election::Gap> Election::best_gap(Instant now) const {
  std::optional<Gap> best;
  for (const auto& [reporter, rumour] : gaps_) {
    if (now - rumour.renewed_at < rumour_lifetime && (!best || rumour.content.hops < best->hops)) best = rumour.content;
  }
  return best;
}

}  // namespace lutra::mesh
