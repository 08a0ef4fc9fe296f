#pragma once

/// @file The estimator: this is where arrival times become a position, by TDOA (multilateration) and filtering.
///
/// It is a Gaussian sum filter. One ping seldom fixes a tag: one receiver gives a ring, two give a hyperbola, and three
/// may give two mirror solutions. So each tag has up to 256 weighted Gaussians, called hypotheses, and each is an
/// extended Kalman filter. All times are multiplied by the speed of sound, c, and kept as metres.
///
/// The state (hypothesis.hpp) is the position p, the velocity v, the arrival offset b, the error e of the tag's period,
/// its source level L, and the error of its depth, which the tag sends or which is assumed. Each hypothesis also has a
/// swimming mode, a class for how exactly the tag keeps time, and one for what the water does to a ping.
///
/// TDOA and the time of sending. A ping that is sent at the unknown time T reaches receiver i, at the range r_i(p), at
/// the time t_i. With receiver 1 as the first to hear it:
///
///     c t_i         = c T + r_i(p) + noise
///     c (t_i - t_1) = b + r_i(p) - r_1(p) + noise,   where b = c (T - t_1) + r_1(p)
///
/// The filter uses the second form, for all receivers. For receiver 1 it says that b is about zero, unless that arrival
/// was an echo. For a tag that keeps no time, b is reset to "unknown" at each ping. The first arrival then only
/// fixes b, and the others measure differences in range: that is classical TDOA. For a regular tag, and for one whose
/// random intervals are whole seconds, b is predicted from the last ping (tag_clock.hpp). Even one moving receiver then
/// measures how the range has changed.
///
/// Belief::after() takes these steps for each ping:
/// 1. Predict. Each hypothesis branches into resting, cruising, turning and migrating (motion_model.hpp).
/// 2. Carry b over the n periods P since the last ping, which arrived dt earlier: b += n e - c (dt - n P), plus the
///    change in the range to the first receiver. While the place is vague, that change is linearised as a whole, so
///    that the curvatures of the two ranges cancel. Once it is sharp, each range is linearised about its own place.
/// 3. Split the hypotheses that are too wide for a range to be nearly linear across them (mixture.hpp).
/// 4. Update with each arrival's time and strength, branching into "direct" and "echo" (measurement.hpp).
/// 5. If nothing fits, or at the first ping, add rings of new hypotheses round the first receiver.
/// 6. Lower the weight of places from which the boat's own receiver should have heard a ping, and did not.
/// 7. Merge and prune the mixture, and summarise it as a Fix (mixture.hpp).
///
/// TagTrack groups arrivals into pings, and runs the filter again when one comes late. Smoother improves a recorded
/// track with later pings. clock_check.hpp finds wrong clocks.
///
/// Source: positioning from times of arrival together with a random walk of the fish is the
/// approach of YAPS (Baktoft, Gjelland, Økland and Thygesen 2017, doi 10.1038/s41598-017-14278-z), as the README of
/// github.com/baktoft/yaps presents it. The filter's parts are standard methods, named where they are used.

#include "tracking/measurement.hpp"
#include "tracking/mixture.hpp"
#include "tracking/tag_clock.hpp"

namespace lutra::tracking {

/// All that is believed of one tag after one ping.
struct Belief {
  Mixture mixture;  ///< Normalised. Empty before the first ping.
  NoiseStatistics statistics;
  double heard_at_s = 0;  ///< When and where the ping first arrived.
  ReceiverPlace heard_by;
  ReceiverId first_receiver = 0;
  bool is_moored = false;  ///< Whether the receivers keep their places.
  double timed_at_s = 0;   ///< The same for the last timed ping; `arrival_offset` refers to it.
  ReceiverPlace timed_by;
  Beat beat;  ///< What `period_error` corrects.
  ClockTrouble trouble;
  Fix fix;

  /// The belief after the next ping.
  Belief after(const Ping& ping, const Intervals& intervals, const ListeningLog& log, const Settings& settings) const;
};

}  // namespace lutra::tracking
