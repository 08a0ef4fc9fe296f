#pragma once

#include <cmath>
#include <map>
#include <optional>

#include "base/time.hpp"
#include "imc/message.hpp"
#include "imc/msg/relief_state.hpp"

/// @file How the boats of a hunt or a census take turns to go home for fresh batteries. There is no leader: each boat
/// works out the same rota from what all report, and acts only on its own turn.

namespace lutra::hunt {

using Duty = imc::ReliefState::Duty;

/// Whether a boat with that duty is in its hunt.
inline bool is_at_sea(Duty duty) { return duty == Duty::joining || duty == Duty::working || duty == Duty::due; }

/// Measures how fast the charge falls while a boat works. The last few hours count most.
class DischargeRate {
public:
  /// @param expected_percent_per_s counts until there are measurements.
  explicit DischargeRate(double expected_percent_per_s);

  /// Call it regularly. The charge is empty while it is unknown, or the boat is not at work.
  void count(std::optional<double> charge_percent, Instant now);

  double percent_per_s() const { return used_percent_ / worked_s_; }

private:
  double worked_s_;
  double used_percent_;
  std::optional<double> last_percent_;
  Instant counted_at_;
};

/// What one boat knows of the others' batteries, and whose turn it is.
///
/// Boats that set out together would run low together. So the rota is worked out backwards: the boat that lasts longest
/// may stay until its limit, and each other boat must leave early enough to be back before the next one goes. Nobody
/// leaves early while too many are away.
class Rota {
public:
  explicit Rota(imc::SystemId own_id) : own_id_{own_id} {}

  /// @param own_hunt the checksum of this boat's present or last hunt. Boats of other hunts are ignored.
  void hear(imc::SystemId boat, const imc::ReliefState& state, std::uint16_t own_hunt, Instant now);

  /// The time until this boat should turn for home. It is infinite if the boat is alone, or lasts to the hunt's end.
  /// A boat that would not be back before the end stays until its limit.
  /// @param hunt_left_s infinite for a hunt with no end.
  double time_to_turn_s(const imc::ReliefState& own, double hunt_left_s, Instant now) const;

private:
  struct Mate {
    imc::ReliefState state;
    Instant heard_at;
  };

  imc::SystemId own_id_;
  std::map<imc::SystemId, Mate> mates_;
};

/// One boat's part in taking turns: its duty, its endurance, and when it goes home.
class Relief {
public:
  struct Settings {
    bool takes_turns = true;
    double change_s = 900;        ///< How long a boat lies at home.
    double charged_percent = 90;  ///< From this charge on, a boat at home is ready to be released.
  };

  /// What the boat knows of itself.
  struct Boat {
    std::optional<std::uint16_t> hunt;  ///< The checksum of the hunt that it works in now.
    bool holds_fish = true;             ///< Whether a gap would lose the fish. In a census it would not.
    bool has_arrived = false;           ///< It is where the hunt wants it.
    double hunt_left_s = HUGE_VAL;
    bool has_plan = false;  ///< Any plan runs, or waits to be resumed.
    bool is_armed = false;
    bool is_returning = false;  ///< The failsafes are sailing it home.
    bool is_home = false;
    double charge_percent = 0;
    double needed_percent = 0;  ///< At which the failsafe Low Energy would send it home.
    double way_home_m = 0;
  };

  Settings settings;

  /// @param capacity_wh the batteries' nominal capacity.
  Relief(imc::SystemId own_id, double capacity_wh);

  void hear(imc::SystemId boat, const imc::ReliefState& state, Instant now) {
    rota_.hear(boat, state, state_.hunt, now);
  }

  /// Call it every few seconds.
  void update(const Boat& boat, Instant now);

  const imc::ReliefState& state() const { return state_; }

  /// Whether the failsafes are to be asked to take the boat home. It is true only until they have begun to, so that an
  /// operator's later order is not refused.
  bool calls_home() const { return called_at_.has_value(); }

private:
  Duty duty_at_sea(const Boat& boat, Instant now);
  Duty duty_off_work(const Boat& boat) const;
  bool is_due(const Boat& boat, Instant now) const;
  bool takes_turns(const Boat& boat) const;
  double fullest_percent(const Boat& boat) const;
  double time_to_turn_s(const Boat& boat, Instant now) const;
  double expected_turn_s(const Boat& boat, Instant now) const;

  Rota rota_;
  DischargeRate discharge_;
  imc::ReliefState state_;
  Instant due_since_;
  std::optional<Instant> called_at_;
  std::optional<double> left_with_percent_;  // Its charge at its last turn, until it has been charged.
};

}  // namespace lutra::hunt
