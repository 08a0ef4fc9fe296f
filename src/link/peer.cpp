#include "link/peer.hpp"

namespace lutra::link {
namespace {

using Verdict = Receipt::Verdict;

constexpr std::size_t max_incarnations = 4;
constexpr std::size_t max_receipts = 4096;
constexpr std::size_t receipt_bytes = 11;

// Urgent frames bypass the pacer only up to this backlog, in case a rule gives a camera the urgent priority.
constexpr Duration longest_urgent_backlog = 1500ms;

}  // namespace

Peer::Peer(LinkContext& context, PeerSettings settings, std::uint32_t peer_index, Events events)
    : context_{context},
      settings_{std::move(settings)},
      events_{std::move(events)},
      outbox_{context.id, settings_.rules, events_.outbox},
      channel_{context, settings_, peer_index,
               [this](const FrameContents& contents, bool has_arrived) { on_frame_outcome(contents, has_arrived); },
               [this](const Greeting& theirs) { begin_session(theirs); }} {}

void Peer::begin_session(const Greeting& theirs) {
  if (inboxes_.empty() || inboxes_.front().first != theirs.incarnation) {
    const auto known = std::ranges::find(inboxes_, theirs.incarnation, &std::pair<std::uint64_t, Inbox>::first);
    if (known != inboxes_.end()) inboxes_.splice(inboxes_.begin(), inboxes_, known);
    if (known == inboxes_.end()) inboxes_.emplace_front(theirs.incarnation, Inbox{});
    if (inboxes_.size() > max_incarnations) inboxes_.pop_back();
    receipts_.clear();
    clock_.reset();
    outbox_.on_peer_restarted();
    events_.on_restarted();
  }
  hear_clock(theirs.clock_ms);
}

// Delay makes the peer's clock seem behind, which only makes deadlines earlier. So keep the reading that is furthest
// ahead.
void Peer::hear_clock(std::uint32_t clock_ms) {
  if (!clock_ || static_cast<std::int32_t>(clock_ms - peers_clock_ms(now_)) > 0) clock_ = {clock_ms, now_};
}

std::uint32_t Peer::peers_clock_ms(Instant time) const {
  constexpr double slowest_clock = 1 - 300e-6;
  return clock_->first +
         static_cast<std::uint32_t>(std::llround(1e3 * slowest_clock * to_seconds(time - clock_->second)));
}

void Peer::receive(ByteView frame, Wire wire, Instant now) {
  now_ = now;
  const auto opened = channel_.open(frame, wire, now);
  if (!opened) return;
  const std::vector<Chunk> chunks = read_chunks(opened->text);
  bool needs_ack = false;
  bool is_urgent = false;
  for (const Chunk& chunk : chunks) {
    if (const auto* ack = std::get_if<Ack>(&chunk)) {
      hear_clock(ack->arrived_ms + static_cast<std::uint32_t>(ack->held / 1ms));
      opened->path->on_ack(*ack, now);
      continue;
    }
    needs_ack = true;
    if (const auto* receipt = std::get_if<Receipt>(&chunk)) outbox_.hear(*receipt);
    if (const auto* segment = std::get_if<Segment>(&chunk)) {
      is_urgent = is_urgent || segment->is_urgent;
      receive_segment(*segment);
    }
  }
  opened->path->on_frame(opened->is_newest, needs_ack, is_urgent, now, context_.clock_ms(now));
}

void Peer::receive_segment(const Segment& segment) {
  auto& [incarnation, inbox] = inboxes_.front();
  const std::uint32_t clock_ms = context_.clock_ms(now_);
  const Inbox::Outcome outcome = inbox.add(segment, clock_ms);
  if (outcome.has_expired) context_.count(Refusal::expired);
  if (outcome.receipt) conclude({incarnation, segment.id, true}, outcome.receipt->verdict);
  if (!outcome.whole) return;

  Ticket ticket{incarnation,           segment.id,        segment.wants_receipt, Instant::max(),
                outcome.whole->size(), segment.is_spooled};
  if (segment.deadline_ms) ticket.expires = now_ + std::chrono::milliseconds{*segment.deadline_ms - clock_ms};
  const auto refuse = [&](Refusal refusal, Verdict verdict) {
    context_.count(refusal);
    conclude(ticket, verdict);
  };
  imc::Message message;
  try {
    message = unwrap(*outcome.whole, settings_.id);
  } catch (const Oversize&) {
    return refuse(Refusal::oversize, Verdict::unreadable);
  } catch (const InputError&) {
    return refuse(Refusal::malformed, Verdict::unreadable);
  }
  if (inbox.is_overtaken(segment.id, message)) return refuse(Refusal::overtaken, Verdict::overtaken);
  events_.on_arrived(message, ticket);
}

void Peer::conclude(const Ticket& ticket, Verdict verdict) {
  if (inboxes_.empty() || inboxes_.front().first != ticket.incarnation) return;
  inboxes_.front().second.conclude({ticket.id, verdict});
  if (ticket.wants_receipt && receipts_.size() < max_receipts) receipts_[ticket.id] = verdict;
}

// Queues the contents of a lost frame for retransmission.
void Peer::on_frame_outcome(const FrameContents& contents, bool has_arrived) {
  for (const SegmentSpan& segment : contents.segments) outbox_.on_segment_outcome(segment, has_arrived, now_);
  for (const Receipt& receipt : contents.receipts) {
    if (!has_arrived && receipts_.size() < max_receipts) receipts_[receipt.id] = receipt.verdict;
  }
}

Instant Peer::poll(Instant now) {
  now_ = now;
  Instant next = channel_.tick(now);
  for (std::size_t count = inboxes_.empty() ? 0 : inboxes_.front().second.expire(context_.clock_ms(now)); count > 0;
       --count)
    context_.count(Refusal::expired);
  outbox_.review(now);
  send_urgent();
  awaits_credit_ = false;
  for (Path* path : channel_.paths()) {
    Instant next_frame_at = Instant::max();
    if (path == channel_.path_for(Carrier::udp) || path == channel_.path_for(Carrier::tcp)) {
      bool has_more = true;
      const auto lacks_credit = [&] { return path->wire.is_own_mesh() && !context_.has_mesh_credit; };
      while (has_more && !lacks_credit() && path->next_frame_at() <= now) has_more = send_frame(*path, false);
      if (!has_more) path->pacer().on_idle();
      awaits_credit_ = awaits_credit_ || lacks_credit();
      has_more = has_more && !lacks_credit();
      if (has_more && outbox_.has_unsent()) next_frame_at = path->next_frame_at();
      if (has_more) next = std::min(next, path->next_frame_at());
    }
    next = std::min(next, keep_alive(*path, next_frame_at));
  }
  return std::min(next, outbox_.review(now));
}

// If no path is up, one is tried anyway: perhaps only the direction towards us is broken.
void Peer::send_urgent() {
  const std::vector<Path*> paths = channel_.paths();
  Path* path = is_up() || paths.empty() ? channel_.path_for(Carrier::udp) : paths.front();
  while (path != nullptr && path->backlog(now_) < longest_urgent_backlog && send_frame(*path, true)) {
  }
}

bool Peer::send_frame(Path& path, bool only_urgent) {
  Bytes chunks;
  FrameContents contents;
  const std::uint64_t retransmitted_before = outbox_.retransmitted_bytes();
  const std::size_t room = path.room(context_.mesh_packet_bytes, now_);
  for (; !only_urgent && !receipts_.empty() && chunks.size() + receipt_bytes <= room;
       receipts_.erase(receipts_.begin()))
    write(chunks, contents.receipts.emplace_back(Receipt{receipts_.begin()->first, receipts_.begin()->second}));
  Outbox::Space space{.only_urgent = only_urgent,
                      .carriers = {&path == channel_.path_for(Carrier::udp), &path == channel_.path_for(Carrier::tcp)},
                      .is_mesh = path.wire.carrier == Carrier::mesh,
                      .peers_clock_ms = [this](Instant time) { return peers_clock_ms(time); }};
  while (true) {
    space.bytes = room - std::min(room, chunks.size());
    space.is_empty = chunks.empty();
    const auto segment = outbox_.next_segment(space, chunks, now_);
    if (!segment) break;
    contents.segments.push_back(*segment);
  }
  if (chunks.empty()) return false;
  const std::uint64_t sent_before = sent_bytes_;
  // The path in use may just have failed, so an urgent frame is also copied to the other UDP and mesh paths.
  for (Path* other : only_urgent ? channel_.paths() : std::vector<Path*>{}) {
    if (other != &path && other->wire.carrier != Carrier::tcp && other->backlog(now_) < longest_urgent_backlog &&
        chunks.size() <= other->room(context_.mesh_packet_bytes, now_))
      transmit(*other, chunks, {}, true, SendRule::urgent);
  }
  const std::uint64_t copies_bytes = sent_bytes_ - sent_before;
  int priority = contents.receipts.empty() ? 0 : LinkContext::own_priority;
  for (const SegmentSpan& segment : contents.segments) priority = std::max(priority, segment.priority);
  transmit(path, chunks, std::move(contents), true, priority);
  const std::uint64_t frame_bytes = sent_bytes_ - sent_before - copies_bytes;
  retransmitted_bytes_ +=
      copies_bytes + frame_bytes * (outbox_.retransmitted_bytes() - retransmitted_before) / chunks.size();
  return true;
}

void Peer::transmit(Path& path, ByteView chunks, FrameContents contents, bool needs_ack, int priority) {
  const Bytes frame = path.send(chunks, std::move(contents), needs_ack, now_);
  sent_bytes_ += path.wire_bytes(frame.size());
  context_.transmit(path.wire, frame, priority);
}

Instant Peer::keep_alive(Path& path, Instant next_frame_at) {
  // Keep-alives are rare on the mesh, which up to a hundred nodes share and which checks its own routes.
  const Duration period = path.wire.carrier == Carrier::mesh         ? (settings_.dials.empty() ? 100s : 40s)
                          : &path == channel_.path_for(Carrier::udp) ? 1s
                          : path.wire.carrier == Carrier::udp        ? 4s
                                                                     : 20s;
  if (const bool pings = now_ >= path.ping_due(period); pings || now_ >= path.ack_due(next_frame_at)) {
    Bytes chunks;
    if (pings) write(chunks, KeepAlive{});
    if (&path != channel_.path_for(Carrier::udp)) path.pacer().on_idle();
    transmit(path, chunks, {}, pings, LinkContext::own_priority);
  }
  return std::min({path.ping_due(period), path.ack_due(next_frame_at), path.next_check()});
}

}  // namespace lutra::link
