#include "mesh/transmit_queue.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lutra::mesh {
namespace {

constexpr std::size_t max_waiting = 160;
constexpr std::size_t max_signals = 64;
constexpr int signal_rank = highest_priority + 1;
constexpr Duration signal_lifetime = 3s;
constexpr Duration fragment_lifetime = 12s;
constexpr Duration patience_with_gateway = 2s;

// Whether `newer` makes `older` needless. Only the newest hello or AckRequest to a neighbour is worth sending.
bool replaces(const Signal& newer, const Signal& older) {
  return newer.index() == older.index() &&
         (std::holds_alternative<NeighbourHello>(newer) || std::holds_alternative<AckRequest>(newer));
}

}  // namespace

// A route look-up in poll() may add a signal while the queue is being iterated. So new signals wait in a list of their
// own until the next poll().
void TransmitQueue::add(NodeId to, Signal signal, Duration spread) {
  if (new_signals_.size() == max_signals) return;
  new_signals_.push_back(
      {std::move(signal), signal_rank, to, context_.between({}, spread), context_.now + signal_lifetime});
}

void TransmitQueue::queue_signals() {
  for (Entry& newer : std::exchange(new_signals_, {})) {
    waiting_.remove_if([&](const Entry& entry) {
      const auto* older = std::get_if<Signal>(&entry.content);
      return older != nullptr && entry.to == newer.to && replaces(std::get<Signal>(newer.content), *older);
    });
    if (std::ranges::count(waiting_, signal_rank, &Entry::rank) < std::ptrdiff_t{max_signals}) insert(std::move(newer));
  }
}

void TransmitQueue::add(Fragment fragment, bool is_own) {
  // Neighbours that have heard the same flood must not all repeat it at once.
  const Instant not_before = routing_.floods() && !is_own ? context_.between({}, 40ms) : context_.now;
  const int rank = fragment.priority;
  insert({std::move(fragment), rank, nobody, not_before, context_.now + fragment_lifetime, is_own, context_.now});
}

// Keeps the queue sorted by rank, and within a rank by age.
void TransmitQueue::insert(Entry entry) {
  const auto after = std::ranges::find_if(waiting_, [&](const Entry& other) {
    const bool goes_first = entry.failures > 0 ? other.expires >= entry.expires : other.expires > entry.expires;
    return other.rank < entry.rank || (other.rank == entry.rank && goes_first);
  });
  waiting_.insert(after, std::move(entry));
  if (waiting_.size() > max_waiting) make_room();
}

// Drops a fragment that has long had no route, or else the last in the queue. Fragments for a dead node must not crowd
// out the rest.
void TransmitQueue::make_room() {
  const auto stranded = std::ranges::find_if(waiting_, [&](const Entry& entry) {
    return entry.is_stranded && context_.now - entry.routed_at > patience_with_gateway;
  });
  waiting_.erase(stranded != waiting_.end() ? stranded : std::prev(waiting_.end()));
  ++counts_.dropped;
}

std::optional<NodeId> TransmitQueue::next_hop(Entry& entry) {
  const auto* fragment = std::get_if<Fragment>(&entry.content);
  if (fragment == nullptr) return entry.to;
  const auto hop = routing_.next_hop(*fragment);
  entry.is_stranded = !hop;
  if (hop) entry.routed_at = context_.now;
  return hop;
}

Instant TransmitQueue::poll() {
  const Instant now = context_.now;
  queue_signals();
  if (on_air_ || waiting_.empty() || !neighbours_.authenticator().has_key()) return Instant::max();
  if (now < quiet_until_) return quiet_until_;
  std::erase_if(paused_until_, [&](const auto& pause) { return pause.second <= now; });
  waiting_.remove_if([&](const Entry& entry) {
    if (now > entry.expires && entry.rank != signal_rank) ++counts_.dropped;
    return now > entry.expires;
  });

  Instant next = Instant::max();
  for (auto entry = waiting_.begin(); entry != waiting_.end(); ++entry) {
    const auto hop = next_hop(*entry);
    if (!hop) continue;
    const auto pause = paused_until_.find(*hop);
    const Instant ready_at = std::max(entry->not_before, pause != paused_until_.end() ? pause->second : now);
    next = std::min(next, ready_at);
    if (ready_at > now) continue;
    entry->to = *hop;
    on_air_ = std::move(*entry);
    waiting_.erase(entry);
    const auto* signal = std::get_if<Signal>(&on_air_->content);
    transmit_(*hop, signal != nullptr ? neighbours_.authenticator().sign(*hop, *signal)
                                      : std::get<Fragment>(on_air_->content).write());
    return Instant::max();
  }
  return new_signals_.empty() ? next : now;
}

void TransmitQueue::on_sent(bool is_acknowledged, int tries) {
  if (!on_air_) return;
  Entry entry = *std::exchange(on_air_, std::nullopt);
  const bool is_signal = entry.rank == signal_rank;
  if (is_signal) ++counts_.signals;
  // Pause after each frame, since the next two hops need the channel to forward it. Failures usually mean congestion,
  // so they lengthen the pause and successes shorten it.
  if (entry.to != everyone)
    backoff_ = std::clamp(backoff_ * std::pow(1.25, tries - 1) * (is_acknowledged ? 0.85 : 1.25), 1.0, 14.0);
  // A relay with a long queue pauses less. Otherwise its queue would grow until the link timed out and retransmitted
  // everything.
  const double backlog = std::pow(1.0 + static_cast<double>(waiting_.size()), 0.35);
  quiet_until_ = context_.between(2ms, from_seconds(0.008 * std::max(1.0, backoff_ / backlog)));
  if (entry.to != everyone) neighbours_.on_sent(entry.to, is_acknowledged, tries);
  if (is_acknowledged || entry.to == everyone) {
    if (!is_signal) ++(entry.is_own ? counts_.own : counts_.relayed);
    return;
  }
  ++entry.failures;
  paused_until_[entry.to] = context_.between({}, 8ms * (1 << std::min(entry.failures, 4)));
  if (!is_signal || entry.failures < 4 || neighbours_.find(entry.to) != nullptr) insert(std::move(entry));
}

std::vector<Fragment> TransmitQueue::take_stranded() {
  std::vector<Fragment> fragments;
  const auto way = routing_.way_out();
  if (!way) return fragments;
  waiting_.remove_if([&](Entry& entry) {
    auto* fragment = std::get_if<Fragment>(&entry.content);
    if (fragment == nullptr || fragment->kind == FrameType::direct || next_hop(entry)) return false;
    const bool is_hopeless = fragment->destination == nobody || fragment->destination == context_.id || way->hops == 0;
    if (!is_hopeless && context_.now - entry.routed_at < patience_with_gateway) return false;
    fragment->destination = way->gateway;
    if (way->hops == 0) fragments.push_back(*fragment);
    return way->hops == 0;
  });
  return fragments;
}

bool TransmitQueue::has_room() const {
  return std::ranges::none_of(waiting_, [](const Entry& entry) { return entry.is_own && !entry.is_stranded; });
}

}  // namespace lutra::mesh
