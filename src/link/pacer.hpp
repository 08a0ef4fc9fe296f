#pragma once

#include <cmath>
#include <deque>
#include <optional>

#include "base/time.hpp"

namespace lutra::link {

/// Congestion control for one path: estimates its rate, and says when the next frame may be sent.
///
/// The aim is to keep the bottleneck busy but its queue short, so that an urgent frame never waits long. The pacer
/// reacts to delay rather than to loss, because a radio loses frames even when it is idle. pacer.cpp explains the
/// algorithm.
class Pacer {
public:
  /// A frame that has been sent. Its size includes the carrier's headers.
  struct Frame {
    std::uint32_t number = 0;
    std::size_t bytes = 0;
    Instant sent_at;
  };

  void on_sent(const Frame& frame);

  /// Call it when the sender could have sent but had nothing. A low delivery rate then does not mean a slow path.
  void on_idle() { was_idle_ = true; }

  /// Takes an acknowledgement: the newest frame that arrived, when it did by the receiver's clock, and how long the
  /// receiver held the acknowledgement back.
  void on_arrived(std::uint32_t number, std::uint32_t arrived_ms, Duration held, Instant now);
  /// Adds one frame to the moving average of the loss.
  void on_outcome(bool is_lost) { loss_ += ((is_lost ? 1 : 0) - loss_) / 50; }

  /// Call it when nothing has been acknowledged for timeout().
  void on_silence();

  /// When the next frame may be sent; Instant::max() while the congestion window is full.
  Instant next_frame_at() const;

  /// How long a frame that is sent now would wait in the bottleneck's queue.
  Duration backlog(Instant now) const { return std::max(free_at_ - now, Duration{}); }

  /// The size for frames: small enough not to delay an urgent one for long, and large enough to be mostly payload.
  std::size_t frame_bytes() const;

  double bytes_per_s() const { return bytes_per_s_; }
  Duration round_trip() const { return round_trip_; }
  double loss() const { return loss_; }
  /// The retransmission timeout.
  Duration timeout() const { return 2 * round_trip_ + 200ms + time_for(frame_bytes()); }

private:
  static constexpr double usual_radio_loss = 0.18;

  struct Sent : Frame {
    std::uint64_t total_bytes = 0;
  };

  struct Round {
    std::uint64_t total_bytes = 0;
    std::uint32_t number = 0;
    std::uint32_t arrived_ms = 0;
    Instant sent_at;
  };

  struct Delay {
    double seconds = HUGE_VAL;
    double bytes = 0;

    double less_sending_s(double bytes_per_s) const { return seconds - bytes / bytes_per_s; }
  };

  // The least delay of the last one to two minutes, which is taken as the delay of the empty path. The frame's size is
  // kept with it, so that its transmission time can be taken off by the latest estimate of the rate.
  struct LeastDelay {
    void note(Delay delay, double bytes_per_s, Instant now);
    double seconds(double bytes_per_s) const {
      return std::min(newer.less_sending_s(bytes_per_s), older.less_sending_s(bytes_per_s));
    }

    Delay newer;
    Delay older;
    Instant rotated_at;
  };

  Duration time_for(std::size_t bytes) const {
    return from_seconds(static_cast<double>(bytes) / (bytes_per_s_ * gain_));
  }
  double target_s() const;
  void judge_loss();
  void end_round(const Sent& frame, std::uint32_t arrived_ms, double wait_s);

  double bytes_per_s_ = 1500;
  double gain_ = 1;
  double growth_ = 1;
  double loss_ = 0;
  double tolerated_loss_ = usual_radio_loss;
  double rate_before_loss_ = 0;
  double jitter_s_ = 0;
  Duration round_trip_ = 500ms;
  LeastDelay least_delay_;
  LeastDelay least_whole_delay_;
  LeastDelay least_round_trip_;
  std::optional<std::uint32_t> clock_offset_ms_;
  std::optional<double> last_wait_s_;

  std::deque<Sent> unconfirmed_;
  std::uint64_t total_bytes_ = 0;
  std::uint64_t settled_bytes_ = 0;
  Instant free_at_;
  Instant drain_at_;

  std::optional<Round> round_;
  bool was_idle_ = false;
  double least_wait_s_ = HUGE_VAL;
  double wait_before_s_ = 0;
  int stuck_rounds_ = 0;
};

}  // namespace lutra::link
