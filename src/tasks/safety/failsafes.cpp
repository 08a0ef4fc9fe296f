#include "detectors.hpp"
#include "home_tracker.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/get_operational_limits.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/monitor_entity_state.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/msg/plan_interruption.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "plan_starter.hpp"
#include "restart_recovery.hpp"
#include "safety/operator_text.hpp"
#include "safety/recovery.hpp"
#include "zone_watch.hpp"

namespace lutra {
namespace {

using imc::HelmRank;
using safety::Action;
using safety::Response;

// An operator's new plan is not interrupted for this long, since a row that the order itself clears, such as Lost Link,
// may clear a little after the plan starts.
constexpr Duration grace_time = 1500ms;
constexpr Duration pause_time = 30s;

class Failsafes final : public Task {
public:
  explicit Failsafes(Context& context) : Task{context} {
    mark_critical();
    subscribe<imc::PlanControl>([this](const imc::PlanControl& order, const imc::Message& message) {
      if (order.type == imc::PlanControl::Type::request && message.origin.role == imc::Role::operator_)
        hear_operator(order, message.header.source);
    });
    subscribe<imc::FailsafeAlarm>(
        [this](const imc::FailsafeAlarm& alarm, const imc::Message& message) {
          alarm.name == safety::lost_link ? detectors_.hear_link(alarm, mission_.names())
                                          : conditions_.hear(alarm, message.header.source_entity, now());
          act();
        },
        {.capacity = 4096});
    subscribe<imc::PlanSpecification>([this](const auto& plan) { mission_.hear(plan); });
    subscribe<imc::PlanProgress>([this](const auto& progress) { hear_progress(progress); });
    subscribe<imc::PlanInterruption>([this](const imc::PlanInterruption& interruption) {
      if (interruption.cause == imc::EndingCause::fault) mission_.blame();
    });
    subscribe<imc::EstimatedState>([this](const auto& state) { steer(state); }, {.wakes_while = &is_steering_});
    every(1s, [this] {
      tick();
      if (holder() != HelmRank::disarmed) after(500ms, [this] { tick(); });
    });
    every(10s, [this] { tell(); });
    on_parameters_changed();
  }

  void on_start() override {
    home_.start();
    voyage_.start();
    zones_.start();
    publish(imc::RecoveryState{});
    publish(imc::MonitorEntityState{imc::MonitorEntityState::Command::enable, entities().label_of(entity())});
    // The geofence needs the limits. If only this task has restarted, they were published long ago.
    publish(imc::GetOperationalLimits{}, {.to = vessel().id});
  }

  void on_stop() override { voyage_.stop(); }

  void on_parameters_changed() override { mission_.settings = {resumes_, drift_limit_m_}; }

private:
  // An operator's last order to start a plan.
  struct Order {
    std::optional<std::string> plan_id;  // Until it has started.
    imc::SystemId from = imc::no_system;
    Instant at;
  };

  HelmRank holder() const { return helm_.last() != nullptr ? helm_.last()->rank : HelmRank::disarmed; }

  void hear_operator(const imc::PlanControl& order, imc::SystemId from) {
    if (order.op == imc::PlanControl::Op::start) order_ = {order.plan_id, from, now()};
    if (order.op != imc::PlanControl::Op::stop) return;
    if (claim_.rank > HelmRank::plan && !is_by_hand()) paused_until_ = now() + pause_time;
    // The engine may hang, and never say that the plan is over.
    mission_.forget();
    act();
  }

  void hear_progress(const imc::PlanProgress& progress) {
    const bool has_begun = mission_.running() == nullptr && progress.ending == imc::EndingCause::none;
    mission_.hear(progress, detectors_.position(), now());
    // A refused order must change nothing, so an order takes effect here only once its plan has started.
    if (has_begun && progress.rank == HelmRank::plan && progress.plan_id == order_.plan_id) {
      order_.plan_id.reset();
      order_.at = now();
      paused_until_ = {};
      conditions_.restore();
      if (progress.ignores_errors == imc::Boolean::true_) conditions_.override_tripped(vessel().name_of(order_.from));
      detectors_.start_afresh();
      conditions_.clear_remembered();
    }
    act();
  }

  void tick() {
    const bool is_armed = holder() != HelmRank::disarmed;
    const auto boat = detectors_.position();
    voyage_.follow(boat, is_armed);
    if (const auto before = is_armed ? voyage_.take_place_before() : std::nullopt) detectors_.note_visit(*before);
    zones_.follow(boat, holder(), voyage_.is_rearming());
    // The planner has no way home from inside a zone, so it is not asked until the boat has left.
    if (boat) home_.follow(*boat, is_armed && !zones_.is_breached(), recovery_.is_returning());
    if (boat) mission_.follow(*boat);
    detectors_.judge({holder(), home_.way.way(), mission_.names()});
    if (mission_.names().empty()) conditions_.restore();
    act();
    tell_recovery(true);
  }

  bool is_by_hand() const { return vehicle_ && vehicle_->maneuver_type == imc::Teleoperation::message_id; }

  void act() {
    // The position is read before the abilities, so that it cannot be empty while they say that the boat can locate
    // itself.
    const auto boat = detectors_.position();
    safety::RemainingAbilities abilities = detectors_.abilities();
    // A supervisor that hangs passes no thrust on, so the boat cannot steer then.
    abilities.can_steer = abilities.can_steer && helm_;
    const safety::Decision decision =
        safety::decide(conditions_.rows(), abilities,
                       {holder() != HelmRank::disarmed, is_by_hand(), now() < paused_until_, home_.way.way() != nullptr,
                        mission_.standby()});
    const std::string reason = safety::reason_for(decision, mission_.standby_reason());
    const imc::HelmClaim claim{decision.rank, decision.rank != HelmRank::nobody ? reason : ""};
    if (claim.rank != claim_.rank || claim.reason != claim_.reason) publish(claim_ = claim);
    mission_.note(decision, now());
    const bool sails_its_plan = decision.takes_boat() && take_over_plans(decision, reason, boat);
    if (!decision.takes_boat() || decision.worst->action != Action::plan) starter_.stop_wanting();
    if (!decision.takes_boat() && holder() != HelmRank::disarmed && holder() != HelmRank::mesh_healer &&
        abilities.are_whole())
      starter_.resume();
    recover(decision, sails_its_plan, boat);
    block_plans();
    voyage_.note_mission();

    const std::string doing = sails_its_plan ? fmt::format("sailing the plan '{}'", decision.worst->plan_id)
                                             : safety::doing(decision.response, recovery_, holder());
    acting_ = decision.worst != nullptr ? decision.worst->name : "";
    const bool has_new_home = home_.take_news();
    const bool has_new_rows = conditions_.take_news();
    if (std::exchange(doing_, doing) != doing || has_new_home || has_new_rows) tell();
    tell_recovery(false);
    const bool is_well = decision.worst == nullptr && !mission_.is_stranded();
    is_well ? report_ok() : report_fault("{}{}{}", reason, doing_.empty() ? "" : "; ", doing_);
  }

  // Ends whatever else steers the boat, and starts the row's own plan if it has one. True while that one runs.
  bool take_over_plans(const safety::Decision& decision, const std::string& reason, std::optional<Position> boat) {
    const imc::PlanProgress* running = mission_.running();
    if (decision.response == Response::sail_plan && running != nullptr && running->plan_id == decision.worst->plan_id)
      return true;
    if (decision.response == Response::sail_plan) starter_.sail_stored(decision.worst->plan_id, *boat, home_.berth());
    // Without a link nobody is at the gamepad any more.
    if (is_by_hand() && !conditions_.is_tripped(safety::lost_link)) return false;
    // A maneuver may also have been ordered without a plan, or by another system.
    const bool is_steered = running != nullptr || (vehicle_ && vehicle_->control_loops != 0);
    if (is_steered && now() - order_.at > grace_time && now() >= next_interruption_) {
      next_interruption_ = now() + 2s;
      publish(imc::PlanInterruption{imc::EndingCause::failsafe, reason});
      // The geofence ends the plan here. The plan is not resumed, since it would lead out again, and `recovery_` then
      // keeps station inside the area.
      if (decision.worst->name == Detectors::leaving_area) mission_.give_up("it leads out of the operating area");
    }
    if (recovery_.is_home()) mission_.give_up("the boat has had to come home");
    return false;
  }

  void recover(const safety::Decision& decision, bool sails_its_plan, std::optional<Position> boat) {
    const bool is_displaced = decision.rank == HelmRank::standby && holder() > HelmRank::standby &&
                              holder() < HelmRank::collision_guard && holder() != HelmRank::failsafe_return;
    const bool has_own_speed = decision.takes_boat() && decision.worst->action == Action::plan;
    const safety::Trail* way = home_.way.way();
    const auto way_out = boat ? zones_.way_out() : std::nullopt;
    recovery_.obey({.response = sails_its_plan || is_displaced ? Response::none : decision.response,
                    .hold_speed_mps = has_own_speed ? decision.worst->hold_speed_mps.value_or(0) : *hold_speed_mps_,
                    .return_speed_mps = way_out ? detectors_.return_speed_mps(offset_between(*boat, *way_out))
                                        : decision.response == Response::return_home
                                            ? detectors_.return_speed_mps(offset_between(*boat, way->aim()))
                                            : 0,
                    .berth = home_.home_berth(),
                    .drift_mps = detectors_.drift_mps(),
                    .doubts_drive = detectors_.doubts_motor(),
                    .place = mission_.standby_place(),
                    .way_out = way_out},
                   holder(), now());
    is_steering_ = recovery_.is_steering();
    if (!recovery_.is_steering()) demand(std::nullopt);
  }

  void steer(const imc::EstimatedState& state) {
    if (!recovery_.is_steering()) return;
    // The next tick would be too late to stop for a heading that is lost.
    demand(detectors_.abilities().can_steer ? recovery_.steer(state, now()) : std::nullopt);
    tell_recovery(false);
  }

  void demand(std::optional<control::Thrust> thrust) {
    if (!std::exchange(is_demanding_, thrust.has_value()) && !thrust) return;
    const control::Thrust wanted = thrust.value_or(control::Thrust{});
    publish(imc::ThrustDemand{claim_.rank, static_cast<float>(wanted.port), static_cast<float>(wanted.starboard)});
  }

  void block_plans() {
    const safety::Condition* row = conditions_.blocker();
    const imc::PlanBlock block{row != nullptr ? fmt::format("failsafe {}: {}", row->name, row->reason) : "",
                               static_cast<imc::Boolean>(row != nullptr && row->action != Action::stop)};
    if (block.reason != block_.reason || block.yields != block_.yields) publish(block_ = block);
  }

  void tell_recovery(bool is_tick) {
    imc::RecoveryState state = recovery_.state();
    if (voyage_.is_warning()) state.activity = imc::RecoveryState::Activity::warning;
    const bool is_news = state.activity != told_.activity || (state.speed > 0) != (told_.speed > 0);
    if (!is_tick && !is_news) return;
    if (const Names names = mission_.names(); !names.empty()) state.mission = names.front();
    if (is_news || state.activity != imc::RecoveryState::Activity::none || state.mission != told_.mission)
      publish(told_ = state);
  }

  void tell() {
    const Position home = home_.shown_home().value_or(Position{});
    publish(imc::FailsafeState{
        acting_, doing_, conditions_.report(), static_cast<imc::Boolean>(home_.way.home().has_value()), home.lat_rad,
        home.lon_rad, static_cast<float>(detectors_.energy().way_m()),
        static_cast<float>(detectors_.energy().needed_percent()), static_cast<float>(detectors_.capacity_percent())});
  }

  safety::ConditionTracker conditions_{outlet()};
  Detectors detectors_{this, conditions_};
  Parameter<double> hold_speed_mps_{
      this, "Hold Speed", {.initial = 1, .unit = "m/s", .about = "For keeping station; 0 drifts", .min = 0, .max = 3}};
  Parameter<bool> resumes_{this,
                           "Resume Plans",
                           {.initial = true,
                            .about = "A plan that a fault, a failsafe or a restart has ended goes on afterwards",
                            .for_operators = true}};
  Parameter<double> drift_limit_m_{
      this,
      "Drift Limit",
      {.initial = 150,
       .unit = "m",
       .about = "A boat that drifts so far after its plan is done sails back; 0 means never",
       .min = 0,
       .for_operators = true}};
  HomeTracker home_{this};
  ZoneWatch zones_{this, home_, conditions_, detectors_.geofence()};
  safety::PlanResumer mission_{outlet()};
  RestartRecovery voyage_{this, home_.way, mission_};
  PlanStarter starter_{this, mission_};
  safety::Recovery recovery_{home_.way, outlet(), [this](Position place) {
                               return zones_.place_clear(detectors_.geofence().place_inside(place));
                             }};
  Latest<imc::HelmState> helm_{this, 2s};
  Latest<imc::VehicleState> vehicle_{this};
  std::atomic<bool> is_steering_ = false;

  Order order_;
  Instant paused_until_;
  Instant next_interruption_;
  bool is_demanding_ = false;
  imc::HelmClaim claim_;
  imc::PlanBlock block_;
  imc::RecoveryState told_;
  std::string acting_;
  std::string doing_;
};
LUTRA_TASK(Failsafes, "Supervisors.Failsafes",
           "The one table of failsafes, and the recovery that holds, returns home and resumes plans. It runs wherever "
           "`Supervisors.Vehicle` does.");

}  // namespace
}  // namespace lutra
