#pragma once

#include "imc/msg/hunt_order.hpp"
#include "runtime/latest.hpp"
#include "runtime/task.hpp"
#include "study/tag_sheet.hpp"
#include "tracking/detections.hpp"
#include "tracking/hearing_learner.hpp"

namespace lutra {

/// Runs a HearingLearner in the estimator's task, and publishes HearingRange. It sleeps unless the boat hunts or tags
/// are heard.
class HearingWatch {
public:
  /// @param on_learnt is called when range_m() has changed.
  HearingWatch(Task* task, const study::TagSheet& sheet, std::function<void()> on_learnt);

  void configure(double initial_range_m, double tag_speed_mps);

  void hear(const tracking::Detection& detection);
  void hear(const imc::TagEstimate& estimate) { learner_.trials.hear(estimate); }
  void hear(const imc::PingForecast& forecast) { learner_.trials.hear(forecast); }

  /// Where this boat hears half of the pings while it is quiet.
  double range_m() const { return told_ ? told_->range : learner_.initial_range_m; }

private:
  double ordered_interval_s(const study::Tag& tag) const;
  void wake();
  void note(const imc::Message& message);
  void listen();
  void learn();

  Task& task_;
  std::function<void()> on_learnt_;
  tracking::HearingLearner learner_;
  Latest<imc::HuntOrder> order_{&task_, 5min};
  SubscriptionId own_boat_{};
  std::optional<TimerId> each_second_;
  Instant sleeps_at_;
  Instant learns_at_;
  Instant tells_at_;
  std::optional<Instant> receiver_spoke_at_;
  std::optional<imc::HearingRange> told_;
  std::optional<Position> position_;  // These two are from the last second.
  std::optional<double> rpm_;
};

}  // namespace lutra
