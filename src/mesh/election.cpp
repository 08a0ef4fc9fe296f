#include "mesh/election.hpp"

#include <tuple>

#include "link/wire.hpp"

namespace lutra::mesh {
namespace {

constexpr std::size_t max_rumours = 128;
constexpr Duration rumour_lifetime = 12s;

// A mover may be out of hearing for a while on its way round something.
constexpr Duration mover_lifetime = 60s;

// Kept past their lifetime, so that an echo of one cannot bring it back.
constexpr Duration memory = 100s;

}  // namespace

template <class T>
void Election::note(Rumours<T>& rumours, NodeId origin, const Rumour<T>& rumour) {
  std::erase_if(rumours, [&](const auto& entry) { return rumour.renewed_at - entry.second.renewed_at > memory; });
  const auto known = rumours.find(origin);
  const bool is_news = known == rumours.end() ? rumours.size() < max_rumours
                                              : static_cast<std::int8_t>(rumour.beat - known->second.beat) > 0;
  if (is_news && origin != nobody && origin != own_id_) rumours[origin] = rumour;
}

Bytes Election::speak(const std::optional<Claim>& own_claim, const std::optional<Gap>& own_gap, Instant now) {
  ++beat_;
  claims_.erase(own_id_);
  gaps_.erase(own_id_);
  if (own_claim) claims_[own_id_] = {*own_claim, beat_, now};
  if (own_gap) gaps_[own_id_] = {*own_gap, beat_, now};

  Bytes notice;
  const Claim claim = best_claim(now).value_or(Claim{});
  link::put_fixed(notice, claim.node, 2);
  notice.push_back(claim.node != nobody ? claims_.at(claim.node).beat : 0);
  notice.push_back(claim.is_moving ? 1 : 0);
  link::put_fixed(notice, claim.merit, 2);
  if (const auto gap = best_gap(now)) {
    link::put_fixed(notice, gap->witness, 2);
    notice.insert(notice.end(), {gaps_.at(gap->witness).beat, gap->hops});
    write_position(notice, gap->spot);
  }
  return notice;
}

void Election::hear(ByteView notice, Instant now) {
  link::Reader in{notice};
  const auto node = in.fixed<NodeId>();
  const auto claim_beat = in.fixed<std::uint8_t>();
  note(claims_, node, {Claim{node, in.fixed<std::uint8_t>() != 0, in.fixed<std::uint16_t>()}, claim_beat, now});
  heard_at_ = now;
  if (in.rest().empty()) return;
  const auto witness = in.fixed<NodeId>();
  const auto gap_beat = in.fixed<std::uint8_t>();
  const auto hops = in.fixed<std::uint8_t>();
  if (const auto spot = read_position(in.take(8))) note(gaps_, witness, {Gap{witness, hops, *spot}, gap_beat, now});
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
  for (const auto& [witness, rumour] : gaps_) {
    if (now - rumour.renewed_at < rumour_lifetime && (!best || rumour.content.hops < best->hops)) best = rumour.content;
  }
  return best;
}

}  // namespace lutra::mesh
