#include <utility>

#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_path.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/error_override.hpp"
#include "imc/msg/plan_interruption.hpp"
#include "imc/msg/rearm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "kit/ramp_keys.hpp"
#include "runtime/arming_port.hpp"
#include "runtime/latest.hpp"
#include "runtime/monitoring_ports.hpp"
#include "safety/supervisor.hpp"
#include "safety/voyage_files.hpp"

namespace lutra {
namespace {

class VehicleSupervisor final : public Task {
public:
  explicit VehicleSupervisor(Context& context) : Task{context} {
    mark_critical();
    context.set_stop_phase(StopPhase::first);
    react<imc::Abort>([this](const auto&, const imc::Message& message) {
      if (message.header.destination != vessel().id) return;
      supervisor_.abort(message.origin.is_local() ? entities().label_of(message.header.source_entity)
                                                  : vessel().name_of(message.header.source));
      reply(message.header, imc::Aborted{});
      forget_arming();
    });
    react<imc::Rearm>([this](const imc::Rearm& order, const auto&) {
      if (arms_after_restart_ && supervisor_.rearm()) log_warning("armed again: {}", order.reason);
    });
    react<imc::PlanInterruption>([this](const auto&, const auto&) { supervisor_.stop(); });
    react<imc::VehicleCommand>([this](const auto& command, const auto& message) {
      const bool is_its_own =
          message.origin.is_local() && message.header.source_entity == override_.header().source_entity;
      supervisor_.command(command, message, is_its_own && override_.value_or({}).ignores_errors == imc::Boolean::true_);
    });
    react<imc::ManeuverControlState>([this](const auto& report, const auto&) { supervisor_.hear(report); });
    react<imc::EntityMonitoringState>([this](const auto& report, const auto&) { supervisor_.hear(report); });
    react<imc::ControlLoops>(
        [this](const auto& loops, const auto& message) { supervisor_.hear(loops, message.origin); },
        {.from = From::addressed});
    react<imc::HelmClaim>([this](const auto& claim, const auto& message) {
      helm_.claim(entities().label_of(message.header.source_entity), claim);
    });
    subscribe<imc::ThrustDemand>([this](const imc::ThrustDemand& demand) {
      helm_.demand(demand, now());
      drive();
      cancel(expiry_timer_);
      expiry_timer_ = after(safety::Helm::demand_lifetime, [this] { drive(); });
    });
    subscribe({imc::DesiredHeading::message_id, imc::DesiredSpeed::message_id, imc::DesiredPath::message_id},
              [this](const imc::Message& reference) {
                if (!reference.origin.is_local() && told_.op_mode == imc::VehicleState::OpMode::external)
                  publish(reference.body);
              },
              {.from = From::addressed, .keep = Keep::latest});
    every(rate_hz_, [this] { tick(); });
    on_parameters_changed();
  }

  void on_start() override {
    interlock_ = context().ports().find<ArmingInterlock>();
    if (interlock_ != nullptr) supervisor_.may_arm = [this] { return interlock_->take(); };
    // After a restart of this task alone, a maneuver may still be running.
    supervisor_.stop();
    tick();
  }

  void on_stop() override {
    helm_.disarm("the program is stopping");
    supervisor_.stop();
    tell(true);
  }

  void on_parameters_changed() override { supervisor_.settings = {handling_timeout_s_, vital_, allows_external_}; }

private:
  template <class T, class Handler>
  void react(Handler handler, const Listening& options = {}) {
    subscribe<T>(
        [this, handler](const T& body, const imc::Message& message) {
          supervisor_.set_time(now(), wall_time_s());
          handler(body, message);
          tell(false);
        },
        options);
  }

  void tick() {
    supervisor_.set_time(now(), wall_time_s());
    supervisor_.tick();
    helm_.check_holders([this](const std::string& label) {
      const auto holder = entities().find(label);
      return holder && holder != entity() && port<TaskBoard>().is_silent(*holder);
    });
    tell(true);
  }

  void tell(bool even_if_unchanged) {
    if (interlock_ != nullptr && !supervisor_.is_armed_or_arming()) interlock_->release();
    const imc::HelmState helm = helm_.state();
    const bool helm_changed =
        helm.rank != told_helm_.rank || helm.holder != told_helm_.holder || helm.reason != told_helm_.reason;
    if (helm_changed || even_if_unchanged) {
      drive();
      publish(helm);
    }
    if (helm_changed) log_info("helm: {}{}", helm_.is_armed() ? "" : "disarmed, ", helm.reason);
    told_helm_ = helm;

    const imc::VehicleState state =
        supervisor_.state(recovery_ ? recovery_->activity : imc::RecoveryState::Activity::none);
    if (even_if_unchanged || state.op_mode != told_.op_mode || state.flags != told_.flags ||
        state.error_ents != told_.error_ents)
      publish(state);
    told_ = state;
  }

  // The thrust is ramped here, so that SetThrusterActuation tells navigation, the detectors and the log what the motors
  // are really given.
  void drive() {
    const control::Thrust thrust = helm_.thrust(now());
    publish(imc::SetThrusterActuation{0, static_cast<float>(port_.step(thrust.port, now()))});
    publish(imc::SetThrusterActuation{1, static_cast<float>(starboard_.step(thrust.starboard, now()))});
    cancel(std::exchange(ramp_timer_, {}));
    if (port_.is_holding_back() || starboard_.is_holding_back())
      ramp_timer_ = after(port_.step_period(), [this] { drive(); });
  }

  // Removes the file that would arm the boat after a restart. The failsafes remove it too, but Abort must win even
  // while they hang.
  void forget_arming() {
    if (!can_offload()) return;
    try_offload(
        [files = safety::VoyageFiles{vessel().db_folder}] { files.forget_arming(); },
        [this](const std::optional<std::string>& problem) { problem ? report_fault("{}", *problem) : report_ok(); });
  }

  Parameter<double> rate_hz_{this,
                             "Execution Frequency",
                             {.initial = 2,
                              .unit = "Hz",
                              .about = "Rate of VehicleState, and of checking the time-outs",
                              .min = 1,
                              .max = 100}};
  Parameter<double> handling_timeout_s_{this,
                                        "Maneuver Handling Timeout",
                                        {.initial = 1,
                                         .unit = "s",
                                         .about = "Longest wait for a maneuver to start or stop, or for the next",
                                         .min = 0.1}};
  Parameter<Names> vital_{this,
                          "Vital Entities",
                          {.about = "Their errors end even a plan that ignores errors", .holds = Holds::entity_labels}};
  Parameter<bool> allows_external_{
      this,
      "Allows External Control",
      {.about = "Lets another system send ControlLoops and references to an armed, idle boat",
       .change = Change::never}};
  Parameter<bool> arms_after_restart_{
      this,
      "Arm After Restart",
      {.initial = true,
       .about = "A boat that crashes, loses power or restarts while armed at sea arms itself again, and goes on",
       .change = Change::never}};
  kit::RampKeys ramp_keys_{this};
  control::ThrustRamp port_{ramp_keys_.settings()};
  control::ThrustRamp starboard_{ramp_keys_.settings()};
  TimerId ramp_timer_{};
  ArmingInterlock* interlock_ = nullptr;
  safety::Helm helm_;
  safety::Supervisor supervisor_{helm_, outlet(), entities().label_of(entity())};
  Latest<imc::RecoveryState> recovery_{this, 3s};
  Latest<imc::ErrorOverride> override_{this};
  TimerId expiry_timer_{};
  imc::HelmState told_helm_ = helm_.state();
  imc::VehicleState told_;
};
LUTRA_TASK(VehicleSupervisor, "Supervisors.Vehicle",
           "Keeps the vessel's mode, obeys Abort, and holds the one helm: nothing else sends thrust to the motors.");

}  // namespace
}  // namespace lutra
