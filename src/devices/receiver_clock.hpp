#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "base/time.hpp"
#include "imc/msg/clock_quality.hpp"

namespace lutra::devices {

/// Bounds the error of a hydrophone's clock, from how and when it was set and from what the computer knows of time.
///
/// With `uses_pps`, it assumes that the receiver gets the same pulses as the computer, and locks to them. The receiver
/// cannot confirm that.
class ReceiverClock {
public:
  struct Settings {
    bool uses_pps = false;
    double drift_ppm = 30;
  };
  Settings settings;

  /// What is known of the half second that some receivers add to a setting over the line.
  enum class HalfSecond {
    unchecked,  ///< It counts in the bound.
    checked,    ///< The clock has been read back, and was right.
    assumed,    ///< The receiver does not tell its time.
  };
  HalfSecond half_second = HalfSecond::unchecked;

  struct Bound {
    double error_s = HUGE_VAL;
    std::string basis;
  };

  /// The computer's clock, as a clock task tells it each second.
  void hear(const imc::ClockQuality& quality, Instant now);

  /// The computer's clock has been stepped, so earlier ClockQuality reports, and any still queued, no longer hold.
  void note_step(Instant now) { stale_until_ = now + 500ms; }

  /// How far the computer's clock may be off now.
  double computer_error_s(Instant now) const;

  /// The receiver has acknowledged a setting that left at `sent_at`, off by at most `error_s`.
  /// @param is_whole false for "(+)" alone, which only rounds the clock to ten seconds.
  void set(Instant sent_at, double error_s, bool is_whole);

  /// The receiver may have lost power.
  void forget();

  /// Whether its seconds are known to be right.
  bool knows_seconds() const { return set_at_.has_value(); }

  /// The sentences have no checksum, so after noise on the line a wrong digit cannot be ruled out.
  void note_noise(Instant now) { noisy_until_ = now + 5s; }

  /// For the clock as it is now.
  Bound present_bound(Instant now) const;

  /// For a detection that was stamped `age_s` before it was read, by the computer's clock.
  Bound bound(double age_s, Instant now) const;

  /// Whether a stamp of that age can be from a clock that is about right.
  static bool is_plausible(double age_s) { return age_s > -2 && age_s < 30; }

private:
  double drift_s(Instant from, Instant to) const { return settings.drift_ppm * 1e-6 * std::abs(to_seconds(to - from)); }

  imc::ClockQuality quality_;
  std::optional<Instant> quality_at_;
  std::optional<Instant> pulse_at_;
  Instant stale_until_;
  std::optional<Instant> set_at_;
  double set_error_s_ = 0;

  // A detection is read seconds after it was stamped, so the bound from before the last correction may still apply to
  // it.
  Instant corrected_at_;
  double error_before_s_ = HUGE_VAL;
  Instant noisy_until_;
};

}  // namespace lutra::devices
