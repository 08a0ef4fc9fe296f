#include <set>

#include "imc/msg/announce.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/operator_present.hpp"
#include "imc/msg/remote_actions.hpp"
#include "kit/failsafe_helm.hpp"

namespace lutra {
namespace {

class LostComms final : public Task {
public:
  explicit LostComms(Context& context) : Task{context} {
    mark_critical();
    subscribe<imc::Announce>(
        [this](const imc::Announce& announce, const imc::Message& message) {
          if (announce.sys_type == imc::SystemType::ccu) announced_consoles_.insert(message.header.source);
        },
        {.from = From::anyone, .keep = Keep::latest, .unhurried = true});
    subscribe({imc::Heartbeat::message_id, imc::RemoteActions::message_id},
              [this](const imc::Message& message) {
                if (!message.origin.is_local() && is_console(message.header.source)) hear_console();
              },
              {.from = From::anyone, .keep = Keep::latest, .unhurried = true});
    subscribe<imc::OperatorPresent>(
        [this](const auto&, const imc::Message& message) {
          if (message.origin.role == imc::Role::operator_) hear_console();
        },
        {.from = From::anyone, .keep = Keep::latest, .unhurried = true});
    subscribe<imc::PlanControl>([this](const imc::PlanControl& control, const imc::Message& message) {
      if (message.origin.role == imc::Role::operator_ && control.type == imc::PlanControl::Type::request)
        hear_console();
    });
    subscribe<imc::MeshHealing>(
        [this](const imc::MeshHealing& healing) {
          // A mended mesh needs a while to bring a console's word.
          if (healing.phase != imc::MeshHealing::Phase::idle) healing_until_ = now() + 30s;
        },
        {.unhurried = true});
    every(1s, [this] { judge(); });
  }

  void on_start() override {
    helm_.start();
    has_table_ = std::ranges::count(entities().all(), kit::failsafes_section, &imc::EntityInfo::component) > 0;
    publish(told_);
    heard_at_ = now();
  }

private:
  using Action = imc::FailsafeAlarm::Action;

  void hear_console() {
    heard_at_ = now();
    if (told_.action != Action::off) judge();
  }

  Action wanted_action() const {
    const health::FailsafePilot& pilot = helm_.pilot;
    if (!pilot.is_armed() || to_seconds(now() - heard_at_) < timeout_s_) return Action::off;
    if (told_.action == Action::plan) return Action::plan;
    if (now() < healing_until_ && to_seconds(now() - heard_at_) < timeout_s_ + healer_time_s_) return Action::off;
    // Teleoperation never ends by itself, so without a console it is as good as idle, and a bad outcome.
    if (pilot.is_by_hand()) return Action::plan;
    if (pilot.is_plan_running() && (requires_idle_ || pilot.plan().plan_id == *plan_id_)) return Action::warn;
    const bool has_failed = pilot.plan().last_outcome == imc::PlanControlState::LastOutcome::failure;
    return has_failed || !requires_bad_outcome_ ? Action::plan : Action::warn;
  }

  void judge() {
    if (const Action action = wanted_action(); action != told_.action) {
      told_ = {std::string{kit::lost_link}, action, fmt::format("no console for {} s", *timeout_s_), plan_id_,
               static_cast<float>(hold_speed_mps_)};
      publish(told_);
    }
    if (has_table_) return;
    // DUNE's configurations have this row alone, and no table to hand it to.
    helm_.steer({.action = static_cast<health::Action>(told_.action),
                 .reason = told_.reason,
                 .plan_id = told_.plan_id,
                 .hold_speed_mps = told_.hold_speed,
                 .ends_teleoperation = true});
    told_.action == Action::plan ? report_fault("{}: {}", told_.reason, helm_.pilot.doing()) : report_ok();
  }

  // IMC gives consoles the ids from 0x4000 to 0x5FFF.
  bool is_console(imc::SystemId system) const {
    return (system & 0xE000) == 0x4000 || announced_consoles_.contains(system);
  }

  Parameter<std::string> plan_id_{
      this, "Plan Name", {.initial = "lost_comms", .about = "The stored plan to start", .for_operators = true}};
  Parameter<double> timeout_s_{
      this,
      "Lost Comms Timeout",
      {.initial = 300, .unit = "s", .about = "Longest silence of all consoles", .min = 2, .for_operators = true}};
  Parameter<bool> requires_idle_{
      this, "Require Idle", {.initial = true, .about = "Lets a running plan finish first", .for_operators = true}};
  Parameter<bool> requires_bad_outcome_{
      this, "Require Bad Outcome", {.about = "Acts only after a plan that failed or was stopped"}};
  Parameter<double> hold_speed_mps_{
      this,
      "Station Keeping Speed",
      {.unit = "m/s",
       .about = "If the plan is missing or refused, keeps station at this speed; 0 drifts",
       .min = 0,
       .max = 3}};
  Parameter<double> healer_time_s_{
      this,
      "Mesh Healer Time",
      {.initial = 900, .unit = "s", .about = "It waits so much longer while a boat moves to mend the mesh", .min = 0}};
  kit::FailsafeHelm helm_{this};
  std::set<imc::SystemId> announced_consoles_;
  imc::FailsafeAlarm told_{std::string{kit::lost_link}};
  Instant heard_at_;
  Instant healing_until_;
  bool has_table_ = false;
};
LUTRA_TASK(
    LostComms, "Supervisors.ASV.LostComms, Supervisors.AUV.LostComms",
    "Trips the failsafe Lost Link when an armed boat hears no console. Without `Supervisors.Failsafes` it starts "
    "its plan itself.");

}  // namespace
}  // namespace lutra
