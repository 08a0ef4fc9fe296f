
#include "console_contact.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/recovery_state.hpp"
#include "imc/msg/teleoperation.hpp"
#include "runtime/latest.hpp"
#include "safety/lost_link_detector.hpp"

namespace lutra {
namespace {

class LostComms final : public Task {
public:
  explicit LostComms(Context& context) : Task{context} {
    mark_critical();
    listen_for_consoles(*this, [this] { hear_console(); });
    subscribe<imc::PlanControl>([this](const imc::PlanControl& control, const imc::Message& message) {
      if (message.origin.role == imc::Role::operator_ && control.type == imc::PlanControl::Type::request)
        hear_console();
    });
    every(1s, [this] { judge(); });
  }

  void on_start() override {
    publish(told_);
    detector_.hear_console(now());
  }

private:
  void hear_console() {
    detector_.hear_console(now());
    if (told_.action != imc::FailsafeAlarm::Action::off) judge();
  }

  void judge() {
    using Phase = imc::MeshHealing::Phase;
    if (healing_ && (healing_->phase == Phase::waiting || healing_->phase == Phase::moving))
      detector_.hear_healer(now());
    const auto action = detector_.judge(
        {timeout_s_, healer_time_s_, requires_idle_, requires_bad_outcome_, plan_id_},
        {.is_armed = helm_ && helm_->rank != imc::HelmRank::disarmed,
         .is_by_hand = plan_ && plan_->man_type == imc::Teleoperation::message_id,
         .mission = recovery_ ? recovery_->mission : "",
         .last_plan_failed = plan_ && plan_->last_outcome == imc::PlanControlState::LastOutcome::failure},
        now());
    if (action == told_.action) return;
    told_ = {told_.name, action, fmt::format("no console for {} s", *timeout_s_), plan_id_,
             static_cast<float>(hold_speed_mps_)};
    publish(told_);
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
      {.initial = 1,
       .unit = "m/s",
       .about = "If the plan is missing or refused, keeps station at this speed; 0 drifts",
       .min = 0,
       .max = 3}};
  Parameter<double> healer_time_s_{
      this,
      "Mesh Healer Time",
      {.initial = 900, .unit = "s", .about = "It waits so much longer while a boat moves to mend the mesh", .min = 0}};
  Latest<imc::HelmState> helm_{this};
  Latest<imc::PlanControlState> plan_{this};
  Latest<imc::RecoveryState> recovery_{this};
  safety::LostLinkDetector detector_;
  Latest<imc::MeshHealing> healing_{this, 1500ms};
  imc::FailsafeAlarm told_{std::string{safety::lost_link}};
};
LUTRA_TASK(LostComms, "Supervisors.ASV.LostComms, Supervisors.AUV.LostComms",
           "Trips the failsafe Lost Link when an armed boat hears no console.");

}  // namespace
}  // namespace lutra
