#include "base/units.hpp"
#include "control/gamepad.hpp"
#include "imc/msg/control_loops.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/plan_interruption.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/remote_actions_request.hpp"
#include "imc/msg/teleoperation_done.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "loops_at_start.hpp"
#include "mission/neptus_orders.hpp"
#include "runtime/activation.hpp"
#include "runtime/latest.hpp"

namespace lutra {
namespace {

class RemoteOperation final : public Task {
public:
  explicit RemoteOperation(Context& context) : Task{context} {
    subscribe<imc::RemoteActionsRequest>([this](const imc::RemoteActionsRequest& request, const imc::Message& query) {
      if (request.op == imc::RemoteActionsRequest::Op::query)
        reply(query.header, imc::RemoteActionsRequest{.actions = std::string{control::Gamepad::actions}});
    });
    subscribe<imc::ControlLoops>([this](const imc::ControlLoops& loops) {
      if ((loops.mask & imc::CLoopsMask::teleoperation) == 0) return;
      is_enabled_ = loops.enable == imc::ControlLoops::Enable::enable;
      let_go();
    });
    subscribe<imc::RemoteActions>(
        [this](const imc::RemoteActions& actions, const imc::Message& message) { obey(actions, message.header); },
        {.keep = Keep::latest});
  }

private:
  void obey(const imc::RemoteActions& actions, const imc::Header& sender) {
    if (!is_enabled_ || !activation_.is_active() || !mission::may_steer(sender.source, maneuver_.value_or({}))) return;
    const control::Gamepad::Settings settings{static_cast<control::Gamepad::Mode>(*mode_),
                                              scale_,
                                              speed_step_,
                                              outer_motor_share_,
                                              min_force_n_,
                                              max_force_n_,
                                              radians(heading_step_deg_),
                                              radians(heading_span_deg_)};
    adopt(gamepad_.read(settings, actions.actions));
    if (demand_.wants_exit) publish(imc::TeleoperationDone{});
    cancel(silence_timer_);
    silence_timer_ = after(from_seconds(timeout_s_), [this] {
      log_warning("no steering for {} s: the motors are stopped", *timeout_s_);
      let_go();
    });
    if (repeat_timer_ == TimerId{}) repeat_timer_ = every(from_seconds(1 / rate_hz_), [this] { actuate(); });
  }

  // Forgets the last input, so that no stale value can turn a propeller.
  void let_go() {
    cancel(silence_timer_);
    gamepad_ = {};
    if (repeat_timer_ != TimerId{}) adopt({});
    cancel(std::exchange(repeat_timer_, {}));
  }

  void adopt(const control::Gamepad::Demand& demand) {
    if (demand.uses_autopilot != demand_.uses_autopilot) {
      using Enable = imc::ControlLoops::Enable;
      publish(imc::ControlLoops{demand.uses_autopilot ? Enable::enable : Enable::disable,
                                imc::CLoopsMask::yaw | imc::CLoopsMask::speed});
    }
    if (demand.overrides_guards != demand_.overrides_guards) {
      publish(demand.overrides_guards
                  ? imc::HelmClaim{imc::HelmRank::operator_, "the operator overrides the guards", imc::Boolean::true_}
                  : imc::HelmClaim{});
    }
    demand_ = demand;
    actuate();
  }

  void actuate() {
    if (!demand_.uses_autopilot) {
      return publish(imc::ThrustDemand{imc::HelmRank::operator_, static_cast<float>(demand_.thrust.port),
                                       static_cast<float>(demand_.thrust.starboard)});
    }
    publish(imc::DesiredSpeed{demand_.speed_share * max_speed_mps_});
    publish(imc::DesiredHeading{demand_.heading_rad});
  }

  Parameter<double> rate_hz_{this,
                             "Execution Frequency",
                             {.initial = 10,
                              .unit = "Hz",
                              .about = "Rate at which the last input is repeated to the helm",
                              .min = 2,
                              .max = 100}};
  Parameter<double> timeout_s_{
      this,
      "Connection Timeout",
      {.initial = 1, .unit = "s", .about = "A longer silence of the gamepad stops the motors", .min = 0.1, .max = 30}};
  Parameter<double> scale_{
      this,
      "Thrust Scale",
      {.initial = 1, .about = "Actuation at the end of an axis", .min = 0, .max = 10, .for_operators = true}};
  Parameter<int> mode_{
      this,
      "RC mode",
      {.about = "How speed and heading mix: 0 by actuation, 1 by force, 2 skewed, 3 through the autopilot",
       .min = 0,
       .max = 3,
       .for_operators = true}};
  Parameter<double> speed_step_{
      this,
      "Speed step",
      {.initial = 0.05, .about = "Change for each input with Accelerate or Decelerate", .min = 0, .max = 1}};
  Parameter<double> outer_motor_share_{
      this, "Skewed Motor Force Factor", {.about = "Mode 2: how much of a turn the outer motor adds", .min = 0}};
  Parameter<double> min_force_n_{
      this,
      "Minimum Force Limit",
      {.initial = control::full_astern_n, .unit = "N", .about = "Mode 1: most force astern", .max = 0}};
  Parameter<double> max_force_n_{
      this,
      "Maximum Force Limit",
      {.initial = control::full_ahead_n, .unit = "N", .about = "Mode 1: most force ahead", .min = 0}};
  Parameter<double> max_speed_mps_{
      this,
      "Autopilot Max Speed",
      {.initial = 2.3, .unit = "m/s", .about = "Mode 3: speed at full throttle", .min = 0}};
  Parameter<double> heading_span_deg_{this,
                                      "Autopuilot Max Yaw",
                                      {.initial = 180,
                                       .unit = "°",
                                       .about = "Mode 3: heading at the end of the axis (spelt as NTNU does)",
                                       .min = 0,
                                       .max = 180}};
  Parameter<double> heading_step_deg_{
      this,
      "Yaw step",
      {.initial = 30, .unit = "°", .about = "Mode 3: change for each input with Left or Right", .min = 0, .max = 180}};
  Activation activation_{this, true, [this](bool /*active*/) { let_go(); }};
  // After a restart the task no longer knows whose gamepad may steer, so it ends a running teleoperation.
  LoopsAtStart loops_{this, imc::CLoopsMask::teleoperation, [this] {
                        if (!is_enabled_)
                          publish(imc::PlanInterruption{imc::EndingCause::fault, "the gamepad's task has restarted"});
                      }};
  control::Gamepad gamepad_;
  control::Gamepad::Demand demand_;
  Latest<imc::Teleoperation> maneuver_{this};
  bool is_enabled_ = false;
  TimerId silence_timer_{};
  TimerId repeat_timer_{};
};
LUTRA_TASK(RemoteOperation,
           "Control.ASV.RemoteOperation, Control.ASV.Differential.RemoteOperation, Control.ASV.RemoteOperationOtter",
           "Turns a gamepad, in upstream's layout or NTNU's, into thrust during teleoperation.");

}  // namespace
}  // namespace lutra
