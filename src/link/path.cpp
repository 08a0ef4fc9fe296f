#include "link/path.hpp"

#include <algorithm>

namespace lutra::link {

Path::Path(Session session, Wire first_wire, OnOutcome on_outcome, Instant now)
    : wire{first_wire}, session_{std::move(session)}, on_outcome_{std::move(on_outcome)}, made_at_{now} {}

// Ethernet and IPv4 add 34 bytes. UDP adds 8; TCP with time stamps and our length prefix adds 34. The mesh adds 17
// bytes for each fragment of 24.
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

Bytes Path::send(ByteView chunks, FrameContents contents, bool needs_ack, Instant now) {
  Bytes text = owed_ack(now);
  unacknowledged_ = 0;
  ack_due_ = Instant::max();
  append(text, chunks);
  Bytes frame = session_.seal(text);
  pacer_.on_sent({session_.last_sealed(), wire_bytes(frame.size()), now});
  if (!needs_ack) return frame;
  in_flight_.push_back({session_.last_sealed(), now, std::move(contents)});
  ack_requested_at_ = now;
  if (!unanswered_since_) unanswered_since_ = now;
  return frame;
}

void Path::on_frame(bool is_newest, bool needs_ack, bool is_urgent, Instant now, std::uint32_t clock_ms) {
  constexpr int most_unacknowledged = 16;
  if (is_newest) {
    newest_at_ = now;
    newest_ms_ = clock_ms;
  }
  if (!needs_ack) return;
  const bool is_pressing = ++unacknowledged_ >= most_unacknowledged || is_urgent;
  ack_due_ = std::min(ack_due_, now + (is_pressing ? 0ms : 15ms));
  // Up to two frames may wait for a delayed Ack, since a quiet peer often sends a keep-alive and a heartbeat together.
  may_wait_ = (unacknowledged_ == 1 || (unacknowledged_ == 2 && may_wait_)) && !is_urgent;
}

// A delayed Ack rides in the next data frame if that goes soon. On a slow, busy link, separate frames for the Acks
// would take 5 % of the capacity.
Instant Path::ack_due(Instant next_frame_at) const {
  return unacknowledged_ > 0 && may_wait_ && next_frame_at <= ack_due_ + 270ms ? ack_due_ + 270ms : ack_due_;
}

void Path::on_ack(const Ack& ack, Instant now) {
  if (ack.highest > session_.last_sealed()) return;
  pacer_.on_arrived(ack.highest, ack.arrived_ms, ack.held, now);
  answered_at_ = now;
  if (!up_since_) up_since_ = now;

  const auto newest = std::ranges::lower_bound(in_flight_, ack.highest, {}, &SentFrame::number);
  const Instant newest_sent_at = newest != in_flight_.end() && newest->number == ack.highest ? newest->sent_at : now;
  std::deque<SentFrame> undecided;
  for (; !in_flight_.empty() && in_flight_.front().number <= ack.highest; in_flight_.pop_front()) {
    SentFrame& sent = in_flight_.front();
    const std::uint32_t behind = ack.highest - sent.number;
    const bool has_arrived = behind == 0 || (behind <= 64 && (ack.missing >> (behind - 1) & 1) == 0);
    // A frame that was sent just before the acknowledged one may only be out of order, so wait for the next Ack.
    if (!has_arrived && behind < 3 && newest_sent_at - sent.sent_at < 10ms) {
      undecided.push_back(std::move(sent));
      continue;
    }
    pacer_.on_outcome(!has_arrived);
    on_outcome_(sent.contents, has_arrived);
  }
  std::ranges::move(undecided.rbegin(), undecided.rend(), std::front_inserter(in_flight_));
  unanswered_since_ = in_flight_.empty() ? std::nullopt : std::optional{now};
}

Instant Path::next_check() const {
  const Instant overdue =
      in_flight_.empty() ? Instant::max() : std::max(in_flight_.front().sent_at, answered_at_) + timeout();
  return is_up() && unanswered_since_ ? std::min(overdue, *unanswered_since_ + down_timeout()) : overdue;
}

void Path::check(Instant now) {
  if (now < next_check()) return;
  if (unanswered_since_ && now >= *unanswered_since_ + down_timeout()) up_since_.reset();
  pacer_.on_silence();
  for (; !in_flight_.empty() && (!is_up() || now - in_flight_.front().sent_at >= timeout() / 2); in_flight_.pop_front())
    on_outcome_(in_flight_.front().contents, false);
}

void Path::abandon() {
  for (; !in_flight_.empty(); in_flight_.pop_front()) on_outcome_(in_flight_.front().contents, false);
}

Instant Path::ping_due(Duration usual_period) const {
  if (!unanswered_since_) return ack_requested_at_ + usual_period;
  // TCP retransmits by itself, and its answer may be queued behind another path's traffic, so it gets more time.
  const Duration slack = wire.carrier == Carrier::tcp ? 1500ms : 300ms;
  if (is_up()) return std::max(ack_requested_at_, answered_at_) + pacer_.round_trip() + slack + mesh_allowance();
  // The path is down. Probe TCP seldom, since the keep-alives pile up in the connection and then all arrive at once.
  return ack_requested_at_ + (wire.carrier == Carrier::udp ? 1s : 5s + mesh_allowance());
}

}  // namespace lutra::link
