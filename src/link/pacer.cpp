#include "link/pacer.hpp"

#include <cmath>
#include <utility>

// How the link is paced
//
// A path is modelled as one queue in front of a bottleneck that sends `rate` bytes a second. As in other delay-based
// congestion control, a growing queue shows as delay long before any frame is dropped.
//
// What is measured (on_arrived). Each acknowledgement says when the newest frame arrived by the receiver's clock.
//
//     delay = arrival time - send time          one way, plus the unknown offset between the two clocks
//     wait  = (delay - bytes / rate) - the least such value of the last one to two minutes
//
// The subtraction removes both the clocks' offset and the empty path's delay, so `wait` is the time spent in the queue.
// The delay is one-way so that a queue in the other direction does not slow this one. The round trip, the jitter of
// `wait` and the share of lost frames are kept as moving averages.
//
// When to send (on_sent, next_frame_at). `free_at_` is when the modelled queue will be empty. For each frame sent,
//
//     free_at = max(free_at, send time) + bytes / (rate * gain)
//     target  = 20 ms + 0.1 * frame size / rate + 2.5 * jitter
//     window  = rate * gain * (least round trip + 20 ms + 2 * target) + 3 frames
//
// The next frame may go at free_at - target, which holds the queue at `target`. Each acknowledgement rebuilds free_at
// from the measured wait, so errors do not add up. If acknowledgements stop, sending stops once `window` bytes are in
// flight.
//
// The rate (end_round). A round lasts at least three frames, 0.1 s and a round trip. At its end, seen = bytes sent /
// the time over which they arrived. The least wait in the round then gives the state; the first that fits counts:
//
//     faster   seen > rate              rate = seen, or halfway to it if there was a queue
//     jammed   wait > 2 * target        rate = seen
//     lossy    loss >= tolerated loss   rate falls towards seen (see judge_loss)
//     queued   wait > target / 3        rate moves a third of the way to seen
//
// With no queue and little loss the pacer probes for more: gain = 1 + growth, where growth doubles each round from 4 %
// to 100 %. Otherwise gain = 1. A round in which the sender ran out of data lowers the rate only if it was jammed.
//
// The least delay must stay that of the empty path. So the queue is drained on purpose about every 20 s, and the least
// delays are forgotten when three jammed rounds in a row show the same wait, which means that the route has changed.

namespace lutra::link {
namespace {

constexpr double slowest_bytes_per_s = 120;
constexpr double fastest_bytes_per_s = 12.5e6;
constexpr double shortest_frame_bytes = 370;
constexpr double longest_frame_bytes = 1242;
constexpr double least_growth = 0.04;

}  // namespace

void Pacer::LeastDelay::note(Delay delay, double bytes_per_s, Instant now) {
  if (now - rotated_at > 60s) {
    older = std::exchange(newer, {});
    rotated_at = now;
  }
  if (delay.less_sending_s(bytes_per_s) < newer.less_sending_s(bytes_per_s)) newer = delay;
}

std::size_t Pacer::frame_bytes() const {
  constexpr double frame_s = 0.04;
  return static_cast<std::size_t>(std::clamp(bytes_per_s_ * frame_s, shortest_frame_bytes, longest_frame_bytes));
}

// The queueing delay to aim for: enough to keep the path busy in spite of late timers and jitter.
double Pacer::target_s() const {
  return 0.02 + 0.1 * static_cast<double>(frame_bytes()) / bytes_per_s_ + 2.5 * jitter_s_;
}

void Pacer::on_sent(const Frame& frame) {
  constexpr std::size_t most_remembered = 8192;
  if (unconfirmed_.size() == most_remembered) unconfirmed_.pop_front();
  unconfirmed_.push_back({frame, total_bytes_ += frame.bytes});
  free_at_ = std::max(free_at_, frame.sent_at) + time_for(frame.bytes);
  // Plans the next drain. If the queue were never empty, its delay would be mistaken for that of the path.
  if (frame.sent_at >= drain_at_ + 1s) drain_at_ = frame.sent_at + 20s;
}

Instant Pacer::next_frame_at() const {
  const double round_s =
      std::min(least_round_trip_.seconds(bytes_per_s_), to_seconds(round_trip_)) + 0.02 + 2 * target_s();
  const double window = bytes_per_s_ * gain_ * round_s + 3.0 * static_cast<double>(frame_bytes());
  if (static_cast<double>(total_bytes_ - settled_bytes_) >= window) return Instant::max();
  const bool is_draining =
      free_at_ >= drain_at_ &&
      (unconfirmed_.empty() || unconfirmed_.back().sent_at < drain_at_ + 2 * from_seconds(target_s()));
  return is_draining ? free_at_ + from_seconds(target_s() / 2) : free_at_ - from_seconds(target_s());
}

void Pacer::on_arrived(std::uint32_t number, std::uint32_t arrived_ms, Duration held, Instant now) {
  if (unconfirmed_.empty() || number < unconfirmed_.front().number || number > unconfirmed_.back().number) return;
  while (unconfirmed_.front().number < number) unconfirmed_.pop_front();
  const Sent frame = unconfirmed_.front();
  unconfirmed_.pop_front();
  settled_bytes_ = std::max(settled_bytes_, frame.total_bytes);

  const Duration round_trip = std::max<Duration>(now - frame.sent_at - held, 1ms);
  round_trip_ = clock_offset_ms_ ? round_trip_ + (round_trip - round_trip_) / 6 : round_trip;
  least_round_trip_.note({to_seconds(round_trip)}, bytes_per_s_, now);
  // The two clocks differ by an unknown offset, which cancels when the least delay is subtracted.
  const auto sent_ms = static_cast<std::uint32_t>(frame.sent_at.time_since_epoch() / 1ms);
  if (!clock_offset_ms_) clock_offset_ms_ = arrived_ms - sent_ms;
  const Delay delay{static_cast<std::int32_t>(arrived_ms - sent_ms - *clock_offset_ms_) / 1e3,
                    static_cast<double>(frame.bytes)};
  least_delay_.note(delay, bytes_per_s_, now);
  least_whole_delay_.note({delay.seconds}, bytes_per_s_, now);
  // If the rate is underestimated, the first term overstates a short frame's wait. The second term, which does not
  // depend on the rate, caps it.
  const double wait_s = std::min(delay.less_sending_s(bytes_per_s_) - least_delay_.seconds(bytes_per_s_),
                                 delay.seconds - least_whole_delay_.seconds(bytes_per_s_));
  // On a slow path, frames of different sizes have different delays. Half a frame's time is not counted as jitter.
  const double change_s = std::abs(wait_s - std::exchange(last_wait_s_, wait_s).value_or(wait_s)) -
                          static_cast<double>(frame_bytes()) / bytes_per_s_ / 2;
  jitter_s_ += (std::clamp(change_s, 0.0, 0.05) - jitter_s_) / 16;
  end_round(frame, arrived_ms, wait_s);

  // Rebuild the modelled queue from this frame's measured wait and the frames that were sent after it.
  free_at_ = frame.sent_at + from_seconds(wait_s) + time_for(frame.bytes);
  for (const Sent& later : unconfirmed_) free_at_ = std::max(free_at_, later.sent_at) + time_for(later.bytes);
}

// Sets how much loss is put down to the radio rather than to congestion: 18 % at first.
//
// More loss than that may come from a buffer that is too short to show as delay, so end_round() lowers the rate. If
// halving the rate has not cured the loss, the radio is the cause, and the tolerated loss is raised above the present
// one.
void Pacer::judge_loss() {
  constexpr double spread = 0.1;
  if (loss_ < tolerated_loss_) rate_before_loss_ = bytes_per_s_;
  const bool slowing_did_not_help = bytes_per_s_ < rate_before_loss_ / 2 || bytes_per_s_ < 2 * slowest_bytes_per_s;
  tolerated_loss_ = std::clamp(slowing_did_not_help ? loss_ + spread : std::min(tolerated_loss_, loss_ + 2 * spread),
                               usual_radio_loss, 0.8);
}

void Pacer::end_round(const Sent& frame, std::uint32_t arrived_ms, double wait_s) {
  least_wait_s_ = std::min(least_wait_s_, wait_s);
  const Round next{frame.total_bytes, frame.number, arrived_ms, frame.sent_at};
  if (!round_) round_ = next;
  const double span_s = static_cast<std::int32_t>(arrived_ms - round_->arrived_ms) / 1e3;
  if (frame.number - round_->number < 3 ||
      span_s < std::max({0.1, least_round_trip_.seconds(bytes_per_s_), 8 * jitter_s_}))
    return;

  judge_loss();
  const auto bytes = static_cast<double>(frame.total_bytes - round_->total_bytes);
  // A frame that the radio lost has still passed the bottleneck, so only the excess loss is taken off.
  const double share = std::min(1.0, (1 - loss_) / (1 - tolerated_loss_));
  const double seen = share * bytes / span_s;
  const bool was_queued = least_wait_s_ > target_s() / 3;
  const bool is_jammed = least_wait_s_ > 2 * target_s();
  const bool has_room = !was_queued && wait_s < target_s() / 2 && loss_ < tolerated_loss_;
  if (seen > bytes_per_s_) {
    bytes_per_s_ = was_queued ? (bytes_per_s_ + seen) / 2 : seen;
  } else if (is_jammed) {
    // A sender that paused has not shown what the path can do. Unless the queue is long, lower the rate by at most 20
    // %.
    constexpr double long_queue_s = 0.3;
    bytes_per_s_ =
        was_idle_ && least_wait_s_ < long_queue_s + 2 * target_s() ? std::max(seen, 0.8 * bytes_per_s_) : seen;
  } else if (loss_ >= tolerated_loss_ && !was_idle_) {
    bytes_per_s_ = std::max(seen, bytes_per_s_ * share * share);
  } else if (was_queued && !was_idle_) {
    bytes_per_s_ += (seen - bytes_per_s_) / 3;
  }
  bytes_per_s_ = std::clamp(bytes_per_s_, slowest_bytes_per_s, fastest_bytes_per_s);
  // Probe for a higher rate while there is no queue, twice as hard in each round.
  gain_ = has_room ? 1 + growth_ : 1;
  if (!has_room) growth_ = least_growth;
  if (has_room && !was_idle_) growth_ = std::min(2 * growth_, 1.0);

  // A wait that stays the same though the rate has been lowered is not our queue. The path itself has got longer.
  const bool is_stuck = is_jammed && std::abs(least_wait_s_ - wait_before_s_) < 0.1 * least_wait_s_;
  stuck_rounds_ = is_stuck ? stuck_rounds_ + 1 : 0;
  if (stuck_rounds_ == 3) {
    least_delay_ = least_whole_delay_ = least_round_trip_ = {};
    growth_ = 1;
  }
  wait_before_s_ = std::exchange(least_wait_s_, HUGE_VAL);
  was_idle_ = false;
  round_ = next;
}

// A timeout reopens the window. If much was in flight it also halves the rate, but not to below the starting rate.
void Pacer::on_silence() {
  const bool was_sending = total_bytes_ - settled_bytes_ > 3 * frame_bytes();
  settled_bytes_ = total_bytes_;
  gain_ = 1;
  was_idle_ = true;
  if (was_sending) bytes_per_s_ = std::max(bytes_per_s_ / 2, std::min(bytes_per_s_, Pacer{}.bytes_per_s_));
}

}  // namespace lutra::link
