#include "link/path.hpp"

#include <algorithm>

namespace lutra::link {

Path::Path(Session session, Wire first_wire, Settle settle, Instant now)
    : wire{first_wire}, session_{std::move(session)}, settle_{std::move(settle)}, made_at_{now}, asked_at_{now - 1h} {}

// Ethernet and IPv4, then UDP, or TCP with time stamps and our two bytes of length. The mesh has 17 for each 24.
std::size_t Path::wire_bytes(std::size_t frame_bytes) const {
  if (wire.carrier == Carrier::mesh) return frame_bytes + 17 * ((frame_bytes + 23) / 24);
  return frame_bytes + 34 + (wire.carrier == Carrier::udp ? 8 : 34);
}

std::size_t Path::room(std::size_t mesh_packet_bytes, Instant now) const {
  const std::size_t frame_bytes =
      wire.carrier == Carrier::mesh ? mesh_packet_bytes : pacer_.frame_bytes() - wire_bytes(0);
  return frame_bytes - Session::header_bytes - Session::tag_bytes - owed_ack(now).size();
}

Bytes Path::owed_ack(Instant now) const {
  Bytes chunk;
  if (unacknowledged_ > 0) write(chunk, Ack{session_.highest(), session_.missing(), newest_ms_, now - newest_at_});
  return chunk;
}

Bytes Path::send(ByteView chunks, FrameContents cargo, bool asks, Instant now) {
  Bytes text = owed_ack(now);
  unacknowledged_ = 0;
  ack_due_ = Instant::max();
  append(text, chunks);
  Bytes frame = session_.seal(text);
  pacer_.on_sent({session_.last_sealed(), wire_bytes(frame.size()), now});
  if (!asks) return frame;
  flights_.push_back({session_.last_sealed(), now, std::move(cargo)});
  asked_at_ = now;
  if (!unanswered_since_) unanswered_since_ = now;
  return frame;
}

void Path::on_frame(bool is_newest, bool asks, bool is_urgent, Instant now, std::uint32_t clock_ms) {
  constexpr int most_unacknowledged = 16;
  if (is_newest) {
    newest_at_ = now;
    newest_ms_ = clock_ms;
  }
  if (!asks) return;
  const bool is_pressing = ++unacknowledged_ >= most_unacknowledged || is_urgent;
  ack_due_ = std::min(ack_due_, now + (is_pressing ? 0ms : 15ms));
  // Two, since a peer with little to say often sends a ping and a heartbeat together.
  may_wait_ = (unacknowledged_ == 1 || (unacknowledged_ == 2 && may_wait_)) && !is_urgent;
}

// On a thin link that is full, a frame of its own for each lone acknowledgement would cost a twentieth.
Instant Path::ack_due(Instant next_frame_at) const {
  return unacknowledged_ > 0 && may_wait_ && next_frame_at <= ack_due_ + 270ms ? ack_due_ + 270ms : ack_due_;
}

void Path::on_ack(const Ack& ack, Instant now) {
  if (ack.highest > session_.last_sealed()) return;
  pacer_.on_arrived(ack.highest, ack.arrived_ms, ack.held, now);
  answered_at_ = now;
  if (!up_since_) up_since_ = now;

  const auto newest = std::ranges::lower_bound(flights_, ack.highest, {}, &Flight::number);
  const Instant newest_sent_at = newest != flights_.end() && newest->number == ack.highest ? newest->sent_at : now;
  std::deque<Flight> undecided;
  for (; !flights_.empty() && flights_.front().number <= ack.highest; flights_.pop_front()) {
    Flight& flight = flights_.front();
    const std::uint32_t behind = ack.highest - flight.number;
    const bool has_arrived = behind == 0 || (behind <= 64 && (ack.missing >> (behind - 1) & 1) == 0);
    // One that left just before may only have been overtaken.
    if (!has_arrived && behind < 3 && newest_sent_at - flight.sent_at < 10ms) {
      undecided.push_back(std::move(flight));
      continue;
    }
    pacer_.on_fate(!has_arrived);
    settle_(flight.cargo, has_arrived);
  }
  std::ranges::move(undecided.rbegin(), undecided.rend(), std::front_inserter(flights_));
  unanswered_since_ = flights_.empty() ? std::nullopt : std::optional{now};
}

Instant Path::next_check() const {
  const Instant overdue =
      flights_.empty() ? Instant::max() : std::max(flights_.front().sent_at, answered_at_) + timeout();
  return is_up() && unanswered_since_ ? std::min(overdue, *unanswered_since_ + patience()) : overdue;
}

void Path::check(Instant now) {
  if (now < next_check()) return;
  if (unanswered_since_ && now >= *unanswered_since_ + patience()) up_since_.reset();
  pacer_.on_silence();
  for (; !flights_.empty() && (!is_up() || now - flights_.front().sent_at >= timeout() / 2); flights_.pop_front())
    settle_(flights_.front().cargo, false);
}

void Path::abandon() {
  for (; !flights_.empty(); flights_.pop_front()) settle_(flights_.front().cargo, false);
}

Instant Path::ping_due(Duration usual_period) const {
  if (!unanswered_since_) return asked_at_ + usual_period;
  // TCP repeats a lost frame itself, and its answer may be waiting behind another path's traffic.
  const Duration slack = wire.carrier == Carrier::tcp ? 1500ms : 300ms;
  if (is_up()) return std::max(asked_at_, answered_at_) + pacer_.round_trip() + slack + grace();
  // What is left unanswered piles up in a TCP connection, to come out all at once.
  return asked_at_ + (wire.carrier == Carrier::udp ? 1s : 5s + grace());
}

}  // namespace lutra::link
