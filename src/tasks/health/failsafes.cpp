#include "failsafe_keys.hpp"
#include "health/battery_gauge.hpp"
#include "health/troubles.hpp"
#include "home_keeper.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/get_operational_limits.hpp"
#include "imc/msg/monitor_entity_state.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/msg/temperature.hpp"
#include "imc/msg/voltage.hpp"
#include "kit/failsafe_helm.hpp"
#include "kit/general_keys.hpp"
#include "mission/energy.hpp"
#include "readings.hpp"
#include "runtime/host_port.hpp"
#include "runtime/watch_ports.hpp"

namespace lutra {
namespace {

using health::Action;
using health::Trouble;

class Failsafes final : public Task {
public:
  explicit Failsafes(Context& context) : Task{context} {
    mark_critical();
    subscribe<imc::PlanControl>([this](const imc::PlanControl& control, const imc::Message& message) {
      const bool is_start =
          control.type == imc::PlanControl::Type::request && control.op == imc::PlanControl::Op::start;
      if (is_start && message.origin.role == imc::Role::operator_) hear_order(control, message.header.source);
    });
    subscribe<imc::FailsafeAlarm>([this](const imc::FailsafeAlarm& alarm) {
      constexpr std::size_t max_alarms = 16;
      if (alarms_.size() < max_alarms || alarms_.contains(alarm.name)) alarms_[alarm.name] = alarm;
      judge_alarms();
      act();
    });
    entity_states_ = subscribe({},
                               [this](const imc::Message& message) {
                                 const auto* state = message.body.as<imc::EntityState>();
                                 if (state != nullptr && message.header.source_entity == estimate_.last_entity())
                                   navigation_ = *state;
                               },
                               {.from = From::own, .keep = Keep::queue, .capacity = 1024, .unhurried = true});
    subscribe<imc::OperationalLimits>([this](const auto& limits) { area_.hear(limits); }, {.unhurried = true});
    every(1s, [this] {
      measure_disk();
      tick();
      if (helm_.pilot.is_armed()) after(500ms, [this] { tick(); });
    });
    every(10s, [this] { tell(); });
  }

  void on_start() override {
    helm_.start();
    home_.start();
    publish(block_);
    publish(imc::MonitorEntityState{imc::MonitorEntityState::Command::enable, entities().label_of(entity())});
    // After a restart of this task alone, they were told long ago.
    publish(imc::GetOperationalLimits{}, {.to = vessel().id});
  }

private:
  void hear_order(const imc::PlanControl& order, imc::SystemId from) {
    home_.hear_operator(order.plan_id != kit::thruster_test_plan);
    table_.restore();
    table_.acknowledge();
    if ((order.flags & imc::PlanControl::Flags::ignore_errors) != 0) table_.override_tripped(vessel().name_of(from));
    ordered_at_ = now();
    act();
  }

  // Sixty entities speak each second, and only an armed boat needs navigation's word.
  void follow_arming() {
    retarget(entity_states_, was_armed_ ? std::vector{imc::EntityState::message_id} : std::vector<std::uint16_t>{});
    navigation_ = {.state = Health::normal};
    area_.forget_entering();
  }

  void tick() {
    const bool is_armed = helm_.pilot.is_armed();
    if (std::exchange(was_armed_, is_armed) != is_armed) follow_arming();
    const imc::EstimatedState* state = estimate_.latest();
    const health::Drive drive = drive_.drive();
    if (state != nullptr) position_ = imc::position_of(*state);
    if (state != nullptr && is_armed) home_.follow(*position_, helm_.pilot.has_planner);
    gauge_.count(charge_percent(), power_w(drive), now());

    // A guard may hold the boat still against a gale.
    const bool should_move = state != nullptr && helm_.pilot.helm().rank != imc::HelmRank::guard;
    judge(task_down_, port<TaskBoard>().critical_trouble(from_seconds(answer_timeout_s_)));
    judge(lost_position_, is_armed ? find_lost_position(state) : Trouble{});
    judge(dead_motor_, health::find_dead_motor(drive, speeds_));
    judge(stuck_, should_move ? health::find_stuck(drive, speeds_, *state) : Trouble{});
    judge(low_energy_, is_armed ? budget().find_lack(charge_percent(), speeds_) : Trouble{});
    judge(low_voltage_, health::find_low_voltage(voltages_.levels(), battery_pattern_, least_v_));
    judge(leaving_area_, is_armed && state != nullptr ? area_.find_way_out(*state, lookahead_s_) : Trouble{});
    judge(overheating_, health::find_heat(temperatures_.levels(), heat_limits_));
    judge(full_disk_, free_mib_ < least_free_mib_ ? fmt::format("{:.0f} MiB of disk are left", free_mib_) : Trouble{});
    judge_alarms();

    constexpr Duration time_to_start = 6s;
    if (!helm_.pilot.is_plan_running() && now() - ordered_at_ > time_to_start) table_.restore();
    if (!is_armed) table_.acknowledge();
    act();
  }

  void judge(const RowKeys& row, const Trouble& trouble) { table_.judge(row.name, row.policy(), trouble, now()); }

  void judge_alarms() {
    for (const auto& [name, alarm] : alarms_) {
      const bool is_link = name == kit::lost_link;
      const Action action =
          is_link ? lost_link_action(alarm) : std::min(static_cast<Action>(alarm.action), Action::stop);
      // Any order shows that the link is back, so that row must not refuse one.
      table_.judge(name, {.action = action, .blocks_plans = !is_link},
                   alarm.action != imc::FailsafeAlarm::Action::off ? alarm.reason : Trouble{}, now());
    }
  }

  Action lost_link_action(const imc::FailsafeAlarm& alarm) {
    return link_choice_.choose(alarm, health::parse_action(*link_action_), link_actions_,
                               helm_.pilot.is_plan_running() ? &helm_.pilot.plan() : nullptr);
  }

  Trouble find_lost_position(const imc::EstimatedState* state) const {
    if (navigation_.state > Health::fault) return navigation_.description;
    return state == nullptr ? "the position is not known" : Trouble{};
  }

  std::optional<double> charge_percent() const {
    return fuel_.latest() != nullptr ? std::optional<double>{fuel_.latest()->value} : std::nullopt;
  }

  double power_w(const health::Drive& drive) const {
    return mission::electronics_w + mission::motor_w(drive.likely_rpm(0, speeds_)) +
           mission::motor_w(drive.likely_rpm(1, speeds_));
  }

  health::EnergyBudget budget() const {
    return {position_ ? home_.way().length_m(*position_).value_or(0) : 0, return_speed_mps_, margin_, reserve_percent_,
            gauge_.capacity_wh()};
  }

  void measure_disk() {
    if (now() < next_disk_check_) return;
    next_disk_check_ = now() + 2500ms;
    if (const auto disk = port<Host>().disk_space(vessel().log_folder))
      free_mib_ = static_cast<double>(disk->free_bytes) / (1 << 20);
  }

  health::FailsafePilot::Order order() const {
    const health::FailsafeTable::Row* winner = table_.winner();
    if (winner == nullptr) return {};
    health::FailsafePilot::Order order{.action = winner->told.action,
                                       .reason = fmt::format("{}: {}", winner->told.name, winner->told.reason),
                                       .hold_speed_mps = hold_speed_mps_,
                                       .must_drift = table_.is_crippled(),
                                       .ends_teleoperation = table_.is_tripped(kit::lost_link)};
    if (const auto alarm = alarms_.find(winner->told.name); alarm != alarms_.end() && order.action == Action::plan) {
      order.plan_id = alarm->second.plan_id;
      order.hold_speed_mps = alarm->second.hold_speed;
    }
    constexpr double inset_m = 2.5 * health::FailsafePilot::hold_radius_m;
    if (position_) order.hold_place = area_.place_inside(*position_, inset_m);
    return order;
  }

  void act() {
    helm_.pilot.home = home_.way().home();
    helm_.pilot.return_rpm = speeds_.to_rpm({return_speed_mps_});
    const auto wanted = order();
    helm_.steer(wanted);
    block_plans();
    const bool has_new_home = home_.take_news();
    const bool has_new_rows = table_.take_news();
    if (std::exchange(doing_, helm_.pilot.doing()) != helm_.pilot.doing() || has_new_home || has_new_rows) tell();
    wanted.reason.empty() ? report_ok() : report_fault("{}{}{}", wanted.reason, doing_.empty() ? "" : "; ", doing_);
  }

  void block_plans() {
    const health::FailsafeTable::Row* row = table_.blocker();
    const imc::PlanBlock block{row != nullptr ? fmt::format("failsafe {}: {}", row->told.name, row->told.reason) : "",
                               static_cast<imc::Boolean>(row != nullptr && row->told.action != Action::stop)};
    if (block.reason != block_.reason || block.yields != block_.yields) publish(block_ = block);
  }

  void tell() {
    const Position home = home_.way().home().value_or(Position{});
    imc::FailsafeState state{.acting = table_.winner() != nullptr ? table_.winner()->told.name : "",
                             .doing = doing_,
                             .has_home = static_cast<imc::Boolean>(home_.way().home().has_value()),
                             .home_lat = home.lat_rad,
                             .home_lon = home.lon_rad,
                             .way_home = static_cast<float>(budget().way_m),
                             .needed = static_cast<float>(budget().needed_percent(speeds_)),
                             .capacity = static_cast<float>(100 * gauge_.capacity_wh() / gauge_.nominal_wh())};
    for (const auto& row : table_.rows()) state.rows.emplace_back(row.told);
    publish(std::move(state));
  }

  Parameter<std::string> link_action_{this,
                                      "Lost Link - Action",
                                      {.initial = "plan",
                                       .about = "When Supervisors.ASV.LostComms acts; `plan` starts its stored plan",
                                       .choices = "off, warn, hold, plan, return, stop",
                                       .for_operators = true}};
  Parameter<Names> link_actions_{
      this,
      "Lost Link - By Mission",
      {.initial = {"Hunt:warn"},
       .about = "Each MISSION:ACTION, for a running plan whose name or maneuver matches; the first counts",
       .for_operators = true,
       .check = health::check_actions}};
  RowKeys low_energy_{this, "Low Energy", {"return", 2, "When the charge is just enough for the way home", true}};
  Parameter<double> reserve_percent_{
      this,
      "Low Energy - Reserve",
      {.initial = 15, .unit = "%", .about = "What is to be left at home", .min = 0, .max = 90, .for_operators = true}};
  Parameter<double> margin_{
      this,
      "Low Energy - Margin",
      {.initial = 1.5, .about = "Times the energy in still water, for wind and current", .min = 1, .max = 10}};
  RowKeys low_voltage_{this, "Low Voltage", {"return", 10, "When a pack is below the limit", true}};
  Parameter<double> least_v_{
      this, "Low Voltage - Limit", {.initial = 22, .unit = "V", .about = "That limit", .min = 0}};
  Parameter<std::string> battery_pattern_{
      this, "Low Voltage - Entities", {.initial = "*Battery*", .about = "A pattern for the packs' labels"}};
  RowKeys lost_position_{this, "Lost Position", {"hold", 1, "When navigation has no position or heading", false, true}};
  RowKeys dead_motor_{this, "Dead Motor", {"hold", 3, "When a motor makes under half of its speed", true, true}};
  RowKeys stuck_{this, "Stuck", {"hold", 5, "When firm thrust gives under a fifth of its speed", true, true}};
  RowKeys leaving_area_{this, "Leaving Area", {"hold", 0, "When the boat is about to leave the operating area", true}};
  Parameter<double> lookahead_s_{
      this, "Leaving Area - Lookahead", {.initial = 4, .unit = "s", .about = "How soon that is", .min = 0, .max = 120}};
  RowKeys overheating_{this, "Overheating", {"hold", 5, "When a temperature is above its limit"}};
  Parameter<Names> heat_limits_{this,
                                "Overheating - Limits",
                                {.initial = {"Computer:85", "*Motor*:90", "*Battery*:55"},
                                 .unit = "°C",
                                 .about = "Each PATTERN:LIMIT, for the entities whose labels match",
                                 .check = health::check_limits}};
  RowKeys full_disk_{this, "Full Disk", {"warn", 0, "When the logs' disk has less room than the limit"}};
  Parameter<double> least_free_mib_{
      this, "Full Disk - Limit", {.initial = 100, .unit = "MiB", .about = "That limit", .min = 0}};
  RowKeys task_down_{this, "Task Down", {"stop", 0, "When a critical task has failed or hung"}};
  Parameter<double> answer_timeout_s_{
      this,
      "Task Down - Answer Timeout",
      {.initial = 2.5, .unit = "s", .about = "A task that is silent for longer has hung", .min = 1.5}};
  Parameter<double> hold_speed_mps_{
      this, "Hold Speed", {.initial = 1, .unit = "m/s", .about = "For keeping station; 0 drifts", .min = 0, .max = 3}};
  Parameter<double> return_speed_mps_{
      this,
      "Return Speed",
      {.initial = 1.3, .unit = "m/s", .about = "Through the water", .min = 0.3, .max = 3, .for_operators = true}};
  HomeKeeper home_{this};
  DriveReadings drive_{this};
  kit::SpeedKeys speed_keys_{this};
  kit::BatteryKey battery_key_{this};
  kit::FailsafeHelm helm_{this};
  Readings<imc::EstimatedState> estimate_{this, 1500ms};
  Readings<imc::FuelLevel> fuel_{this, 10s};
  Readings<imc::Voltage> voltages_{this, 10s};
  Readings<imc::Temperature> temperatures_{this, 15s};

  control::SpeedTable speeds_ = speed_keys_.table();
  health::BatteryGauge gauge_{battery_key_.capacity_wh()};
  health::FailsafeTable table_{outlet()};
  std::map<std::string, imc::FailsafeAlarm> alarms_;
  health::LostLinkChoice link_choice_;
  health::AreaWatch area_;
  SubscriptionId entity_states_{};
  bool was_armed_ = false;
  imc::EntityState navigation_{.state = Health::normal};
  std::optional<Position> position_;
  double free_mib_ = HUGE_VAL;
  Instant next_disk_check_;
  Instant ordered_at_;
  imc::PlanBlock block_;
  std::string doing_;
};
LUTRA_TASK(
    Failsafes, "Supervisors.Failsafes",
    "The one table of failsafes. The most severe that has tripped warns, holds, returns home or stops the thrust.");

}  // namespace
}  // namespace lutra
