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
constexpr Duration piece_lifetime = 12s;
constexpr Duration patience_with_gateway = 2s;

// Only the newest of these is worth sending.
bool replaces(const Signal& newer, const Signal& older) {
  return newer.index() == older.index() &&
         (std::holds_alternative<NeighbourHello>(newer) || std::holds_alternative<AckRequest>(newer));
}

}  // namespace

// Looking for a piece's route may bring a signal, so they join the queue only when nobody is going through it.
void TransmitQueue::add(NodeId to, Signal signal, Duration spread) {
  if (said_.size() == max_signals) return;
  said_.push_back({std::move(signal), signal_rank, to, station_.between({}, spread), station_.now + signal_lifetime});
}

void TransmitQueue::queue_signals() {
  for (Entry& newer : std::exchange(said_, {})) {
    waiting_.remove_if([&](const Entry& entry) {
      const auto* older = std::get_if<Signal>(&entry.content);
      return older != nullptr && entry.to == newer.to && replaces(std::get<Signal>(newer.content), *older);
    });
    if (std::ranges::count(waiting_, signal_rank, &Entry::rank) < std::ptrdiff_t{max_signals}) insert(std::move(newer));
  }
}

void TransmitQueue::add(Fragment piece, bool is_own) {
  // Neighbours that have heard the same flood must not all repeat it at once.
  const Instant not_before = routing_.floods() && !is_own ? station_.between({}, 40ms) : station_.now;
  const int rank = piece.priority;
  insert({std::move(piece), rank, nobody, not_before, station_.now + piece_lifetime, is_own, station_.now});
}

// Within a rank, by age.
void TransmitQueue::insert(Entry entry) {
  const auto after = std::ranges::find_if(waiting_, [&](const Entry& other) {
    const bool goes_first = entry.failures > 0 ? other.expires >= entry.expires : other.expires > entry.expires;
    return other.rank < entry.rank || (other.rank == entry.rank && goes_first);
  });
  waiting_.insert(after, std::move(entry));
  if (waiting_.size() > max_waiting) make_room();
}

// What waits for a node that is gone must not crowd out the rest.
void TransmitQueue::make_room() {
  const auto stranded = std::ranges::find_if(waiting_, [&](const Entry& entry) {
    return entry.is_stranded && station_.now - entry.routed_at > patience_with_gateway;
  });
  waiting_.erase(stranded != waiting_.end() ? stranded : std::prev(waiting_.end()));
  ++counts_.dropped;
}

std::optional<NodeId> TransmitQueue::next_hop(Entry& entry) {
  const auto* piece = std::get_if<Fragment>(&entry.content);
  if (piece == nullptr) return entry.to;
  const auto hop = routing_.next_hop(*piece);
  entry.is_stranded = !hop;
  if (hop) entry.routed_at = station_.now;
  return hop;
}

Instant TransmitQueue::poll() {
  const Instant now = station_.now;
  queue_signals();
  if (on_air_ || waiting_.empty() || !neighbours_.signet().has_key()) return Instant::max();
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
    transmit_(*hop, signal != nullptr ? neighbours_.signet().sign(*hop, *signal)
                                      : std::get<Fragment>(on_air_->content).write());
    return Instant::max();
  }
  return said_.empty() ? next : now;
}

void TransmitQueue::on_sent(bool is_acknowledged, int tries) {
  if (!on_air_) return;
  Entry entry = *std::exchange(on_air_, std::nullopt);
  const bool is_signal = entry.rank == signal_rank;
  if (is_signal) ++counts_.signals;
  // The next two hops need the air to pass the frame on. Failures mostly mean a crowd, where all must talk less for
  // any to be heard.
  if (entry.to != everyone)
    crowding_ = std::clamp(crowding_ * std::pow(1.25, tries - 1) * (is_acknowledged ? 0.85 : 1.25), 1.0, 14.0);
  // The busy relays yield the least, or their queues would grow until the link sends everything again.
  const double backlog = std::pow(1.0 + static_cast<double>(waiting_.size()), 0.35);
  quiet_until_ = station_.between(2ms, from_seconds(0.008 * std::max(1.0, crowding_ / backlog)));
  if (entry.to != everyone) neighbours_.on_sent(entry.to, is_acknowledged, tries);
  if (is_acknowledged || entry.to == everyone) {
    if (!is_signal) ++(entry.is_own ? counts_.own : counts_.relayed);
    return;
  }
  ++entry.failures;
  paused_until_[entry.to] = station_.between({}, 8ms * (1 << std::min(entry.failures, 4)));
  if (!is_signal || entry.failures < 4 || neighbours_.find(entry.to) != nullptr) insert(std::move(entry));
}

std::vector<Fragment> TransmitQueue::take_stranded() {
  std::vector<Fragment> pieces;
  const auto way = routing_.way_out();
  if (!way) return pieces;
  waiting_.remove_if([&](Entry& entry) {
    auto* piece = std::get_if<Fragment>(&entry.content);
    if (piece == nullptr || piece->kind == FrameType::direct || next_hop(entry)) return false;
    const bool is_hopeless = piece->destination == nobody || piece->destination == station_.id || way->hops == 0;
    if (!is_hopeless && station_.now - entry.routed_at < patience_with_gateway) return false;
    piece->destination = way->gateway;
    if (way->hops == 0) pieces.push_back(*piece);
    return way->hops == 0;
  });
  return pieces;
}

bool TransmitQueue::has_room() const {
  return std::ranges::none_of(waiting_, [](const Entry& entry) { return entry.is_own && !entry.is_stranded; });
}

}  // namespace lutra::mesh
