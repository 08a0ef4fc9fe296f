#include "tracking/motion_model.hpp"

namespace lutra::tracking {
namespace {

struct ModeModel {
  double speed;     // On each axis, as a share of the usual speed.
  double memory_s;  // The velocity's time constant.
  double lasts_s;
  std::array<double, swim_modes.size()> next;  // The chance of each mode being the next.
};

constexpr std::array<ModeModel, swim_modes.size()> mode_models{{{0.01, 10, 1000, {0, 0.5, 0.5, 0}},
                                                                {0.7, 200, 200, {0.2, 0, 0.7, 0.1}},
                                                                {1.0, 30, 20, {0.2, 0.7, 0, 0.1}},
                                                                {1.2, 2000, 1000, {0.1, 0.4, 0.5, 0}}}};

// How a migrating fish weaves about its course: by 0.3 m in 2 s, and by 2 m in a minute.
constexpr ModeModel weaving{0.5, 0.5};

// The chance of each mode for a tag that is first heard.
constexpr std::array first_chances{0.4, 0.2, 0.2, 0.2};

// The transition and process noise of position and speed along one axis.
struct AxisStep {
  Eigen::Matrix2d transition;
  Eigen::Matrix2d noise;

  AxisStep then(const AxisStep& next) const {
    return {next.transition * transition, next.transition * noise * next.transition.transpose() + next.noise};
  }
};

AxisStep swim(const ModeModel& model, double span_s, double speed_mps) {
  const double memory_s = model.memory_s;
  const double lost = -std::expm1(-span_s / memory_s);
  const double variance = squared(model.speed * speed_mps);
  const double place = variance * squared(memory_s) * std::max(0.0, 2 * (span_s / memory_s - lost) - squared(lost));
  const double both = variance * memory_s * squared(lost);
  return {Eigen::Matrix2d{{1, memory_s * lost}, {0, 1 - lost}},
          Eigen::Matrix2d{{place, both}, {both, variance * lost * (2 - lost)}}};
}

AxisStep keep_to(SwimMode mode, double span_s, double speed_mps) {
  AxisStep step = swim(mode_models.at(static_cast<std::size_t>(mode)), span_s, speed_mps);
  if (mode == SwimMode::migrating) step.noise(0, 0) += swim(weaving, span_s, speed_mps).noise(0, 0);
  return step;
}

// A fish starts or stops abruptly, at an unknown time within the span.
AxisStep axis_step(SwimMode from, SwimMode to, double span_s, double speed_mps) {
  if (from == SwimMode::unknown && to == SwimMode::resting)
    return AxisStep{Eigen::Matrix2d{{1, 0}, {0, 0}}, Eigen::Matrix2d::Zero()}.then(keep_to(to, span_s, speed_mps));
  if ((from == SwimMode::resting) == (to == SwimMode::resting)) return keep_to(to, span_s, speed_mps);
  const ModeModel& before = mode_models.at(static_cast<std::size_t>(from));
  const ModeModel& after = mode_models.at(static_cast<std::size_t>(to));
  const double variance = squared(after.speed * speed_mps);
  const double unknown_time_m2 = squared(speed_mps * std::min(span_s, 60.0)) / 24;
  const AxisStep change{Eigen::Matrix2d{{1, 0}, {0, 0}}, Eigen::Matrix2d{{unknown_time_m2, 0}, {0, variance}}};
  return swim(before, span_s / 2, speed_mps).then(change).then(swim(after, span_s / 2, speed_mps));
}

double chance_of(SwimMode from, SwimMode to, double span_s, double rested_s) {
  if (from == SwimMode::unknown) return first_chances.at(static_cast<std::size_t>(to));
  const ModeModel& model = mode_models.at(static_cast<std::size_t>(from));
  // Even after a long time, it may be doing the same again.
  const double changes = -0.8 * std::expm1(-span_s / (model.lasts_s + rested_s));
  return from == to ? 1 - changes : changes * model.next.at(static_cast<std::size_t>(to));
}

}  // namespace

MotionModel::MotionModel(double span_s, const Settings& settings) : span_s_{std::max(span_s, 1e-3)} {
  const auto fill = [&](SwimMode from, SwimMode to) {
    const AxisStep axis = axis_step(from, to, span_s_, settings.speed_mps);
    Step& both = steps_.at(index_of(from, to));
    for (Eigen::Index row = 0; row < 4; ++row) {
      for (Eigen::Index column = row % 2; column < 4; column += 2) {
        both.transition(row, column) = axis.transition(row / 2, column / 2);
        both.noise(row, column) = axis.noise(row / 2, column / 2);
      }
    }
    both.log_chance = std::log(chance_of(from, to, span_s_, 0));
  };
  for (const SwimMode to : swim_modes) {
    for (const SwimMode from : swim_modes) fill(from, to);
    fill(SwimMode::unknown, to);
  }
}

double MotionModel::log_chance(const Hypothesis& hypothesis, SwimMode to) const {
  return hypothesis.rested_s > 0 ? std::log(chance_of(hypothesis.mode, to, span_s_, hypothesis.rested_s))
                                 : step(hypothesis.mode, to).log_chance;
}

Hypothesis MotionModel::moved(const Hypothesis& hypothesis, SwimMode to) const {
  const Eigen::Matrix4d& transition = step(hypothesis.mode, to).transition;
  Hypothesis next = hypothesis;
  next.mean.head<4>() = transition * hypothesis.mean.head<4>();
  next.covariance.topRows<4>() = transition * hypothesis.covariance.topRows<4>();
  next.covariance.leftCols<4>() = (next.covariance.leftCols<4>() * transition.transpose()).eval();
  next.covariance.topLeftCorner<4, 4>() += step(hypothesis.mode, to).noise;
  next.log_weight += log_chance(hypothesis, to);
  next.rested_s = to == SwimMode::resting && hypothesis.mode == to ? hypothesis.rested_s + span_s_ : 0;
  next.mode = to;
  return next;
}

}  // namespace lutra::tracking
