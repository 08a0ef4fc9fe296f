#include "link/outbox.hpp"

#include <utility>

#include "imc/reflection.hpp"

namespace lutra::link {
namespace {

constexpr std::size_t max_types = 512;
constexpr std::size_t max_states = 512;
constexpr std::size_t max_under_way = 256;
constexpr std::size_t least_segment_bytes = 24;
constexpr std::size_t never_split_bytes = 180;
constexpr Duration receipt_timeout = 5s;

// The time until an urgent message is retransmitted. The first three copies go quickly: at 10 % loss, all three are
// lost only once in a thousand times.
Duration urgent_gap(int urgent_copies) { return urgent_copies < 2 ? 80ms : urgent_copies < 4 ? 600ms : 1s; }

std::string reason_for(Receipt::Verdict verdict) {
  using Verdict = Receipt::Verdict;
  switch (verdict) {
    case Verdict::delivered: return "";
    case Verdict::expired: return "it arrived too late, and was not obeyed";
    case Verdict::forbidden: return "the peer does not allow it from here";
    case Verdict::overtaken: return "a later stop order got there first";
    case Verdict::forgotten: return "it waited behind too many others";
    default: return "the peer could not read it";
  }
}

}  // namespace

SendRule Outbox::rule_of(const QueueKey& key) const {
  const auto [type, is_addressed, is_stop] = key;
  return rules_.for_type(is_stop ? type_id("Abort") : type, is_addressed);
}

Outbox::Queue& Outbox::queue_for(const imc::Message& message, Instant now) {
  const QueueKey key{message.body.id(), imc::is_one_system(message.header.destination), is_stop_order(message.body)};
  if (const auto found = queues_.find(key); found != queues_.end()) return found->second;
  if (queues_.size() >= max_types)
    std::erase_if(queues_, [](const auto& entry) { return entry.second.messages.empty(); });
  Queue& queue = queues_[key] = {.rule = rule_of(key), .last_sent_at = now};
  if (queues_.size() > max_types && !std::get<2>(key)) queue.rule.is_sent = false;
  return queue;
}

void Outbox::override_rule(std::uint16_t type, const std::string& words) {
  rules_.override_with(type, words);
  for (auto& [key, queue] : queues_) {
    queue.rule = rule_of(key);
    if (std::get<0>(key) != type) continue;
    queue.next_allowed.clear();
    for (Pending& pending : queue.messages) pending.not_before = {};
  }
}

void Outbox::add(const imc::Message& message, Instant now, Instant expires, std::optional<std::int64_t> spool_number) {
  const imc::Header& header = message.header;
  if (is_stop_order(message.body)) {
    withdraw(
        [&](const imc::Message& earlier) {
          return earlier.header.destination == header.destination && can_start_motion(earlier.body.id()) &&
                 !is_stop_order(earlier.body);
        },
        "a later stop order cancelled it");
  }
  Queue& queue = queue_for(message, now);
  const SendRule& rule = queue.rule;
  if (!rule.is_sent && !spool_number) {
    ++queue.tally.dropped;
    if (rule.wants_receipt()) events_.on_failed(message, "its rule says not to send it", false);
    return;
  }
  Pending pending{++last_id_, message, spool_number};
  if (rule.keeps_latest) pending.key = {header.source, header.destination, header.source_entity, key_of(message.body)};
  pending.wants_receipt = rule.wants_receipt() || spool_number;
  pending.expires =
      rule.lifetime_s > 0 && !spool_number ? std::min(expires, now + from_seconds(rule.lifetime_s)) : expires;
  if (const auto allowed = queue.next_allowed.find(pending.key); allowed != queue.next_allowed.end())
    pending.not_before = allowed->second;

  const auto is_older_state = [&](const Pending& other) {
    return other.bytes.empty() && !other.spool_number && other.key == pending.key;
  };
  const auto older =
      rule.keeps_latest && !spool_number ? std::ranges::find_if(queue.messages, is_older_state) : queue.messages.end();
  if (older != queue.messages.end()) {
    // The new value takes the old one's place in the queue, so that every entity gets its turn.
    ++queue.tally.replaced;
    queue.messages.insert(older, std::move(pending));
    queue.messages.erase(older);
    return;
  }
  queue.messages.push_back(std::move(pending));
  make_room(queue);
}

void Outbox::make_room(Queue& queue) {
  const auto is_waiting = [](const Pending& pending) { return pending.bytes.empty() && !pending.spool_number; };
  const std::size_t most = queue.rule.keeps_latest ? max_states : queue.rule.queue_length;
  for (std::size_t count = std::ranges::count_if(queue.messages, is_waiting); count > most; --count) {
    ++queue.tally.dropped;
    remove(queue, std::ranges::find_if(queue.messages, is_waiting), "its queue was full");
  }
}

Outbox::PendingList::iterator Outbox::first_ready(Queue& queue, Instant now) {
  std::size_t under_way = 0;
  return std::ranges::find_if(queue.messages, [&](const Pending& pending) {
    if (pending.bytes.empty())
      return now >= pending.not_before && now < pending.expires &&
             under_way < (queue.rule.is_ordered ? 1 : max_under_way);
    ++under_way;
    return now < pending.expires && (!pending.to_retransmit.empty() || !pending.has_left());
  });
}

std::optional<SegmentSpan> Outbox::next_segment(const Space& space, Bytes& chunks, Instant now) {
  while (true) {
    Queue* best = nullptr;
    PendingList::iterator pending;
    // At equal priority, the type that has waited longest goes first.
    const auto rank = [&](const Queue& queue) {
      return std::pair{queue.rule.priority_after(now - queue.last_sent_at), now - queue.last_sent_at};
    };
    for (auto& [key, queue] : queues_) {
      const bool is_urgent = queue.rule.priority == SendRule::urgent;
      if (queue.messages.empty() ||
          (!is_urgent && (space.only_urgent || !space.carriers.at(static_cast<std::size_t>(queue.rule.carrier)))))
        continue;
      if ((!is_released_ && !std::get<1>(key)) || (space.is_mesh && !queue.rule.takes_mesh)) continue;
      if (best != nullptr && rank(queue) <= rank(*best)) continue;
      if (const auto ready = first_ready(queue, now); ready != queue.messages.end())
        std::tie(best, pending) = std::pair{&queue, ready};
    }
    if (best == nullptr) return std::nullopt;
    if (!pending->bytes.empty() || start(*best, pending)) return write_segment(*best, pending, space, chunks, now);
  }
}

bool Outbox::start(Queue& queue, PendingList::iterator pending) {
  try {
    pending->bytes = wrap(pending->message, own_id_, queue.rule.compression);
  } catch (const InputError& error) {
    ++queue.tally.dropped;
    remove(queue, pending, error.what());
    return false;
  }
  started_[pending->id] = {&queue, pending};
  return true;
}

std::optional<SegmentSpan> Outbox::write_segment(Queue& queue, PendingList::iterator pending, const Space& space,
                                                 Bytes& chunks, Instant now) {
  const bool is_retransmission = !pending->to_retransmit.empty();
  SegmentSpan span = is_retransmission
                         ? pending->to_retransmit.back()
                         : SegmentSpan{pending->id, pending->sent_bytes, pending->bytes.size() - pending->sent_bytes};
  const bool is_urgent = queue.rule.priority == SendRule::urgent;
  Segment segment{pending->id, span.offset, pending->bytes.size(), pending->wants_receipt, is_urgent};
  segment.is_spooled = pending->spool_number.has_value();
  // The receiver needs a deadline to refuse a late order, and to drop a message that stays incomplete.
  const bool needs_deadline = imc::is_one_system(pending->message.header.destination) || segment.wants_receipt ||
                              segment.total_bytes > never_split_bytes;
  if (needs_deadline && pending->expires != Instant::max())
    segment.deadline_ms = space.peers_clock_ms(pending->expires);

  Bytes header;
  write(header, segment);
  const std::size_t room = space.bytes - std::min(space.bytes, header.size() + 1);
  if (span.size > room && (room < least_segment_bytes || (!space.is_empty && segment.total_bytes <= never_split_bytes)))
    return std::nullopt;
  span.size = std::min(span.size, room);
  span.priority = queue.rule.priority;
  segment.bytes = ByteView{pending->bytes}.subspan(span.offset, span.size);
  write(chunks, segment);

  ++pending->segments_in_flight;
  if (is_retransmission) {
    retransmitted_bytes_ += header.size() + span.size;
    SegmentSpan& rest = pending->to_retransmit.back();
    rest = {rest.id, rest.offset + span.size, rest.size - span.size};
    if (rest.size == 0) pending->to_retransmit.pop_back();
  } else {
    pending->sent_bytes += span.size;
    if (pending->has_left()) note_sent(queue, *pending, now);
  }
  if (is_urgent && segment.is_whole()) pending->retransmit_at = now + urgent_gap(pending->urgent_copies++);
  if (segment.is_whole() && !segment.wants_receipt) remove(queue, pending, "");
  return span;
}

void Outbox::note_sent(Queue& queue, Pending& pending, Instant now) {
  queue.last_sent_at = now;
  ++queue.tally.sent;
  events_.on_sent(pending.message, pending.bytes.size());
  if (queue.rule.rate_hz <= 0) return;
  if (queue.next_allowed.size() >= max_states)
    std::erase_if(queue.next_allowed, [&](const auto& entry) { return entry.second <= now; });
  // The next period counts from when this one was allowed, not from now. Otherwise a limit equal to the source's rate
  // would slowly fall behind the source.
  const Duration period = from_seconds(1 / queue.rule.rate_hz);
  const Instant allowed = std::max(pending.not_before, now - period / 10) + period;
  if (queue.next_allowed.size() < max_states) queue.next_allowed[pending.key] = allowed;
  for (Pending& other : queue.messages) {
    if (other.key == pending.key && other.bytes.empty()) other.not_before = allowed;
  }
}

bool Outbox::has_unsent() const {
  return std::ranges::any_of(started_, [](const auto& entry) { return !entry.second.second->has_left(); });
}

void Outbox::on_segment_outcome(const SegmentSpan& segment, bool has_arrived, Instant now) {
  const auto found = started_.find(segment.id);
  if (found == started_.end()) return;
  const auto [queue, pending] = found->second;
  --pending->segments_in_flight;
  // An urgent message has its own retransmission timer.
  if (pending->urgent_copies > 0) return;
  if (!has_arrived) pending->to_retransmit.push_back(segment);
  if (!pending->has_left() || !pending->to_retransmit.empty() || pending->segments_in_flight > 0) return;
  if (pending->wants_receipt) pending->retransmit_at = now + receipt_timeout;
  if (!pending->wants_receipt) remove(*queue, pending, "");
}

void Outbox::hear(const Receipt& receipt) {
  const auto found = started_.find(receipt.id);
  if (found != started_.end()) remove(*found->second.first, found->second.second, reason_for(receipt.verdict));
}

Instant Outbox::review(Instant now) {
  Instant next = Instant::max();
  for (auto& [key, queue] : queues_) {
    for (auto pending = queue.messages.begin(); pending != queue.messages.end();) {
      // A message that was wholly sent gets 3 s more, since its receipt may still be on its way.
      const bool may_have_arrived = pending->has_left() && pending->wants_receipt;
      const Instant end =
          may_have_arrived && pending->expires != Instant::max() ? pending->expires + 3s : pending->expires;
      if (now >= end) {
        ++queue.tally.expired;
        pending = remove(
            queue, pending,
            may_have_arrived ? "no receipt came within its lifetime" : "it could not be sent within its lifetime",
            may_have_arrived);
        continue;
      }
      if (now >= pending->retransmit_at) {
        pending->retransmit_at = Instant::max();
        pending->to_retransmit = {{pending->id, 0, pending->bytes.size()}};
      }
      next = std::min({next, end, pending->retransmit_at, pending->not_before > now ? pending->not_before : end});
      ++pending;
    }
  }
  return next;
}

void Outbox::on_peer_restarted() {
  for (const auto& [id, place] : std::exchange(started_, {})) {
    const auto [queue, pending] = place;
    if (pending->has_left() && !pending->spool_number) {
      remove(*queue, pending, "the peer restarted", true);
    } else {
      *pending = {id, pending->message,      pending->spool_number, pending->key, pending->not_before, pending->expires,
                  {}, pending->wants_receipt};
    }
  }
}

void Outbox::withdraw(const std::function<bool(const imc::Message&)>& matches, const std::string& why) {
  for (auto& [key, queue] : queues_) {
    for (auto pending = queue.messages.begin(); pending != queue.messages.end();) {
      const bool goes = !pending->spool_number && matches(pending->message);
      pending = !goes ? std::next(pending) : remove(queue, pending, why, pending->has_left());
    }
  }
}

Outbox::PendingList::iterator Outbox::remove(Queue& queue, PendingList::iterator pending, const std::string& failure,
                                             bool may_have_arrived) {
  started_.erase(pending->id);
  if (pending->spool_number) events_.on_unspooled(*pending->spool_number);
  if (!failure.empty() && pending->wants_receipt) {
    ++queue.tally.failed;
    events_.on_failed(pending->message, failure + (may_have_arrived ? "; it may have arrived" : ""), may_have_arrived);
  }
  return queue.messages.erase(pending);
}

std::vector<Outbox::Line> Outbox::lines() const {
  std::vector<Line> lines;
  lines.reserve(queues_.size());
  for (const auto& [key, queue] : queues_)
    lines.push_back({std::get<0>(key), queue.rule, queue.messages.size(), queue.tally});
  return lines;
}

}  // namespace lutra::link
