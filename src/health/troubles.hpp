#pragma once

#include "control/speed_table.hpp"
#include "health/failsafe_table.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/operational_limits.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/positions.hpp"

/// @file What trips the failsafes for energy, voltage, heat, the operating area and the link.

namespace lutra::health {

/// What is wrong, in plain words, if anything is.
using Trouble = std::optional<std::string>;

/// Each entity's label and latest value.
using Levels = std::vector<std::pair<std::string, double>>;

/// These check lists of "PATTERN:NUMBER" and "PATTERN:ACTION". @throws InputError
void check_limits(const std::vector<std::string>& items);
void check_actions(const std::vector<std::string>& items);

/// The charge that the way home takes.
struct EnergyBudget {
  double way_m = 0;
  double speed_mps = 0;
  double margin = 1;  ///< Times the energy in still water.
  double reserve_percent = 0;
  double capacity_wh = 0;

  double needed_percent(const control::SpeedTable& speeds) const;
  Trouble find_lack(std::optional<double> charge_percent, const control::SpeedTable& speeds) const;
};

/// @param pattern for the labels of the packs.
Trouble find_low_voltage(const Levels& volts, const std::string& pattern, double least_v);

/// @param limits each "PATTERN:LIMIT".
Trouble find_heat(const Levels& degrees, const std::vector<std::string>& limits);

/// Tells when the boat is about to leave the operating area. One that is launched outside is not leaving it.
class AreaWatch {
public:
  /// Limits with a flaw are passed over.
  void hear(const imc::OperationalLimits& limits);
  void forget_entering() { has_been_inside_ = false; }

  Trouble find_way_out(const imc::EstimatedState& state, double lookahead_s);

  /// Where to keep station, if the area has a say in it.
  std::optional<Position> place_inside(Position boat, double inset_m) const;

private:
  imc::OperationalLimits limits_;
  bool has_been_inside_ = false;
};

/// Chooses the action for a lost link. Once it acts it keeps it, since acting ends the mission that chose it.
class LostLinkChoice {
public:
  /// @param by_mission each "MISSION:ACTION".
  /// @param running_plan null if there is none.
  Action choose(const imc::FailsafeAlarm& alarm, Action usual, const std::vector<std::string>& by_mission,
                const imc::PlanControlState* running_plan);

private:
  Action chosen_ = Action::off;
};

}  // namespace lutra::health
