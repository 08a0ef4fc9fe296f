#pragma once

#include "tracking/hypothesis.hpp"

namespace lutra::tracking {

/// The prediction over one span of time. On each axis the velocity is an Ornstein-Uhlenbeck process: a random walk that
/// is drawn towards zero. Over a span t, with the memory tau and a = exp(-t / tau):
///
///     p' = p + tau (1 - a) v + noise
///     v' = a v + noise,   of variance s^2 (1 - a^2)
///
/// Each swimming mode has its own tau and typical speed s. The mode changes at random, as a Markov chain. A
/// migrating fish, or one that the tide carries, has a long memory, so its velocity is not underestimated between slow
/// pings. The longer a tag has rested, the longer it is expected to go on resting: many lie on the bottom for good.
class MotionModel {
public:
  MotionModel(double span_s, const Settings& settings);

  /// The transition and process noise of position and velocity, and the log probability of that change of mode.
  struct Step {
    Eigen::Matrix4d transition = Eigen::Matrix4d::Zero();
    Eigen::Matrix4d noise = Eigen::Matrix4d::Zero();
    double log_chance = 0;
  };

  const Step& step(SwimMode from, SwimMode to) const { return steps_.at(index_of(from, to)); }

  /// The log probability that the hypothesis is in the mode `to` at the end of the span.
  double log_chance(const Hypothesis& hypothesis, SwimMode to) const;

  /// The hypothesis at the end of the span, given that it is in the mode `to` by then.
  Hypothesis moved(const Hypothesis& hypothesis, SwimMode to) const;

private:
  static std::size_t index_of(SwimMode from, SwimMode to) {
    return static_cast<std::size_t>(from) * swim_modes.size() + static_cast<std::size_t>(to);
  }

  double span_s_;
  std::array<Step, (swim_modes.size() + 1) * swim_modes.size()> steps_;
};

}  // namespace lutra::tracking
