#include "mesh/neighbourhood.hpp"

#include <cmath>
#include <utility>

namespace lutra::mesh {
namespace {

constexpr std::size_t max_neighbours = 64;
constexpr std::size_t max_challenges = 32;
constexpr Duration challenge_lifetime = 3s;
constexpr double smoothing = 1.0 / 16;

// A neighbour is lost after this long without a signal, even if its radio acknowledges. Those acknowledgements are not
// authenticated, and the chip sends them even when the program hangs.
constexpr Duration longest_silence = 15s;

// Counts start at a random 63-bit value, so two that are this close come from the same run of the node.
bool is_same_incarnation(std::uint64_t a, std::uint64_t b) { return std::min(a - b, b - a) < std::uint64_t{1} << 32; }

}  // namespace

Neighbourhood::Neighbourhood(NodeContext& context, Events events)
    : context_{context}, events_{std::move(events)}, authenticator_{context.id, context.secure_random() >> 1} {}

const Neighbourhood::Neighbour* Neighbourhood::find(NodeId id) const {
  const auto found = neighbours_.find(id);
  return found != neighbours_.end() && !found->second.is_lost ? &found->second : nullptr;
}

// The link cost is a variant of ETX, the expected number of transmissions. A try succeeds if both the frame and its
// acknowledgement arrive, which has the chance d = inward * outward. Then
//
//     cost = 4 * clamp(0.45 / d, 1, 2.5)^3
//
// All links with d of 0.45 or more cost the same, so that noise in the measurement does not keep moving the routes. The
// cube makes two good hops cheaper than one poor one.
int Neighbourhood::cost_of(NodeId id) const {
  constexpr double good_delivery = 0.45;
  const Neighbour* neighbour = find(id);
  if (neighbour == nullptr) return Advert::unreachable;
  const double tries = std::clamp(good_delivery / (neighbour->inward * neighbour->outward() + 1e-3), 1.0, 2.5);
  return static_cast<int>(std::lround(4 * tries * tries * tries));
}

std::optional<std::pair<NodeId, Signal>> Neighbourhood::hear(ByteView frame) {
  const NodeId from = FrameAuthenticator::sender_of(frame);
  if (from == context_.id || from == everyone) return std::nullopt;
  Neighbour* neighbour = find(from) != nullptr ? &neighbours_.at(from) : nullptr;
  auto signal = authenticator_.check(frame, neighbour != nullptr ? &neighbour->count : nullptr);
  if (!signal) {
    const bool is_hello = frame.front() == 0;
    if (neighbour != nullptr || is_hello) ++refused_;
    // The sender may be new or have restarted, so challenge it.
    if (!is_hello) ask(from);
    return std::nullopt;
  }
  const auto* hello = std::get_if<NeighbourHello>(&*signal);
  if (hello != nullptr) hear_hello(from, *hello);
  if (hello != nullptr || neighbour == nullptr) return std::nullopt;
  neighbour->heard_at = neighbour->checked_at = context_.now;
  if (const auto* beacon = std::get_if<Beacon>(&*signal)) rate(*neighbour, *beacon);
  if (const auto* report = std::get_if<PositionReport>(&*signal)) neighbour->position = report->own;
  if (const auto* lost = std::get_if<NeighbourLost>(&*signal); lost != nullptr && find(lost->neighbour) != nullptr)
    probe(lost->neighbour, neighbours_.at(lost->neighbour));
  return std::pair{from, *std::move(signal)};
}

std::uint32_t Neighbourhood::challenge_for(NodeId id) {
  if (!challenges_.contains(id) && challenges_.size() == max_challenges) return 0;
  const auto [entry, is_new] = challenges_.try_emplace(id);
  if (is_new) entry->second = {static_cast<std::uint32_t>(context_.secure_random()) | 1U, context_.now};
  entry->second.asked_at = context_.now;
  return entry->second.number;
}

void Neighbourhood::ask(NodeId id) {
  const auto earlier = challenges_.find(id);
  if (earlier != challenges_.end() && context_.now - earlier->second.asked_at < 1s) return;
  if (const std::uint32_t challenge = challenge_for(id))
    context_.send_signal(id, NeighbourHello{.challenge = challenge}, 500ms);
}

void Neighbourhood::hear_hello(NodeId from, const NeighbourHello& hello) {
  const Neighbour* known = find(from);
  if (known != nullptr && is_same_incarnation(hello.count, known->count) && hello.count <= known->count) return;
  if (const auto asked = challenges_.find(from); asked != challenges_.end() && asked->second.number == hello.echo) {
    challenges_.erase(asked);
    admit(from, hello.count);
  }
  if (hello.challenge == 0) return;
  known = find(from);
  const bool is_proven = known != nullptr && is_same_incarnation(hello.count, known->count);
  context_.send_signal(from, NeighbourHello{.echo = hello.challenge, .challenge = is_proven ? 0 : challenge_for(from)},
                       10ms);
  // The neighbour could not check our earlier beacons, so send one now.
  context_.trigger_beacon();
}

void Neighbourhood::admit(NodeId id, std::uint64_t count) {
  const auto known = neighbours_.find(id);
  if (known == neighbours_.end() && neighbours_.size() == max_neighbours) return;
  if (known != neighbours_.end() && !is_same_incarnation(count, known->second.count)) {
    const bool was_neighbour = !known->second.is_lost;
    neighbours_.erase(known);
    if (was_neighbour) events_.on_lost(id);
  }
  const bool is_news = find(id) == nullptr;
  Neighbour& neighbour = neighbours_[id];
  neighbour.count = count;
  neighbour.heard_at = neighbour.checked_at = context_.now;
  neighbour.failures = 0;
  neighbour.is_lost = false;
  if (is_news) events_.on_found(id);
}

void Neighbourhood::rate(Neighbour& neighbour, const Beacon& beacon) const {
  constexpr int most_counted = 32;
  const std::uint8_t before = neighbour.beacon_number.value_or(beacon.number - 1);
  const int missed = std::min<int>(static_cast<std::uint8_t>(beacon.number - before - 1), most_counted);
  neighbour.beacon_number = beacon.number;
  neighbour.inward *= std::pow(1 - smoothing, missed);
  neighbour.inward += smoothing * (1 - neighbour.inward);
  for (const Rating& rating : beacon.ratings) {
    if (rating.neighbour == context_.id) neighbour.told_outward = std::min(rating.percent / 100.0, 1.0);
  }
}

Beacon Neighbourhood::next_beacon() {
  Beacon beacon{++beacon_number_};
  auto next = neighbours_.upper_bound(last_rated_);
  for (std::size_t left = neighbours_.size(); left > 0 && beacon.ratings.size() < Beacon::most_ratings; --left) {
    if (next == neighbours_.end()) next = neighbours_.begin();
    const auto& [id, neighbour] = *next++;
    if (!neighbour.is_lost)
      beacon.ratings.push_back({last_rated_ = id, static_cast<std::uint8_t>(std::lround(100 * neighbour.inward))});
  }
  return beacon;
}

void Neighbourhood::on_sent(NodeId to, bool is_acknowledged, int tries) {
  if (find(to) == nullptr) return;
  Neighbour& neighbour = neighbours_.at(to);
  neighbour.acknowledged *= std::pow(1 - smoothing / 2, tries);
  if (is_acknowledged) {
    neighbour.acknowledged += smoothing / 2;
    neighbour.checked_at = context_.now;
    neighbour.failures = 0;
    return;
  }
  if (neighbour.failures++ == 0) neighbour.failing_since = context_.now;
  // Frames also fail on a congested channel, so a neighbour that is still heard is given more tries and more time.
  const bool is_heard = neighbour.heard_at > neighbour.failing_since;
  if (neighbour.failures >= (is_heard ? 30 : 12) && context_.now - neighbour.failing_since > (is_heard ? 4s : 800ms))
    lose(to, neighbour);
}

void Neighbourhood::probe(NodeId id, Neighbour& neighbour) {
  neighbour.checked_at = context_.now;
  context_.send_signal(id, AckRequest{}, 100ms);
}

void Neighbourhood::lose(NodeId id, Neighbour& neighbour) {
  neighbour.is_lost = true;
  context_.send_signal(everyone, NeighbourLost{id}, 30ms);
  events_.on_lost(id);
}

void Neighbourhood::tick() {
  const Instant now = context_.now;
  std::erase_if(challenges_, [&](const auto& entry) { return now - entry.second.made_at > challenge_lifetime; });
  std::erase_if(neighbours_,
                [&](const auto& entry) { return entry.second.is_lost && now - entry.second.heard_at > 60s; });
  for (auto& [id, neighbour] : neighbours_) {
    const Duration unchecked = now - neighbour.checked_at;
    if (neighbour.is_lost) continue;
    if (now - neighbour.heard_at > longest_silence) {
      lose(id, neighbour);
    } else if (unchecked > beacon_period * 5 / 2 || (unchecked > beacon_period * 5 / 4 && events_.is_relied_on(id))) {
      probe(id, neighbour);
    }
  }
}

}  // namespace lutra::mesh
