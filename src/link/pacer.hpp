#pragma once

#include <cmath>
#include <deque>
#include <optional>

#include "base/time.hpp"

namespace lutra::link {

/// Finds a path's rate, and says when the next frame may go so that the queue before its narrowest point stays short.
///
/// It keeps a model of that queue, which each acknowledgement corrects by the delay that the frame really met. The rate
/// is what the receiver saw arrive. Some loss is not taken for congestion, since a radio loses frames when it is idle
/// too.
class Pacer {
public:
  /// Sizes are on the wire, with the carrier's headers.
  struct Frame {
    std::uint32_t number = 0;
    std::size_t bytes = 0;
    Instant sent_at;
  };

  void on_sent(const Frame& frame);

  /// The sender had nothing more when it could have sent, so a low rate says nothing of the path.
  void on_idle() { was_idle_ = true; }

  /// The newest frame that has arrived, and when by the receiver's clock.
  void on_arrived(std::uint32_t number, std::uint32_t arrived_ms, Duration held, Instant now);
  void on_fate(bool is_lost) { loss_ += ((is_lost ? 1 : 0) - loss_) / 50; }

  /// Nothing has been acknowledged for timeout().
  void on_silence();

  /// Instant::max() while too much is unacknowledged.
  Instant next_frame_at() const;

  /// How long a frame that is sent now would wait.
  Duration backlog(Instant now) const { return std::max(free_at_ - now, Duration{}); }

  /// Short enough to be passed soon, and long enough to be mostly payload.
  std::size_t frame_bytes() const;

  double bytes_per_s() const { return bytes_per_s_; }
  Duration round_trip() const { return round_trip_; }
  double loss() const { return loss_; }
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

  // The least delay of the last minute or two, which is what the path takes when it is empty. It is kept with its
  // frame's size, since the time that went to sending is known only as well as the rate is.
  struct Floor {
    void note(Delay delay, double bytes_per_s, Instant now);
    double seconds(double bytes_per_s) const {
      return std::min(newer.less_sending_s(bytes_per_s), older.less_sending_s(bytes_per_s));
    }

    Delay newer;
    Delay older;
    Instant turned_at;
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
  double radio_loss_ = usual_radio_loss;
  double rate_before_loss_ = 0;
  double jitter_s_ = 0;
  Duration round_trip_ = 500ms;
  Floor least_delay_;
  Floor least_whole_delay_;
  Floor least_round_trip_;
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
