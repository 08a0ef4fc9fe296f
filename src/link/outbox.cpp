#include "link/outbox.hpp"

#include <utility>

#include "imc/reflection.hpp"

namespace lutra::link {
namespace {

constexpr std::size_t max_types = 512;
constexpr std::size_t max_states = 512;
constexpr std::size_t max_under_way = 256;
constexpr std::size_t least_piece_bytes = 24;
constexpr std::size_t never_split_bytes = 180;
constexpr Duration receipt_timeout = 5s;

// Three copies in quick succession all fail once in a thousand times where a tenth is lost.
Duration urgent_gap(int repeats) { return repeats < 2 ? 80ms : repeats < 4 ? 600ms : 1s; }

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
    std::erase_if(queues_, [](const auto& entry) { return entry.second.parcels.empty(); });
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
    for (Parcel& parcel : queue.parcels) parcel.not_before = {};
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
    if (rule.wants_receipt()) events_.on_failed(message, "its rule says not to send it");
    return;
  }
  Parcel parcel{++last_id_, message, spool_number};
  if (rule.keeps_latest) parcel.key = {header.source, header.destination, header.source_entity, key_of(message.body)};
  parcel.wants_receipt = rule.wants_receipt() || spool_number;
  parcel.expires =
      rule.lifetime_s > 0 && !spool_number ? std::min(expires, now + from_seconds(rule.lifetime_s)) : expires;
  if (const auto allowed = queue.next_allowed.find(parcel.key); allowed != queue.next_allowed.end())
    parcel.not_before = allowed->second;

  const auto is_older_state = [&](const Parcel& other) {
    return other.bytes.empty() && !other.spool_number && other.key == parcel.key;
  };
  const auto older =
      rule.keeps_latest && !spool_number ? std::ranges::find_if(queue.parcels, is_older_state) : queue.parcels.end();
  if (older != queue.parcels.end()) {
    // It keeps the older one's place, so that every entity gets its turn.
    ++queue.tally.replaced;
    queue.parcels.insert(older, std::move(parcel));
    queue.parcels.erase(older);
    return;
  }
  queue.parcels.push_back(std::move(parcel));
  make_room(queue);
}

void Outbox::make_room(Queue& queue) {
  const auto is_waiting = [](const Parcel& parcel) { return parcel.bytes.empty() && !parcel.spool_number; };
  const std::size_t most = queue.rule.keeps_latest ? max_states : queue.rule.queue_length;
  for (std::size_t count = std::ranges::count_if(queue.parcels, is_waiting); count > most; --count) {
    ++queue.tally.dropped;
    remove(queue, std::ranges::find_if(queue.parcels, is_waiting), "its queue was full");
  }
}

Outbox::Parcels::iterator Outbox::first_ready(Queue& queue, Instant now) {
  std::size_t under_way = 0;
  return std::ranges::find_if(queue.parcels, [&](const Parcel& parcel) {
    if (parcel.bytes.empty())
      return now >= parcel.not_before && now < parcel.expires &&
             under_way < (queue.rule.is_ordered ? 1 : max_under_way);
    ++under_way;
    return now < parcel.expires && (!parcel.lost.empty() || !parcel.has_left());
  });
}

std::optional<PieceSpan> Outbox::take(const Space& space, Bytes& chunks, Instant now) {
  while (true) {
    Queue* best = nullptr;
    Parcels::iterator parcel;
    // Between equals, the type that has waited longest goes.
    const auto rank = [&](const Queue& queue) {
      return std::pair{queue.rule.priority_after(now - queue.last_sent_at), now - queue.last_sent_at};
    };
    for (auto& [key, queue] : queues_) {
      const bool is_urgent = queue.rule.priority == SendRule::urgent;
      if (queue.parcels.empty() ||
          (!is_urgent && (space.only_urgent || !space.carriers.at(static_cast<std::size_t>(queue.rule.carrier)))))
        continue;
      if ((!is_released_ && !std::get<1>(key)) || (space.is_mesh && !queue.rule.takes_mesh)) continue;
      if (best != nullptr && rank(queue) <= rank(*best)) continue;
      if (const auto ready = first_ready(queue, now); ready != queue.parcels.end())
        std::tie(best, parcel) = std::pair{&queue, ready};
    }
    if (best == nullptr) return std::nullopt;
    if (!parcel->bytes.empty() || start(*best, parcel)) return cut(*best, parcel, space, chunks, now);
  }
}

bool Outbox::start(Queue& queue, Parcels::iterator parcel) {
  try {
    parcel->bytes = wrap(parcel->message, own_id_, queue.rule.packing);
  } catch (const InputError& error) {
    ++queue.tally.dropped;
    remove(queue, parcel, error.what());
    return false;
  }
  started_[parcel->id] = {&queue, parcel};
  return true;
}

std::optional<PieceSpan> Outbox::cut(Queue& queue, Parcels::iterator parcel, const Space& space, Bytes& chunks,
                                     Instant now) {
  const bool is_repeat = !parcel->lost.empty();
  PieceSpan span = is_repeat ? parcel->lost.back()
                             : PieceSpan{parcel->id, parcel->sent_bytes, parcel->bytes.size() - parcel->sent_bytes};
  Piece piece{parcel->id,
              span.offset,
              parcel->bytes.size(),
              parcel->wants_receipt,
              queue.rule.priority == SendRule::urgent,
              parcel->spool_number.has_value()};
  // The receiver needs it to refuse a late order, and to give up on a message that stays incomplete.
  const bool needs_deadline = imc::is_one_system(parcel->message.header.destination) || piece.wants_receipt ||
                              piece.total_bytes > never_split_bytes;
  if (needs_deadline && parcel->expires != Instant::max()) piece.deadline_ms = space.peers_clock_ms(parcel->expires);

  Bytes header;
  write(header, piece);
  const std::size_t room = space.bytes - std::min(space.bytes, header.size() + 1);
  if (span.size > room && (room < least_piece_bytes || (!space.is_empty && piece.total_bytes <= never_split_bytes)))
    return std::nullopt;
  span.size = std::min(span.size, room);
  span.priority = queue.rule.priority;
  piece.bytes = ByteView{parcel->bytes}.subspan(span.offset, span.size);
  write(chunks, piece);

  ++parcel->pieces_under_way;
  if (is_repeat) {
    repeated_bytes_ += header.size() + span.size;
    PieceSpan& rest = parcel->lost.back();
    rest = {rest.id, rest.offset + span.size, rest.size - span.size};
    if (rest.size == 0) parcel->lost.pop_back();
  } else {
    parcel->sent_bytes += span.size;
    if (parcel->has_left()) note_sent(queue, *parcel, now);
  }
  if (piece.is_urgent && piece.is_whole()) parcel->repeat_at = now + urgent_gap(parcel->repeats++);
  if (piece.is_whole() && !piece.wants_receipt) remove(queue, parcel, "");
  return span;
}

void Outbox::note_sent(Queue& queue, Parcel& parcel, Instant now) {
  queue.last_sent_at = now;
  ++queue.tally.sent;
  events_.on_sent(parcel.message, parcel.bytes.size());
  if (queue.rule.rate_hz <= 0) return;
  if (queue.next_allowed.size() >= max_states)
    std::erase_if(queue.next_allowed, [&](const auto& entry) { return entry.second <= now; });
  // Counting from when it was allowed, and not from now, keeps a rate that equals the source's from falling behind it.
  const Duration period = from_seconds(1 / queue.rule.rate_hz);
  const Instant allowed = std::max(parcel.not_before, now - period / 10) + period;
  if (queue.next_allowed.size() < max_states) queue.next_allowed[parcel.key] = allowed;
  for (Parcel& other : queue.parcels) {
    if (other.key == parcel.key && other.bytes.empty()) other.not_before = allowed;
  }
}

bool Outbox::has_unsent() const {
  return std::ranges::any_of(started_, [](const auto& entry) { return !entry.second.second->has_left(); });
}

void Outbox::settle(const PieceSpan& piece, bool has_arrived, Instant now) {
  const auto found = started_.find(piece.id);
  if (found == started_.end()) return;
  const auto [queue, parcel] = found->second;
  --parcel->pieces_under_way;
  if (parcel->repeats > 0) return;
  if (!has_arrived) parcel->lost.push_back(piece);
  if (!parcel->has_left() || !parcel->lost.empty() || parcel->pieces_under_way > 0) return;
  if (parcel->wants_receipt) parcel->repeat_at = now + receipt_timeout;
  if (!parcel->wants_receipt) remove(*queue, parcel, "");
}

void Outbox::hear(const Receipt& receipt) {
  const auto found = started_.find(receipt.id);
  if (found != started_.end()) remove(*found->second.first, found->second.second, reason_for(receipt.verdict));
}

Instant Outbox::review(Instant now) {
  Instant next = Instant::max();
  for (auto& [key, queue] : queues_) {
    for (auto parcel = queue.parcels.begin(); parcel != queue.parcels.end();) {
      // The receipt of one that has left may still be on its way.
      const bool may_have_arrived = parcel->has_left() && parcel->wants_receipt;
      const Instant end =
          may_have_arrived && parcel->expires != Instant::max() ? parcel->expires + 3s : parcel->expires;
      if (now >= end) {
        ++queue.tally.expired;
        parcel = remove(queue, parcel,
                        may_have_arrived ? "no receipt came within its lifetime; it may have arrived"
                                         : "it could not be sent within its lifetime");
        continue;
      }
      if (now >= parcel->repeat_at) {
        parcel->repeat_at = Instant::max();
        parcel->lost = {{parcel->id, 0, parcel->bytes.size()}};
      }
      next = std::min({next, end, parcel->repeat_at, parcel->not_before > now ? parcel->not_before : end});
      ++parcel;
    }
  }
  return next;
}

void Outbox::on_peer_restarted() {
  for (const auto& [id, place] : std::exchange(started_, {})) {
    const auto [queue, parcel] = place;
    if (parcel->has_left() && !parcel->spool_number) {
      remove(*queue, parcel, "the peer restarted; it may have arrived");
    } else {
      *parcel = {id, parcel->message,      parcel->spool_number, parcel->key, parcel->not_before, parcel->expires,
                 {}, parcel->wants_receipt};
    }
  }
}

void Outbox::withdraw(const std::function<bool(const imc::Message&)>& matches, const std::string& why) {
  for (auto& [key, queue] : queues_) {
    for (auto parcel = queue.parcels.begin(); parcel != queue.parcels.end();) {
      const bool goes = !parcel->spool_number && matches(parcel->message);
      parcel = !goes ? std::next(parcel)
                     : remove(queue, parcel, parcel->has_left() && !why.empty() ? why + "; it may have arrived" : why);
    }
  }
}

Outbox::Parcels::iterator Outbox::remove(Queue& queue, Parcels::iterator parcel, const std::string& failure) {
  started_.erase(parcel->id);
  if (parcel->spool_number) events_.on_unspooled(*parcel->spool_number);
  if (!failure.empty() && parcel->wants_receipt) {
    ++queue.tally.failed;
    events_.on_failed(parcel->message, failure);
  }
  return queue.parcels.erase(parcel);
}

std::vector<Outbox::Line> Outbox::lines() const {
  std::vector<Line> lines;
  lines.reserve(queues_.size());
  for (const auto& [key, queue] : queues_)
    lines.push_back({std::get<0>(key), queue.rule, queue.parcels.size(), queue.tally});
  return lines;
}

}  // namespace lutra::link
