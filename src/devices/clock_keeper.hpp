#pragma once

#include <deque>
#include <optional>

#include "base/time.hpp"
#include "imc/msg/clock_quality.hpp"
#include "imc/msg/gps_fix.hpp"

namespace lutra::devices {

/// Finds the offset of the computer's clock from the time in a GNSS receiver's sentences. A sentence arrives up to
/// `longest_latency_s` after the instant that it names, which limits the accuracy.
class SentenceOffset {
public:
  static constexpr double longest_latency_s = 0.4;

  /// @param stamp_s when it came, by the computer's clock. Only a valid, dated fix counts.
  void add(const imc::GpsFix& fix, double stamp_s, std::size_t wanted_count, Instant now);

  /// The computer's time minus the sentences', once enough recent fixes agree.
  std::optional<double> offset_s(Instant now) const;

  void clear() { offsets_s_.clear(); }

private:
  std::deque<double> offsets_s_;
  std::size_t wanted_count_ = 1;
  Instant added_at_;
};

/// Follows a pulse per second, and says what to do to the computer's clock to keep it on the pulses.
class PulseLock {
public:
  struct Settings {
    double delay_s = 0;          ///< Of the pulse, in the cable and the kernel.
    double tolerance_s = 50e-6;  ///< Within it the clock counts as locked.
    bool steers = true;          ///< Otherwise the clock is another program's, and only watched.
  };
  Settings settings;

  struct Correction {
    std::optional<double> step_s;
    std::optional<double> rate_ppm;
  };

  /// A pulse that does not come a second after another is ignored as noise.
  /// @param sentence_offset_s tells which second it is; without it, a clock that was right is taken to be so still.
  Correction add(double stamp_s, std::optional<double> sentence_offset_s, Instant now);

  /// Something else has set the clock, so earlier pulses say nothing of it. The crystal's rate is kept.
  void forget_time();

  /// The rate to leave the clock at when there are no pulses to steer by.
  double steady_rate_ppm() const { return -integral_ppm_; }

  bool has_pulses(Instant now) const { return measured_at_ && now - *measured_at_ < 2500ms; }
  imc::ClockQuality quality(std::optional<double> sentence_offset_s, Instant now) const;

private:
  bool is_regular(double stamp_s);
  double bound_s(Instant now) const;

  std::deque<double> recent_stamps_s_;
  std::optional<Instant> measured_at_;
  double offset_s_ = 0;
  int far_count_ = 0;
  double integral_ppm_ = 0;
};

/// What sentences alone say of the clock.
imc::ClockQuality quality_by_sentences(std::optional<double> offset_s);

}  // namespace lutra::devices
