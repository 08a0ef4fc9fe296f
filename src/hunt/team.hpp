#pragma once

#include <map>

#include "hunt/hunt_terms.hpp"
#include "imc/message.hpp"
#include "imc/msg/hunt_state.hpp"

namespace lutra::hunt {

using Phase = imc::HuntState::Phase;

/// The fastest that a boat creeps. It leaves room below tracking::deaf_rpm for steering.
inline constexpr double creep_rpm = 250;
inline constexpr double creep_mps = 0.68;

/// Stands for any speed at which a boat is deaf.
inline constexpr double sprint_rpm = 900;

/// Another boat of the same hunt, as it last reported itself.
struct Teammate {
  imc::SystemId id = imc::no_system;
  Phase phase = Phase::away;
  Point place;
  std::optional<Point> goal;
  std::optional<Point> listened_at;
  double bearing_rad = 0;
  Instant heard_at;
  NorthEast velocity_mps;  ///< Over the ground. Team works it out from the reports.

  Point place_at(Instant when) const { return place + velocity_mps * to_seconds(when - heard_at); }

  /// Whether it is after a tag that has been heard.
  bool is_in_pursuit() const { return phase == Phase::contact || phase == Phase::formation || phase == Phase::lost; }

  /// Zero, `creep_rpm` or `sprint_rpm`, as judged by its speed through the water.
  double rpm(NorthEast drift_mps) const;
};

/// The other boats in the hunt. There is no central list: each boat counts those that it hears.
class Team {
public:
  static constexpr std::size_t most_teammates = 64;

  /// A teammate that is silent for `out_of_touch` leaves the formation. After `given_up`, the others take over its
  /// strip.
  static constexpr Duration out_of_touch = 30s;
  static constexpr Duration given_up = 600s;

  explicit Team(imc::SystemId own_id) : own_id_{own_id} {}

  imc::SystemId own_id() const { return own_id_; }

  /// @return where that teammate has listened in vain, if that is new.
  std::optional<Point> hear(const Teammate& teammate);

  /// Those that take part and are heard, by rising id.
  std::vector<Teammate> in_touch(Instant now) const;

  /// Whether one fell silent without leaving. It may be near, and cannot be seen.
  bool misses_someone(Instant now) const;

  /// This boat's index among those that share the search, and their number.
  std::pair<std::size_t, std::size_t> share(Instant now) const;

private:
  imc::SystemId own_id_;
  std::map<imc::SystemId, Teammate> teammates_;
};

/// What each part of a hunt sees at an update.
struct HuntContext {
  const routing::RoutePlanner& planner;
  const HuntTerms& terms;
  const Team& team;
  Point boat;
  Instant now;
  NorthEast drift_mps;  ///< Of a boat with its thrusters off.
};

}  // namespace lutra::hunt
