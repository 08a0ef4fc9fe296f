#include "tracking/smoother.hpp"

#include <algorithm>

#include <Eigen/Cholesky>

#include "tracking/mixture.hpp"
#include "tracking/motion_model.hpp"

namespace lutra::tracking {
namespace {

constexpr std::size_t look_ahead = 64;
constexpr std::size_t block = 192;
constexpr std::size_t most_smoothed_hypotheses = 12;

// Only position and velocity are smoothed. The rest is set equal in all hypotheses, so that it does not prevent
// merging.
Hypothesis only_moving(Hypothesis hypothesis) {
  for (const StateIndex element : {arrival_offset, period_error, source_level, depth_error})
    hypothesis.reset(element, 0, 1);
  hypothesis.timekeeping = {};
  hypothesis.channel = {};
  return hypothesis;
}

// The Rauch-Tung-Striebel step, weighted by how well `earlier` leads to `later`.
Hypothesis smooth_pair(const Hypothesis& earlier, const Hypothesis& later, const MotionModel& motion) {
  using Eigen::Matrix4d;
  const Hypothesis predicted = motion.moved(earlier, later.mode);
  const Matrix4d expected = predicted.covariance.topLeftCorner<4, 4>();
  const Matrix4d found = later.covariance.topLeftCorner<4, 4>();
  const Matrix4d cross = motion.step(earlier.mode, later.mode).transition * earlier.covariance.topLeftCorner<4, 4>();
  const Matrix4d gain = expected.llt().solve(cross).transpose();
  const Eigen::Vector4d innovation = later.mean.head<4>() - predicted.mean.head<4>();
  Hypothesis result = only_moving(earlier);
  result.mean.head<4>() += gain * innovation;
  result.covariance.topLeftCorner<4, 4>() += gain * (found - expected) * gain.transpose();
  const Eigen::LLT<Matrix4d> spread{expected + found};
  result.log_weight = predicted.log_weight - innovation.dot(spread.solve(innovation)) / 2 -
                      std::log(spread.matrixLLT().diagonal().prod());
  return result;
}

Mixture step_back(const Mixture& filtered, const Mixture& smoothed, const MotionModel& motion) {
  // Below this, no earlier hypothesis explains the later one. The track was restarted there, so the filtered result is
  // kept.
  constexpr double least_log_weight = -30;
  Mixture result;
  for (const Hypothesis& later : smoothed) {
    Mixture origins;
    if (later.mode != SwimMode::unknown) {
      for (const Hypothesis& earlier : filtered) {
        if (std::isfinite(motion.log_chance(earlier, later.mode)))
          origins.push_back(smooth_pair(earlier, later, motion));
      }
    }
    if (std::ranges::none_of(origins, [](const Hypothesis& each) { return each.log_weight > least_log_weight; })) {
      origins.resize(filtered.size());
      std::ranges::transform(filtered, origins.begin(), only_moving);
    }
    normalise(origins);
    for (Hypothesis& origin : origins) origin.log_weight += later.log_weight;
    result.insert(result.end(), origins.begin(), origins.end());
  }
  reduce(result, most_smoothed_hypotheses);
  return result;
}

}  // namespace

void Smoother::add(const Belief& belief) {
  beliefs_.push_back(belief);
  if (beliefs_.size() == block + look_ahead) settle(block);
}

std::vector<Fix> Smoother::finish() {
  if (!beliefs_.empty()) settle(beliefs_.size());
  return std::move(fixes_);
}

void Smoother::settle(std::size_t count) {
  const std::size_t first = fixes_.size();
  for (std::size_t i = 0; i < count; ++i) fixes_.push_back(beliefs_[i].fix);
  Mixture smoothed = beliefs_.back().mixture;
  for (std::size_t i = beliefs_.size() - 1; i-- > 0;) {
    const Settings settings = settings_at_(beliefs_[i].heard_at_s);
    const MotionModel motion{beliefs_[i + 1].heard_at_s - beliefs_[i].heard_at_s, settings};
    smoothed = step_back(beliefs_[i].mixture, smoothed, motion);
    if (i >= count || smoothed.empty()) continue;
    Fix& fix = fixes_[first + i];
    const ReceiverPlace& receiver = beliefs_[i].heard_by;
    const double range_m = receiver.range_m(fix.place_m);
    summarise(smoothed, settings, beliefs_[i].trouble, fix);
    if (beliefs_[i].is_moored) allow_for_mirror(smoothed, fix);
    fix.time_s += (range_m - receiver.range_m(fix.place_m)) / settings.sound_speed_mps;
  }
  beliefs_.erase(beliefs_.begin(), beliefs_.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace lutra::tracking
