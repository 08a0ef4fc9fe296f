#include "link/pacer.hpp"

#include <cmath>
#include <utility>

namespace lutra::link {
namespace {

constexpr double slowest_bytes_per_s = 120;
constexpr double fastest_bytes_per_s = 12.5e6;
constexpr double shortest_frame_bytes = 370;
constexpr double longest_frame_bytes = 1242;
constexpr double least_growth = 0.04;

}  // namespace

void Pacer::Floor::note(Delay delay, double bytes_per_s, Instant now) {
  if (now - turned_at > 60s) {
    older = std::exchange(newer, {});
    turned_at = now;
  }
  if (delay.less_sending_s(bytes_per_s) < newer.less_sending_s(bytes_per_s)) newer = delay;
}

std::size_t Pacer::frame_bytes() const {
  constexpr double frame_s = 0.04;
  return static_cast<std::size_t>(std::clamp(bytes_per_s_ * frame_s, shortest_frame_bytes, longest_frame_bytes));
}

// The queue that keeps the path busy in spite of late timers and uneven delays.
double Pacer::target_s() const {
  return 0.02 + 0.1 * static_cast<double>(frame_bytes()) / bytes_per_s_ + 2.5 * jitter_s_;
}

void Pacer::on_sent(const Frame& frame) {
  constexpr std::size_t most_remembered = 8192;
  if (unconfirmed_.size() == most_remembered) unconfirmed_.pop_front();
  unconfirmed_.push_back({frame, total_bytes_ += frame.bytes});
  free_at_ = std::max(free_at_, frame.sent_at) + time_for(frame.bytes);
  // Now and then the queue is let run dry, or its delay would come to be taken for the path's own.
  if (frame.sent_at >= drain_at_ + 1s) drain_at_ = frame.sent_at + 20s;
}

Instant Pacer::next_frame_at() const {
  const double way_s =
      std::min(least_round_trip_.seconds(bytes_per_s_), to_seconds(round_trip_)) + 0.02 + 2 * target_s();
  const double window = bytes_per_s_ * gain_ * way_s + 3.0 * static_cast<double>(frame_bytes());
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
  // The clocks differ by an unknown amount, which drops out when the least delay is taken off.
  const auto sent_ms = static_cast<std::uint32_t>(frame.sent_at.time_since_epoch() / 1ms);
  if (!clock_offset_ms_) clock_offset_ms_ = arrived_ms - sent_ms;
  const Delay delay{static_cast<std::int32_t>(arrived_ms - sent_ms - *clock_offset_ms_) / 1e3,
                    static_cast<double>(frame.bytes)};
  least_delay_.note(delay, bytes_per_s_, now);
  least_whole_delay_.note({delay.seconds}, bytes_per_s_, now);
  // With too low a rate, a short frame would seem to have waited; but none waits longer than it was delayed.
  const double wait_s = std::min(delay.less_sending_s(bytes_per_s_) - least_delay_.seconds(bytes_per_s_),
                                 delay.seconds - least_whole_delay_.seconds(bytes_per_s_));
  // Where frames are long, their own differences would pass for jitter.
  const double change_s = std::abs(wait_s - std::exchange(last_wait_s_, wait_s).value_or(wait_s)) -
                          static_cast<double>(frame_bytes()) / bytes_per_s_ / 2;
  jitter_s_ += (std::clamp(change_s, 0.0, 0.05) - jitter_s_) / 16;
  end_round(frame, arrived_ms, wait_s);

  free_at_ = frame.sent_at + from_seconds(wait_s) + time_for(frame.bytes);
  for (const Sent& later : unconfirmed_) free_at_ = std::max(free_at_, later.sent_at) + time_for(later.bytes);
}

// A lost frame has used the path too. But loss beyond the radio's own may come of a queue that is too short to show as
// delay, so it lowers the rate; and if that does not help, it was the radio's after all.
void Pacer::judge_loss() {
  constexpr double spread = 0.1;
  if (loss_ < radio_loss_) rate_before_loss_ = bytes_per_s_;
  const bool is_in_vain = bytes_per_s_ < rate_before_loss_ / 2 || bytes_per_s_ < 2 * slowest_bytes_per_s;
  radio_loss_ =
      std::clamp(is_in_vain ? loss_ + spread : std::min(radio_loss_, loss_ + 2 * spread), usual_radio_loss, 0.8);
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
  const double share = std::min(1.0, (1 - loss_) / (1 - radio_loss_));
  const double seen = share * bytes / span_s;
  const bool was_queued = least_wait_s_ > target_s() / 3;
  const bool is_jammed = least_wait_s_ > 2 * target_s();
  const bool is_room = !was_queued && wait_s < target_s() / 2 && loss_ < radio_loss_;
  if (seen > bytes_per_s_) {
    bytes_per_s_ = was_queued ? (bytes_per_s_ + seen) / 2 : seen;
  } else if (is_jammed) {
    // What arrived between pauses is less than the path can do, so only a long queue is believed at once.
    constexpr double long_queue_s = 0.3;
    bytes_per_s_ =
        was_idle_ && least_wait_s_ < long_queue_s + 2 * target_s() ? std::max(seen, 0.8 * bytes_per_s_) : seen;
  } else if (loss_ >= radio_loss_ && !was_idle_) {
    bytes_per_s_ = std::max(seen, bytes_per_s_ * share * share);
  } else if (was_queued && !was_idle_) {
    bytes_per_s_ += (seen - bytes_per_s_) / 3;
  }
  bytes_per_s_ = std::clamp(bytes_per_s_, slowest_bytes_per_s, fastest_bytes_per_s);
  // While no queue shows, it tries for more, and for ever more the longer that lasts.
  gain_ = is_room ? 1 + growth_ : 1;
  if (!is_room) growth_ = least_growth;
  if (is_room && !was_idle_) growth_ = std::min(2 * growth_, 1.0);

  // A delay that does not shrink though the path takes all that is sent is no queue of ours: the path has changed.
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

void Pacer::on_silence() {
  const bool was_sending = total_bytes_ - settled_bytes_ > 3 * frame_bytes();
  settled_bytes_ = total_bytes_;
  gain_ = 1;
  was_idle_ = true;
  if (was_sending) bytes_per_s_ = std::max(bytes_per_s_ / 2, std::min(bytes_per_s_, Pacer{}.bytes_per_s_));
}

}  // namespace lutra::link
