#pragma once

#include <map>

#include "hunt/hunt_terms.hpp"
#include "imc/message.hpp"
#include "imc/msg/hunt_state.hpp"

namespace lutra::hunt {

using Phase = imc::HuntState::Phase;

/// Another boat of the same hunt, as it last told of itself.
struct Teammate {
  imc::SystemId id = imc::no_system;
  Phase phase = Phase::away;
  Point place;
  std::optional<Point> goal;
  std::optional<Point> listened_at;
  double bearing_rad = 0;
  Instant heard_at;
};

/// Who takes part. Nobody keeps a list: each boat goes by whom it hears.
class Team {
public:
  static constexpr std::size_t most_mates = 64;

  /// A mate that is silent so long is left out of the formation; and after the second, its water is shared out.
  static constexpr Duration out_of_touch = 30s;
  static constexpr Duration given_up = 600s;

  explicit Team(imc::SystemId own_id) : own_id_{own_id} {}

  imc::SystemId own_id() const { return own_id_; }

  /// @return a place where that mate has newly listened in vain.
  std::optional<Point> hear(const Teammate& mate);

  /// Those that take part and are heard, by rising id.
  std::vector<Teammate> in_touch(Instant now) const;

  /// Whether one fell silent without leaving. It may be near, and cannot be seen.
  bool misses_someone(Instant now) const;

  /// This boat's place among those that share the search, and how many they are.
  std::pair<std::size_t, std::size_t> share(Instant now) const;

private:
  imc::SystemId own_id_;
  std::map<imc::SystemId, Teammate> mates_;
};

/// What each part of a hunt sees at an update.
struct HuntContext {
  const routing::RoutePlanner& pilot;
  const HuntTerms& brief;
  const Team& crew;
  Point boat;
  Instant now;
};

}  // namespace lutra::hunt
