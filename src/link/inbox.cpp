#include "link/inbox.hpp"

#include "link/send_rule.hpp"

namespace lutra::link {
namespace {

using Verdict = Receipt::Verdict;

constexpr std::size_t max_partials = 64;
constexpr std::size_t max_seen = 16384;
constexpr std::size_t least_seen_spooled = 1024;
constexpr std::uint32_t spooled_kept_ms = 600'000;

bool is_past(std::optional<std::uint32_t> deadline_ms, std::uint32_t clock_ms) {
  return deadline_ms && static_cast<std::int32_t>(clock_ms - *deadline_ms) > 0;
}

}  // namespace

Inbox::Outcome Inbox::add(const Segment& segment, std::uint32_t clock_ms) {
  const auto answer = [&](std::optional<Verdict> verdict) {
    return verdict && segment.wants_receipt ? std::optional{Receipt{segment.id, *verdict}} : std::nullopt;
  };
  if (const Seen* seen = find_seen(segment.id)) return {.receipt = answer(seen->verdict)};
  // Only reliable or split messages are retransmitted. One that is older than all remembered ids might be a duplicate,
  // so it is refused. Spooled ones are let through, since the spool detects their duplicates itself.
  const bool may_be_retransmitted = segment.wants_receipt || !segment.is_whole();
  if (may_be_retransmitted && !segment.is_spooled && segment.id <= forgotten_until_)
    return {.receipt = answer(Verdict::forgotten)};
  if (is_past(segment.deadline_ms, clock_ms)) {
    partials_.erase(segment.id);
    remember(segment.id, Verdict::expired);
    return {.receipt = answer(Verdict::expired), .has_expired = true};
  }
  Bytes whole{segment.bytes.begin(), segment.bytes.end()};
  if (!segment.is_whole()) {
    if (!partials_.contains(segment.id) && partials_.size() == max_partials) partials_.erase(partials_.begin());
    Partial& partial = partials_[segment.id];
    if (partial.bytes.size() != segment.total_bytes)
      partial = {Bytes(segment.total_bytes), std::vector<bool>(segment.total_bytes), segment.total_bytes,
                 segment.deadline_ms};
    const auto first = partial.has_byte.begin() + static_cast<std::ptrdiff_t>(segment.offset);
    partial.missing -= std::count(first, first + std::ssize(segment.bytes), false);
    std::fill_n(first, segment.bytes.size(), true);
    std::ranges::copy(segment.bytes, partial.bytes.data() + segment.offset);
    if (partial.missing > 0) return {};
    whole = std::move(partial.bytes);
  }
  partials_.erase(segment.id);
  if (may_be_retransmitted)
    segment.is_spooled ? remember_spooled(segment.id, clock_ms) : remember(segment.id, std::nullopt);
  return {.whole = std::move(whole)};
}

void Inbox::conclude(const Receipt& receipt) {
  if (Seen* seen = find_seen(receipt.id)) seen->verdict = receipt.verdict;
}

Inbox::Seen* Inbox::find_seen(std::uint64_t id) {
  for (std::deque<Seen>* list : {&seen_, &seen_spooled_}) {
    const auto seen = std::ranges::lower_bound(*list, id, {}, &Seen::id);
    if (seen != list->end() && seen->id == id) return &*seen;
  }
  return nullptr;
}

void Inbox::remember(std::uint64_t id, std::optional<Verdict> verdict) {
  if (Seen* seen = find_seen(id)) {
    seen->verdict = verdict;
    return;
  }
  seen_.insert(std::ranges::lower_bound(seen_, id, {}, &Seen::id), {id, verdict});
  if (seen_.size() <= max_seen) return;
  forgotten_until_ = std::max(forgotten_until_, seen_.front().id);
  seen_.pop_front();
}

// Detections arrive for days on end, so their ids are kept apart and for a shorter time. The spool recognises old
// duplicates; these ids cover the recent ones if its disk fails.
void Inbox::remember_spooled(std::uint64_t id, std::uint32_t clock_ms) {
  seen_spooled_.insert(std::ranges::lower_bound(seen_spooled_, id, {}, &Seen::id),
                       {id, std::nullopt, clock_ms + spooled_kept_ms});
  while (seen_spooled_.size() >
         (is_past(seen_spooled_.front().kept_until_ms, clock_ms) ? least_seen_spooled : max_seen))
    seen_spooled_.pop_front();
}

std::size_t Inbox::expire(std::uint32_t clock_ms) {
  return std::erase_if(partials_, [&](const auto& entry) {
    const bool is_late = is_past(entry.second.deadline_ms, clock_ms);
    if (is_late) remember(entry.first, Verdict::expired);
    return is_late;
  });
}

bool Inbox::is_overtaken(std::uint64_t id, const imc::Message& message) {
  const imc::SystemId destination = message.header.destination;
  if (is_stop_order(message.body)) {
    last_stop_[destination] = std::max(last_stop_[destination], id);
    return false;
  }
  const auto stop = last_stop_.find(destination);
  return stop != last_stop_.end() && id < stop->second && can_start_motion(message.body.id());
}

}  // namespace lutra::link
