#include "kit/path_control_task.hpp"

#include "control/helm_ranks.hpp"
#include "imc/msg/control_loops.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/plan_interruption.hpp"

namespace lutra::kit {

PathControlTask::PathControlTask(Context& context) : Task{context} {
  mark_critical();
  ignore_keys("Bottom Track -- *", "the boat does not dive");
  subscribe<imc::ControlLoops>([this](const imc::ControlLoops& loops) {
    if ((loops.mask & imc::CLoopsMask::path) == 0) return;
    is_enabled_ = loops.enable == imc::ControlLoops::Enable::enable;
    if (is_enabled_) return;
    follower_.stop();
    cancel(reference_timer_);
  });
  subscribe<imc::DesiredPath>([this](const imc::DesiredPath& path, const imc::Message& message) {
    if (!is_enabled_) return;
    cancel(reference_timer_);
    path_ = path;
    path_author_ = message.header.source_entity;
    reported_flags_.reset();
    follower_.follow(path);
    on_new_path();
  });
  // Whoever gave the path may change its speed.
  subscribe_batched<imc::DesiredSpeed>([this](const imc::DesiredSpeed& speed, const imc::Message& message) {
    if (message.header.source_entity != path_author_) return;
    path_.speed = static_cast<float>(speed.value);
    path_.speed_units = speed.speed_units;
  });
  subscribe<imc::EstimatedState>([this](const imc::EstimatedState& state) { steer(state); },
                                 {.wakes_while = &is_enabled_});
}

control::PathFollower::Settings PathControlTask::settings() const {
  return {.monitor = {monitors_along_track_, check_period_s_, min_speed_mps_, radians(min_turn_degps_),
                      monitors_cross_track_, cross_limit_m_, cross_time_s_, uncertainty_factor_},
          .course_control = course_control_,
          .arrival_time_s = arrival_time_s_,
          .arrival_radius_m = arrival_radius_m_,
          .eta_min_speed_mps = eta_min_speed_mps_,
          .max_length_m = max_length_m_,
          .jump_threshold_m = jump_m_,
          .jump_quiet_s_per_m = jump_pause_s_per_m_};
}

void PathControlTask::steer(const imc::EstimatedState& state) {
  const bool was_overruled = std::exchange(is_overruled_, helm_ && control::is_guard(helm_->rank));
  follower_.set_overruled(is_overruled_);
  // The error that the law has integrated while a guard steered was the guard's doing, so the law starts afresh.
  if (was_overruled && !is_overruled_) on_new_path();
  if (!follower_.has_path() || now() < next_step_) return;
  // Estimates come a little unevenly. The slack keeps one that is slightly early from being skipped.
  constexpr double slack = 0.7;
  next_step_ = now() + from_seconds(control_hz_ > 0 ? slack / control_hz_ : 0);

  const auto law = [this](const control::Track& track, double elapsed_s) { return course_rad(track, elapsed_s); };
  const double deviation_m = variance_ ? std::sqrt(std::max(variance_->x, variance_->y)) : 0;
  const auto step = follower_.step(settings(), law, state, deviation_m, now());
  if (step.failure) return fail(*step.failure);

  const bool is_news = std::exchange(reported_flags_, step.state.flags) != step.state.flags;
  if (is_news || now() >= next_report_) {
    next_report_ = now() + from_seconds(1 / report_hz_);
    publish(imc::DesiredSpeed{path_.speed, path_.speed_units});
    publish(step.state);
  }
  publish(imc::DesiredHeading{step.heading_rad});
  if (is_news && (step.state.flags & imc::PathControlState::Flags::near) != 0) {
    reference_timer_ = after(from_seconds(reference_timeout_s_), [this] { fail("no new leg came after the last"); });
  }
}

void PathControlTask::fail(const std::string& why) {
  follower_.stop();
  cancel(reference_timer_);
  publish(imc::ControlLoops{.mask = imc::CLoopsMask::path | imc::CLoopsMask::yaw | imc::CLoopsMask::speed});
  publish(imc::PlanInterruption{imc::EndingCause::fault, fmt::format("{}: {}", entities().label_of(entity()), why)});
  report_error("{}", why);
  // Only that path failed, so the controller soon reports that it is ready for another.
  cancel(recovery_timer_);
  recovery_timer_ = after(2s, [this] { report_ok(); });
}

}  // namespace lutra::kit
