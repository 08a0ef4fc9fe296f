#pragma once

#include <span>

#include "tracking/hypothesis.hpp"

/// @file The tag's own clock, which carries the time of sending from one ping to the next.
///
/// A regular tag sends at multiples of its period. Thelma's tags with random intervals send at multiples of a second.
/// Both are a beat: T = T0 + n (P + e / c), where n is a whole number and e is the error of the period P, as metres of
/// sound. As a second is 1.5 km of sound, n is never in doubt for long. Over a gap dt with n periods,
///
///     b' = b + n e - c (dt - n P) + jitter
///     e' = e + wander
///
/// which is the usual model of a clock, with white noise on the frequency and a random walk of the frequency. The
/// sizes of the jitter and the wander are not known, so each hypothesis has a class of Timekeeping. In the class
/// `none`, b is unknown at each ping. The classes compete by their likelihoods, and a hypothesis may slip into another.

namespace lutra::tracking {

/// The times at which a tag may send.
struct Beat {
  double period_s = 0;            ///< Zero if it may send at any time.
  bool is_whole_seconds = false;  ///< The period may be whole seconds on a crystal, so its error may be only ppm.
  bool is_regular = false;        ///< It sends at every beat.

  static Beat of(const Intervals& intervals);
  bool operator==(const Beat&) const = default;
};

/// Takes the hypotheses' clocks from one timed ping to the next.
class ClockStep {
public:
  /// @param gap_s between the first arrivals of the two pings.
  ClockStep(const Beat& before, const Beat& beat, double gap_s, const Settings& settings);

  /// Whether the gap may be a whole number of periods.
  bool fits() const { return count_ > 0; }

  /// The classes that a hypothesis may slip into at this ping.
  std::span<const Timekeeping> timekeepings() const;

  /// Whether that hypothesis knows anything of when this ping was sent.
  bool carries(const Hypothesis& hypothesis) const;

  /// Adds the hypothesis to `priors`, with its clock at this ping.
  /// @param further_m what the measurement will add to `arrival_offset` for the range to its first receiver.
  void advance(Hypothesis hypothesis, double further_m, Mixture& priors) const;

  /// Adds the hypothesis to `priors` with a clock of which nothing has been seen: once for each kind that it may be.
  void start(Hypothesis hypothesis, Mixture& priors) const;

private:
  Beat beat_;
  bool is_new_beat_;
  double gap_s_;
  double sound_speed_mps_;
  double count_ = 0;  // Of periods in the gap; zero if it does not fit.
};

}  // namespace lutra::tracking
