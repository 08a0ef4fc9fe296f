#pragma once

#include "tracking/hypothesis.hpp"

namespace lutra::tracking {

/// How tags move in one span of time. A swimmer's velocity is a random walk that is drawn towards zero.
class MotionModel {
public:
  MotionModel(double span_s, const Settings& settings);

  /// Of place and velocity.
  struct Step {
    Eigen::Matrix4d transition = Eigen::Matrix4d::Zero();
    Eigen::Matrix4d noise = Eigen::Matrix4d::Zero();
    double log_chance = 0;
  };

  const Step& step(SwimMode from, SwimMode to) const { return steps_.at(index_of(from, to)); }

  /// The hypothesis at the end of the span, given that it has that gait by then.
  Hypothesis moved(const Hypothesis& hypothesis, SwimMode to) const;

private:
  static std::size_t index_of(SwimMode from, SwimMode to) {
    return static_cast<std::size_t>(from) * gaits.size() + static_cast<std::size_t>(to);
  }

  std::array<Step, gaits.size() * gaits.size()> steps_;
};

}  // namespace lutra::tracking
