#include "base/format_mark.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_path.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "mission/supervisor.hpp"
#include "runtime/task.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr Format armed_format{"arming"};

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
    });
    react<imc::VehicleCommand>(
        [this](const auto& command, const auto& message) { supervisor_.command(command, message); });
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
      expiry_timer_ = after(control::Helm::demand_lifetime, [this] { drive(); });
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
    // After a restart of this task alone, a maneuver may still be running.
    supervisor_.stop();
    if (!arms_after_restart_) return tick();
    const auto was_armed = std::make_shared<bool>();
    offload(
        [file = armed_file(), was_armed] {
          return storage::attempt([&] { *was_armed = armed_format.read_lines(file) == Names{"armed"}; });
        },
        [this, was_armed](const std::optional<std::string>& problem) {
          if (problem) log_warning("not armed again: {}", *problem);
          if (!*was_armed || told_helm_.reason != control::Helm{}.state().reason) return;
          log_warning("armed again, as it was before the restart");
          helm_.arm();
          tick();
        });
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
    tell(true);
  }

  void tell(bool even_if_unchanged) {
    const imc::HelmState helm = helm_.state();
    const bool helm_changed =
        helm.rank != told_helm_.rank || helm.holder != told_helm_.holder || helm.reason != told_helm_.reason;
    if (helm_changed || even_if_unchanged) {
      drive();
      publish(helm);
    }
    if (helm_changed) log_info("helm: {}{}", helm_.is_armed() ? "" : "disarmed, ", helm.reason);
    if (helm_changed && arms_after_restart_ && helm_.is_armed() != (told_helm_.rank != imc::HelmRank::disarmed))
      remember_arming();
    told_helm_ = helm;

    const imc::VehicleState state = supervisor_.state();
    if (even_if_unchanged || state.op_mode != told_.op_mode || state.flags != told_.flags ||
        state.error_ents != told_.error_ents)
      publish(state);
    told_ = state;
  }

  void drive() {
    const control::Thrust thrust = helm_.thrust(now());
    publish(imc::SetThrusterActuation{0, static_cast<float>(thrust.port)});
    publish(imc::SetThrusterActuation{1, static_cast<float>(thrust.starboard)});
  }

  // An Abort or an orderly stop takes the file away, so only a crash or a power cut leaves it.
  void remember_arming() {
    offload(
        [file = armed_file(), is_armed = helm_.is_armed()] {
          return storage::attempt([&] {
            if (is_armed) storage::replace_file(file, as_bytes(armed_format.mark() + "\narmed\n"));
            if (!is_armed && std::filesystem::remove(file)) storage::sync_folder(file.parent_path());
          });
        },
        [this](const std::optional<std::string>& problem) { problem ? report_fault("{}", *problem) : report_ok(); });
  }

  std::filesystem::path armed_file() const { return vessel().db_folder / "Armed"; }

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
      {.about = "Comes up armed after a crash or power cut while armed, so that failsafes can act",
       .change = Change::never}};
  control::Helm helm_;
  mission::Supervisor supervisor_{helm_, outlet(), entities().label_of(entity())};
  TimerId expiry_timer_{};
  imc::HelmState told_helm_ = helm_.state();
  imc::VehicleState told_;
};
LUTRA_TASK(VehicleSupervisor, "Supervisors.Vehicle",
           "Keeps the vessel's mode, obeys Abort, and holds the one helm: nothing else sends thrust to the motors.");

}  // namespace
}  // namespace lutra
