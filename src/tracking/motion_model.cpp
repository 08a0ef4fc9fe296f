#include "tracking/motion_model.hpp"

namespace lutra::tracking {
namespace {

struct ModeModel {
  double speed;     // On each axis, as a share of the usual speed.
  double memory_s;  // The velocity's time constant.
  double lasts_s;
  std::array<double, swim_modes.size()> next;  // The chance of each mode being the next.
};

constexpr std::array<ModeModel, swim_modes.size()> mode_models{
    {{0.01, 10, 1000, {0, 0.5, 0.5}}, {0.7, 200, 200, {0.2, 0, 0.8}}, {1.0, 30, 20, {0.2, 0.8, 0}}}};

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

// A fish starts or stops abruptly, at an unknown time within the span.
AxisStep axis_step(SwimMode from, SwimMode to, double span_s, double speed_mps) {
  const ModeModel& before = mode_models.at(static_cast<std::size_t>(from));
  const ModeModel& after = mode_models.at(static_cast<std::size_t>(to));
  if ((from == SwimMode::resting) == (to == SwimMode::resting)) return swim(after, span_s, speed_mps);
  const double variance = squared(after.speed * speed_mps);
  const double unknown_time_m2 = squared(speed_mps * std::min(span_s, 60.0)) / 24;
  const AxisStep change{Eigen::Matrix2d{{1, 0}, {0, 0}}, Eigen::Matrix2d{{unknown_time_m2, 0}, {0, variance}}};
  return swim(before, span_s / 2, speed_mps).then(change).then(swim(after, span_s / 2, speed_mps));
}

}  // namespace

MotionModel::MotionModel(double span_s, const Settings& settings) {
  span_s = std::max(span_s, 1e-3);
  for (const SwimMode from : swim_modes) {
    const ModeModel& model = mode_models.at(static_cast<std::size_t>(from));
    // Even after a long time, it may be doing the same again.
    const double changes = -0.8 * std::expm1(-span_s / model.lasts_s);
    for (const SwimMode to : swim_modes) {
      const AxisStep axis = axis_step(from, to, span_s, settings.speed_mps);
      Step& both = steps_.at(index_of(from, to));
      for (Eigen::Index row = 0; row < 4; ++row) {
        for (Eigen::Index column = row % 2; column < 4; column += 2) {
          both.transition(row, column) = axis.transition(row / 2, column / 2);
          both.noise(row, column) = axis.noise(row / 2, column / 2);
        }
      }
      both.log_chance = std::log(from == to ? 1 - changes : changes * model.next.at(static_cast<std::size_t>(to)));
    }
  }
}

Hypothesis MotionModel::moved(const Hypothesis& hypothesis, SwimMode to) const {
  const auto& [transition, noise, log_chance] = step(hypothesis.mode, to);
  Hypothesis next = hypothesis;
  next.mean.head<4>() = transition * hypothesis.mean.head<4>();
  next.covariance.topRows<4>() = transition * hypothesis.covariance.topRows<4>();
  next.covariance.leftCols<4>() = (next.covariance.leftCols<4>() * transition.transpose()).eval();
  next.covariance.topLeftCorner<4, 4>() += noise;
  next.log_weight += log_chance;
  next.mode = to;
  return next;
}

}  // namespace lutra::tracking
