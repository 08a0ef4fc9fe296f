#include "mission/lost_comms.hpp"

#include <set>

#include "imc/msg/announce.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/remote_actions.hpp"
#include "kit/own_position.hpp"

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
                if (!message.origin.is_local() && is_console(message.header.source)) failsafe_.hear_console(now());
              },
              {.from = From::anyone, .keep = Keep::latest, .unhurried = true});
    subscribe<imc::PlanControl>([this](const imc::PlanControl& control, const imc::Message& message) {
      if (message.origin.role == imc::Role::operator_ && control.type == imc::PlanControl::Type::request)
        failsafe_.hear_console(now());
      if (message.origin.is_local() && message.header.destination == vessel().id &&
          message.header.destination_entity == entity())
        failsafe_.hear(control, now());
    });
    subscribe<imc::PlanControlState>([this](const auto& state) { failsafe_.hear(state); }, {.unhurried = true});
    subscribe<imc::HelmState>([this](const auto& state) { failsafe_.hear(state); }, {.unhurried = true});
    subscribe<imc::MeshHealing>(
        [this](const imc::MeshHealing& healing) {
          failsafe_.is_mesh_healing = healing.phase != imc::MeshHealing::Phase::idle;
        },
        {.unhurried = true});
    every(500ms, [this] {
      failsafe_.position = position_.fresh();
      failsafe_.tick(now());
      const auto trouble = failsafe_.trouble();
      trouble ? report_fault("{}", *trouble) : report_ok();
    });
    on_parameters_changed();
  }

  void on_start() override {
    // A claim from before a restart of this task would stand for ever.
    publish(imc::HelmClaim{});
    failsafe_.hear_console(now());
  }

  void on_parameters_changed() override {
    failsafe_.settings = {plan_id_, timeout_s_, requires_idle_, requires_bad_outcome_, hold_speed_mps_, healer_time_s_};
  }

private:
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
  kit::OwnPosition position_{this};
  std::set<imc::SystemId> announced_consoles_;
  mission::LostComms failsafe_{outlet(), entities().label_of(entity()), now()};
};
LUTRA_TASK(LostComms, "Supervisors.ASV.LostComms, Supervisors.AUV.LostComms",
           "Starts a stored plan when an armed boat hears no console.");

}  // namespace
}  // namespace lutra
