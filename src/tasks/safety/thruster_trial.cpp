#include "thruster_trial.hpp"

#include "imc/msg/abort.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_specification.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "mission/neptus_orders.hpp"

namespace lutra {
namespace {

constexpr Duration step_time = 100ms;
constexpr int steps_for_each = 20;
constexpr double least_rpm = 60;

}  // namespace

ThrusterTrial::ThrusterTrial(Task* task)
    : task_{*task},
      actuation_{task,
                 "Test Actuation",
                 {.initial = 0.12, .about = "Of the thruster test", .min = 0.08, .max = 0.3, .change = Change::never}},
      drive_{task} {
  task->subscribe<imc::PlanSpecification>([this](const imc::PlanSpecification& started) {
    if (state_ == State::testing && started.plan_id != safety::thruster_test_plan)
      finish(State::failed, "another plan took its place", false);
  });
  forget();
}

void ThrusterTrial::forget() {
  if (state_ == State::testing) return;
  state_ = State::open;
  detail_ = "not tested";
}

void ThrusterTrial::start() {
  if (state_ == State::testing || (is_armed() && helm().rank > imc::HelmRank::standby))
    throw InputError{"the thrusters are tested only while the boat is idle"};
  was_armed_ = is_armed();
  fastest_rpm_ = {};
  state_ = State::testing;
  detail_ = "keep clear of the propellers";
  // The teleoperation names this vessel as the one that steers, so that no gamepad does meanwhile.
  task_.request<imc::PlanControl>(imc::PlanControl{.plan_id = std::string{safety::thruster_test_plan},
                                                   .arg = mission::teleoperation_by(task_.vessel().id)},
                                  3s,
                                  [this](const std::optional<imc::PlanControl>& answer) {
                                    if (state_ != State::testing) return;
                                    if (answer && answer->type == imc::PlanControl::Type::success) return step(0);
                                    finish(State::failed, answer ? answer->info : "the plan engine does not answer",
                                           !answer);
                                  },
                                  {.to = task_.vessel().id, .role = imc::Role::operator_});
}

void ThrusterTrial::step(int count) {
  if (count > 0 && helm().rank != imc::HelmRank::operator_)
    return finish(State::failed, "it was broken off: " + helm().reason, true);
  const int side = count / steps_for_each;
  if (side == 2) {
    const bool both_turn = fastest_rpm_[0] >= least_rpm && fastest_rpm_[1] >= least_rpm;
    return finish(both_turn ? State::passed : State::failed,
                  fmt::format("port {:.0f} rpm, starboard {:.0f} rpm", fastest_rpm_[0], fastest_rpm_[1]), true);
  }
  // Only the second half counts, so that motors whose cables are swapped cannot pass on each other's run-down.
  if (count % steps_for_each >= steps_for_each / 2)
    fastest_rpm_.at(side) = std::max(fastest_rpm_.at(side), drive_.drive().rpm.at(side).value_or(0));
  const auto actuation = static_cast<float>(actuation_);
  task_.publish(imc::ThrustDemand{imc::HelmRank::operator_, side == 0 ? actuation : 0, side == 1 ? actuation : 0});
  timer_ = task_.after(step_time, [this, count] { step(count + 1); });
}

void ThrusterTrial::finish(State state, std::string detail, bool lets_go) {
  task_.cancel(std::exchange(timer_, {}));
  state_ = state;
  detail_ = std::move(detail);
  task_.log_info("the thruster test has {}: {}", state == State::passed ? "passed" : "failed", detail_);
  if (!lets_go) return;
  task_.publish(was_armed_ ? imc::Any{imc::PlanControl{.op = imc::PlanControl::Op::stop, .info = "the test is over"}}
                           : imc::Abort{},
                {.to = task_.vessel().id});
}

}  // namespace lutra
