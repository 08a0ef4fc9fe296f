#include "hunt/relief.hpp"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

namespace lutra::hunt {
namespace {

// A boat that is silent for the first of these may be gone, so nobody leaves early. After the second it is left out.
constexpr Duration mate_silent_time = 90s;
constexpr Duration mate_forgotten_time = 2h;

// A boat's turn comes at the latest this far above the charge at which Low Energy trips.
constexpr double relief_margin_percent = 3;

}  // namespace

DischargeRate::DischargeRate(double expected_percent_per_s)
    : worked_s_{300}, used_percent_{expected_percent_per_s * worked_s_} {}

void DischargeRate::count(std::optional<double> charge_percent, Instant now) {
  constexpr double memory_s = 3 * 3600;
  constexpr double jump_percent = 3;
  constexpr double least_percent = 0.01;
  const auto before = std::exchange(last_percent_, charge_percent);
  const double step_s = to_seconds(now - std::exchange(counted_at_, now));
  // A jump means that a pack was changed, or its gauge reset.
  if (!before || !charge_percent || std::abs(*before - *charge_percent) > jump_percent) return;
  const double kept = std::exp(-step_s / memory_s);
  worked_s_ = kept * worked_s_ + step_s;
  used_percent_ = std::max(least_percent, kept * used_percent_ + *before - *charge_percent);
}

void Rota::hear(imc::SystemId boat, const imc::ReliefState& state, std::uint16_t own_hunt, Instant now) {
  constexpr std::size_t most_mates = 64;
  if (boat == own_id_ || !std::isfinite(state.endurance + state.absence)) return;
  std::erase_if(mates_, [&](const auto& mate) { return now - mate.second.heard_at > mate_forgotten_time; });
  // A boat at home may have restarted and forgotten its hunt, or have missed a change of it.
  const bool is_mate = state.hunt == own_hunt ? own_hunt != 0 : !is_at_sea(state.duty) && mates_.contains(boat);
  if (!is_mate) {
    mates_.erase(boat);
  } else if (mates_.size() < most_mates || mates_.contains(boat)) {
    mates_[boat] = {state, now};
  }
}

double Rota::time_to_turn_s(const imc::ReliefState& own, double hunt_left_s, Instant now) const {
  struct Turn {
    bool is_due = false;
    double latest_s = 0;
    imc::SystemId boat = imc::no_system;
    double absence_s = 0;
  };
  std::vector<Turn> turns{{own.duty == Duty::due, own.endurance, own_id_, own.absence}};
  std::size_t fleet = 1;
  std::size_t away = 0;
  for (const auto& [boat, mate] : mates_) {
    const Duty duty = mate.state.duty;
    if (duty == Duty::other || now - mate.heard_at > mate_forgotten_time) continue;
    ++fleet;
    if (now - mate.heard_at > mate_silent_time || (duty != Duty::working && duty != Duty::due)) {
      ++away;
    } else if (mate.state.endurance < hunt_left_s) {
      turns.push_back({duty == Duty::due, mate.state.endurance, boat, mate.state.absence});
    }
  }
  if (fleet == 1 || own.endurance >= hunt_left_s) return HUGE_VAL;

  // Boats that say they are due come first, by their ids, which all see alike even if their endurances are stale.
  std::ranges::sort(
      turns, {}, [](const Turn& turn) { return std::tuple{!turn.is_due, turn.is_due ? 0 : turn.latest_s, turn.boat}; });
  const std::size_t most_away = std::max<std::size_t>(1, fleet / 3);
  for (std::size_t next = turns.size(); next-- > most_away;) {
    Turn& turn = turns[next - most_away];
    turn.latest_s = std::min(turn.latest_s, turns[next].latest_s - turn.absence_s);
  }
  const auto turn = std::ranges::find(turns, own_id_, &Turn::boat);
  const auto ahead = static_cast<std::size_t>(turn - turns.begin());
  const bool is_back_in_time = std::max(turn->latest_s, 0.0) + own.absence < hunt_left_s;
  return away + ahead < most_away && is_back_in_time ? turn->latest_s : own.endurance;
}

Relief::Relief(imc::SystemId own_id, double capacity_wh)
    : rota_{own_id}, discharge_{[capacity_wh] {
        constexpr double usual_w = 150;  // An estimate for a boat that listens more than it sails.
        return 100 * usual_w / 3600 / capacity_wh;
      }()} {}

void Relief::update(const Boat& boat, Instant now) {
  constexpr double passage_mps = 1.3;
  // Packs report whole percents, so each of two boats may be a percent off, and their rates somewhat too.
  constexpr double doubt_percent = 3;
  constexpr double recharged_percent = 10;
  constexpr Duration longest_call = 5min;
  const bool works = state_.duty == Duty::working || state_.duty == Duty::due;
  discharge_.count(works ? std::optional{boat.charge_percent} : std::nullopt, now);
  const double spare_percent = std::max(0.0, boat.charge_percent - boat.needed_percent - relief_margin_percent);
  state_.hunt = boat.hunt.value_or(state_.hunt);
  state_.charge = static_cast<float>(boat.charge_percent);
  state_.endurance = static_cast<float>(spare_percent / discharge_.percent_per_s());
  state_.absence = static_cast<float>(2 * boat.way_home_m / passage_mps + settings.change_s +
                                      doubt_percent / discharge_.percent_per_s());
  if (left_with_percent_ && boat.charge_percent > *left_with_percent_ + recharged_percent) left_with_percent_.reset();

  const bool is_answered = !boat.has_plan && (boat.is_returning || boat.is_home);
  if (called_at_ && (is_answered || !boat.is_armed || now - *called_at_ > longest_call)) called_at_.reset();
  state_.duty = called_at_ ? Duty::returning : boat.hunt ? duty_at_sea(boat, now) : duty_off_work(boat);
  state_.turn = static_cast<float>(expected_turn_s(boat, now));
}

Duty Relief::duty_at_sea(const Boat& boat, Instant now) {
  // Long enough for two boats that are due at once to hear each other.
  constexpr Duration notice = 25s;
  if (state_.duty != Duty::working && state_.duty != Duty::due)
    return boat.has_arrived && state_.duty == Duty::joining ? Duty::working : Duty::joining;
  if (!is_due(boat, now)) return Duty::working;
  if (state_.duty != Duty::due) due_since_ = now;
  if (now - due_since_ < notice) return Duty::due;
  called_at_ = now;
  left_with_percent_ = boat.charge_percent;
  return Duty::returning;
}

bool Relief::is_due(const Boat& boat, Instant now) const {
  // Endurance jumps with each percent that the packs report, so a boat that has given notice holds to it.
  const double slack_s = state_.duty == Duty::due ? 1 / discharge_.percent_per_s() : 0;
  return takes_turns(boat) && boat.charge_percent <= fullest_percent(boat) && time_to_turn_s(boat, now) <= slack_s;
}

// A boat that an operator has sent back without fresh batteries stays, until Low Energy takes it.
bool Relief::takes_turns(const Boat& boat) const {
  return settings.takes_turns && !left_with_percent_ && boat.charge_percent > boat.needed_percent;
}

// Where the way is so long that no rota works, a boat must still do some work before it goes.
double Relief::fullest_percent(const Boat& boat) const {
  constexpr double least_used_share = 1.0 / 3;
  return std::min(100 - least_used_share * (100 - boat.needed_percent), settings.charged_percent - 1);
}

// A census has no fish to lose, and three boats locate more than two. So each of its boats stays as long as it can.
double Relief::time_to_turn_s(const Boat& boat, Instant now) const {
  const double turn_s = rota_.time_to_turn_s(state_, boat.hunt_left_s, now);
  return boat.holds_fish ? turn_s : std::max<double>(turn_s, state_.endurance);
}

double Relief::expected_turn_s(const Boat& boat, Instant now) const {
  const auto time_to_s = [&](double percent) { return (boat.charge_percent - percent) / discharge_.percent_per_s(); };
  const double turn_s =
      takes_turns(boat) ? std::max(time_to_turn_s(boat, now), time_to_s(fullest_percent(boat))) : HUGE_VAL;
  const double leaves_s = std::max(std::min(turn_s, time_to_s(boat.needed_percent)), 0.0);
  return leaves_s < boat.hunt_left_s ? leaves_s : HUGE_VAL;
}

Duty Relief::duty_off_work(const Boat& boat) const {
  if (boat.is_returning) return Duty::returning;
  if (boat.has_plan) return Duty::other;
  if (boat.is_home) return boat.charge_percent >= settings.charged_percent ? Duty::charged : Duty::home;
  // A passing fault may hold it up on the way.
  return state_.duty == Duty::returning && boat.is_armed ? Duty::returning : Duty::other;
}

}  // namespace lutra::hunt
