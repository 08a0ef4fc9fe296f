#include "base/format_mark.hpp"
#include "base/text.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_path.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "mission/rearming.hpp"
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
    if (arms_after_restart_)
      subscribe<imc::GpsFix>([this](const imc::GpsFix& fix) {
        rearming_.hear(fix);
        rearm_if_due();
      });
    every(rate_hz_, [this] { tick(); });
    on_parameters_changed();
  }

  void on_start() override {
    // After a restart of this task alone, a maneuver may still be running.
    supervisor_.stop();
    if (!arms_after_restart_) return tick();
    const auto note = std::make_shared<Note>();
    offload([file = armed_file(), note] { return storage::attempt([&] { *note = armed_format.read_lines(file); }); },
            [this, note](const std::optional<std::string>& problem) {
              if (problem) log_warning("not armed again: {}", *problem);
              rearming_.read(*note);
              rearm_if_due();
            });
  }

  void on_stop() override {
    if (arms_after_restart_ && helm_.is_armed()) save(rearming_.stop_note());
    is_stopping_ = true;
    helm_.disarm("the program is stopping");
    supervisor_.stop();
    tell(true);
  }

  void on_parameters_changed() override { supervisor_.settings = {handling_timeout_s_, vital_, allows_external_}; }

private:
  using Note = mission::Rearming::Note;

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
    // An Abort counts even if the boat is disarmed, since it may be waiting for the fix that arms it again.
    const bool stays_armed = helm_.is_armed() && told_helm_.rank != imc::HelmRank::disarmed;
    if (helm_changed && !stays_armed && arms_after_restart_ && !is_stopping_) remember_arming();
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

  void rearm_if_due() {
    if (!rearming_.is_due()) return;
    log_warning("armed again, as it was before the restart");
    helm_.arm();
    tick();
  }

  void remember_arming() {
    rearming_.settle();
    save(helm_.is_armed() ? mission::Rearming::armed_note() : Note{});
  }

  void save(const Note& note) {
    offload(
        [file = armed_file(), note] {
          return storage::attempt([&] {
            if (!note.empty())
              storage::replace_file(file, as_bytes(fmt::format("{}\n{}\n", armed_format.mark(), join(note, "\n"))));
            if (note.empty() && std::filesystem::remove(file)) storage::sync_folder(file.parent_path());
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
      {.about = "Comes up armed after a crash, power cut or restart while armed, so that failsafes can act",
       .change = Change::never}};
  control::Helm helm_;
  mission::Supervisor supervisor_{helm_, outlet(), entities().label_of(entity())};
  mission::Rearming rearming_;
  bool is_stopping_ = false;
  TimerId expiry_timer_{};
  imc::HelmState told_helm_ = helm_.state();
  imc::VehicleState told_;
};
LUTRA_TASK(VehicleSupervisor, "Supervisors.Vehicle",
           "Keeps the vessel's mode, obeys Abort, and holds the one helm: nothing else sends thrust to the motors.");

}  // namespace
}  // namespace lutra
