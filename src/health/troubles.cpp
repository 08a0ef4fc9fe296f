#include "health/troubles.hpp"

#include "config/value.hpp"
#include "health/operational_limits.hpp"
#include "health/pattern.hpp"
#include "imc/codec.hpp"
#include "imc/schema.hpp"
#include "mission/energy.hpp"

namespace lutra::health {
namespace {

std::pair<std::string, std::string> split_at_colon(const std::string& item) {
  const std::size_t colon = item.rfind(':');
  if (colon == std::string::npos) throw InputError{"'{}' lacks its colon", item};
  return {std::string{trim(item.substr(0, colon))}, std::string{trim(item.substr(colon + 1))}};
}

}  // namespace

void check_limits(const Names& items) {
  for (const std::string& item : items) parse_value<double>(split_at_colon(item).second);
}

void check_actions(const Names& items) {
  for (const std::string& item : items) parse_action(split_at_colon(item).second);
}

double EnergyBudget::needed_percent(const control::SpeedTable& speeds) const {
  // The packs round to whole percents.
  constexpr double rounding_percent = 1;
  const double hours = way_m / speeds.to_mps({speed_mps}) / 3600;
  const double energy_wh = margin * hours * mission::sailing_w(speeds.to_rpm({speed_mps}));
  return reserve_percent + rounding_percent + 100 * energy_wh / capacity_wh;
}

Trouble EnergyBudget::find_lack(std::optional<double> charge_percent, const control::SpeedTable& speeds) const {
  if (!charge_percent || *charge_percent > needed_percent(speeds)) return std::nullopt;
  return fmt::format("{:.0f} % is left, and {:.0f} m home with the reserve take {:.0f} %", *charge_percent, way_m,
                     needed_percent(speeds));
}

Trouble find_low_voltage(const Levels& volts, const std::string& pattern, double least_v) {
  // A bay without a pack reads about nothing.
  constexpr double absent_v = 5;
  for (const auto& [label, value] : volts) {
    if (value > absent_v && value < least_v && matches(pattern, label))
      return fmt::format("{} has {:.1f} V", label, value);
  }
  return std::nullopt;
}

Trouble find_heat(const Levels& degrees, const Names& limits) {
  for (const std::string& item : limits) {
    const auto [pattern, limit] = split_at_colon(item);
    const double most_c = parse_value<double>(limit);
    for (const auto& [label, value] : degrees) {
      if (value > most_c && matches(pattern, label)) return fmt::format("{} is at {:.0f} °C", label, value);
    }
  }
  return std::nullopt;
}

void AreaWatch::hear(const imc::OperationalLimits& limits) {
  if (find_flaw(limits) || imc::encode_payload(limits) == imc::encode_payload(limits_)) return;
  limits_ = limits;
  has_been_inside_ = false;
}

Trouble AreaWatch::find_way_out(const imc::EstimatedState& state, double lookahead_s) {
  if ((limits_.mask & imc::OpLimitsMask::area) == 0) return std::nullopt;
  const Position boat = imc::position_of(state);
  const double outside_m = outside_area_m(limits_, boat);
  const bool will_be_outside =
      outside_area_m(limits_, displaced(boat, NorthEast{state.vx, state.vy} * lookahead_s)) > 0;
  has_been_inside_ = has_been_inside_ || outside_m < -2;
  if (!has_been_inside_ || (!will_be_outside && outside_m < 0)) return std::nullopt;
  if (outside_m > 0) return fmt::format("the boat is {:.0f} m outside the operating area", std::ceil(outside_m));
  return fmt::format("the edge of the operating area is {:.0f} m away", -outside_m);
}

std::optional<Position> AreaWatch::place_inside(Position boat, double inset_m) const {
  if (!has_been_inside_) return std::nullopt;
  return health::place_inside(limits_, boat, inset_m);
}

Action LostLinkChoice::choose(const imc::FailsafeAlarm& alarm, Action usual, const Names& by_mission,
                              const imc::PlanControlState* running_plan) {
  if (alarm.action == imc::FailsafeAlarm::Action::off) {
    chosen_ = Action::off;
    return usual;
  }
  if (chosen_ > Action::warn) return chosen_;
  for (const std::string& item : running_plan != nullptr ? by_mission : Names{}) {
    const auto [mission, action] = split_at_colon(item);
    if (matches(mission, running_plan->plan_id) || mission == imc::Schema::built_in().name_of(running_plan->man_type))
      return chosen_ = parse_action(action);
  }
  return chosen_ = alarm.action == imc::FailsafeAlarm::Action::warn ? std::min(usual, Action::warn) : usual;
}

}  // namespace lutra::health
