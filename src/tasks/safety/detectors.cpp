#include "detectors.hpp"

#include "imc/positions.hpp"
#include "mission/energy.hpp"
#include "runtime/host_port.hpp"
#include "runtime/monitoring_ports.hpp"

namespace lutra {

using safety::Trouble;

RowKeys::RowKeys(Task* task, const std::string& row_name, const std::string& usual_action, double usual_time_s,
                 std::string_view trouble)
    : name{row_name},
      action{task,
             name + " - Action",
             {.initial = usual_action,
              .about = trouble,
              .choices = "off, warn, hold, return, stop",
              .for_operators = true}},
      time_s{task,
             name + " - Time",
             {.initial = usual_time_s, .unit = "s", .about = "How long that must last", .min = 0, .max = 3600}} {}

Detectors::Detectors(Task* task, safety::ConditionTracker& conditions) : task_{*task}, conditions_{conditions} {
  task->subscribe<imc::OperationalLimits>([this](const auto& limits) { geofence_.hear(limits); });
}

template <class Reading>
safety::Levels Detectors::levels_of(const LatestEach<Reading>& readings) const {
  safety::Levels levels;
  for (const auto& each : readings.fresh())
    levels.emplace_back(task_.entities().label_of(each.header.source_entity), each.body.value);
  return levels;
}

void Detectors::judge(const Boat& boat) {
  const bool is_armed = boat.helm != imc::HelmRank::disarmed;
  if (!is_armed) {
    start_afresh();
    geofence_.forget_entering();
  }
  const safety::Drive drive = drive_.drive();
  const auto down = task_.port<TaskBoard>().critical_trouble(from_seconds(answer_timeout_s_));
  judge(task_down_, down ? Finding{Trouble{*down}} : std::nullopt);
  judge(lost_position_, is_armed ? find_lost_position() : std::nullopt);
  judge(dead_motor_, drive_faults_.find_dead_motor(drive, is_tripped(dead_motor_)));
  judge_drive_errors();
  // A guard may hold the boat still against a gale.
  const bool should_move = abilities().can_steer && boat.helm != imc::HelmRank::guard;
  judge(stuck_,
        drive_faults_.find_stuck(drive, should_move ? estimate_.get() : nullptr, drift_mps(), is_tripped(stuck_)));
  judge_energy(boat, drive);
  judge(low_voltage_,
        safety::find_low_voltage(levels_of(voltages_), battery_pattern_, least_v_, is_tripped(low_voltage_)));
  // The geofence is tested here. Its row's action is carried out by Failsafes, in failsafes.cpp.
  if (estimate_ || !is_armed)
    judge(leaving_area_,
          is_armed ? geofence_.find_way_out(*estimate_.last(), lookahead_s_, is_tripped(leaving_area_)) : std::nullopt);
  judge(overheating_, safety::find_heat(levels_of(temperatures_), heat_limits_, is_tripped(overheating_)));
  judge(full_disk_, find_full_disk());
  judge(jump_, find_jump());
  judge_link(boat.mission_names);
}

void Detectors::judge(const RowKeys& row, const Finding& trouble) {
  conditions_.judge({row.name, safety::parse_action(*row.action)}, row.time_s, trouble, task_.now());
}

// Whether the boat still has thrust is left to the motors' measured speeds, which do not depend on a code's meaning.
void Detectors::judge_drive_errors() {
  const imc::DriveErrors errors = drive_errors_.value_or({});
  const auto finding = [](const std::string& reason, bool blocks_plans) {
    return reason.empty() ? std::nullopt : Finding{Trouble{reason, blocks_plans}};
  };
  judge(motor_error_, finding(errors.motor, false));
  judge(battery_error_, finding(errors.battery, true));
  judge(drive_warning_, finding(errors.warning, true));
}

void Detectors::judge_energy(const Boat& boat, const safety::Drive& drive) {
  gauge_.count(charge_percent(),
               mission::sailing_w(speeds_, drive.likely_rpm(0, speeds_), drive.likely_rpm(1, speeds_)), task_.now());
  energy_.settings = {return_speed_mps_, margin_, reserve_percent_};
  if (quality_ && abilities().are_whole()) energy_.learn(drift_mps(), quality_->speed_scale, task_.now());
  const imc::EstimatedState* state = estimate_.last();
  energy_.cost(state != nullptr && boat.way_home != nullptr ? boat.way_home->legs_m(imc::position_of(*state))
                                                            : std::vector<NorthEast>{},
               gauge_.capacity_wh());
  judge(low_energy_, boat.helm != imc::HelmRank::disarmed ? energy_.find_lack(charge_percent(), is_tripped(low_energy_))
                                                          : std::nullopt);
}

void Detectors::hear_link(const imc::FailsafeAlarm& alarm, const Names& mission_names) {
  link_alarm_ = alarm;
  judge_link(mission_names);
}

void Detectors::judge_link(const Names& mission_names) {
  if (!link_alarm_) return;
  const imc::FailsafeAlarm& alarm = *link_alarm_;
  const auto action = link_choice_.choose(alarm, safety::parse_action(*link_action_), link_actions_, mission_names);
  // Any order shows that the link is back, so this row must not refuse one.
  conditions_.judge(
      {.name = alarm.name, .action = action, .plan_id = alarm.plan_id, .hold_speed_mps = alarm.hold_speed}, 0,
      alarm.action != imc::FailsafeAlarm::Action::off ? Finding{{alarm.reason, false}} : std::nullopt, task_.now());
}

void Detectors::start_afresh() {
  energy_.forget();
  drive_faults_.forget();
}

safety::RemainingAbilities Detectors::abilities() const {
  const imc::NavigationQuality* quality = quality_.get();
  return {position().has_value(),
          quality == nullptr || quality->heading_source != imc::NavigationQuality::HeadingSource::none,
          drive_faults_.has_thrust()};
}

Detectors::Finding Detectors::find_lost_position() const {
  const safety::RemainingAbilities can = abilities();
  if (can.can_locate && can.can_steer) return std::nullopt;
  const imc::NavigationQuality* quality = quality_.get();
  return Trouble{quality != nullptr && !quality->reason.empty() ? quality->reason : "the position is not known"};
}

Detectors::Finding Detectors::find_jump() const {
  const imc::NavigationQuality* quality = quality_.get();
  if (quality == nullptr || quality->position_source != imc::NavigationQuality::PositionSource::disputed)
    return std::nullopt;
  return Trouble{quality->reason};
}

Detectors::Finding Detectors::find_full_disk() {
  if (task_.now() >= next_disk_check_) {
    next_disk_check_ = task_.now() + 2500ms;
    if (const auto disk = task_.port<Host>().disk_space(task_.vessel().log_folder))
      free_mib_ = static_cast<double>(disk->free_bytes) / (1 << 20);
  }
  if (free_mib_ >= least_free_mib_) return std::nullopt;
  return Trouble{fmt::format("{:.0f} MiB of disk are left", free_mib_)};
}

std::optional<Position> Detectors::position() const {
  const imc::EstimatedState* state = estimate_.get();
  return state != nullptr && imc::position_of(*state).is_valid() ? std::optional{imc::position_of(*state)}
                                                                 : std::nullopt;
}

NorthEast Detectors::drift_mps() const {
  const imc::NavigationQuality* quality = quality_.get();
  return quality != nullptr ? NorthEast{quality->drift_north, quality->drift_east} : NorthEast{};
}

double Detectors::return_speed_mps(NorthEast leg_m) const {
  return energy_.speed_mps(leg_m, drift_mps(), charge_percent());
}

std::optional<double> Detectors::charge_percent() const {
  const imc::FuelLevel* fuel = fuel_.get();
  return fuel != nullptr ? std::optional<double>{fuel->value} : std::nullopt;
}

}  // namespace lutra
