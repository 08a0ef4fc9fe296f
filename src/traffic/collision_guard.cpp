#include "traffic/collision_guard.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "imc/msg/thrust_demand.hpp"

namespace lutra::traffic {
namespace {

using State = imc::BoatTrack::State;

constexpr Duration decision_period = 450ms;
constexpr Duration shortest_evasion = 3s;
constexpr Duration shortest_rest = 2s;
constexpr double under_way_mps = 0.3;

constexpr Duration deadlock_time = 8s;
constexpr Duration making_room_time = 30s;
constexpr Duration long_wait = 180s;

constexpr double trail_spacing_m = 10;
constexpr std::size_t longest_trail = 128;

}  // namespace

void CollisionGuard::set_armed(bool is_armed, Instant now) {
  if (std::exchange(is_armed_, is_armed) == is_armed) return;
  // On disarming, it tells the other boats that it is adrift. Otherwise they would still expect it to give way.
  if (!is_armed && beacon_.next() && decided_at_ && now - *decided_at_ < 1s)
    outlet_.send(TrackBeacon::Report{own.position(), own.motion().drift_mps, 0, State::adrift}.as_message());
  release_helm();
  separation.accept_present_place();
  own.note_arming();
  beacon_ = {};
  decided_at_.reset();
}

void CollisionGuard::hear(imc::HelmRank holder) {
  const bool outranks = holder == imc::HelmRank::guard || holder == imc::HelmRank::operator_override;
  const imc::HelmRank above = outranks ? holder : imc::HelmRank::nobody;
  if (std::exchange(above_, above) == above) return;
  if (outranks) release_helm();
  decided_at_.reset();
}

void CollisionGuard::hear(const imc::EstimatedState& state, Instant now) {
  const bool is_driven = (evasion_ && evasion_->velocity_mps) || above_ == imc::HelmRank::guard;
  if (!is_armed_ || !own.hear(state, is_driven, now)) return release_helm();
  if (!decided_at_ || now - *decided_at_ >= decision_period) decide(now);
  if (!evasion_) return;
  const control::Thrust thrust = evasion_->keeper.step(evasion_->velocity_mps, own.motion().drift_mps, state, now);
  outlet_.send(imc::ThrustDemand{imc::HelmRank::collision_guard, static_cast<float>(thrust.port),
                                 static_cast<float>(thrust.starboard)});
}

Intent CollisionGuard::intent(Instant now) const {
  const double span_s =
      GiveWay::foresight * std::max(separation.settings.ship_lookahead_s, separation.settings.boat_lookahead_s);
  if (evasion_ && evasion_->making_room)
    return {{offset_between(own.position(), evasion_->making_room->first)}, escape_speed_mps / 2};
  if (auto path = own.path(span_s, evasion_.has_value(), now)) return *std::move(path);
  // Without a path, the intent is inferred from the boat's velocity. During an evasion, that from before it is used.
  const NorthEast velocity_mps = evasion_ ? evasion_->first_velocity_mps : own.motion().velocity_mps;
  const bool is_forgotten = evasion_ && now - evasion_->moved_at > shortest_evasion;
  if (!own.is_steered() || is_forgotten || velocity_mps.length() < under_way_mps) return {};
  return {{velocity_mps * span_s}, velocity_mps.length()};
}

void CollisionGuard::decide(Instant now) {
  decided_at_ = now;
  const std::vector<Contact> contacts = traffic.around(own.position(), own.motion().drift_mps, now);
  quiet_until_.reset();
  for (const Contact& contact : contacts)
    quiet_until_ = std::min(quiet_until_.value_or(Instant::max()), now + from_seconds(separation.quiet_s(contact)));

  if (evasion_) break_deadlock(now);
  if (above_ == imc::HelmRank::operator_override) separation.accept_present_place();
  const Intent wanted = intent(now);
  const auto course_rad = wanted.points_m.empty() ? std::nullopt : std::optional{wanted.points_m[0].bearing_rad()};
  OwnMotion motion = own.motion();
  motion.braking = braking;
  const GiveWay give_way{motion, separation.threats(contacts, course_rad, own.is_by_hand())};
  if (!evasion_ && above_ == imc::HelmRank::nobody) {
    auto conflict = give_way.conflict(wanted, false);
    if (!conflict) conflict = give_way.imminent_conflict();
    if (conflict) take_helm(*conflict, now);
  }
  if (evasion_) evade(give_way, wanted, contacts, now);
  tell_track(wanted, contacts, now);
}

void CollisionGuard::take_helm(const Contact& cause, Instant now) {
  const std::string reason =
      fmt::format("giving way to {}, now {:.0f} m off", name_of(cause), std::max(cause.distance_m(), 0.0));
  evasion_ = {.began_at = now,
              .reason = reason,
              .cause = cause,
              .first_velocity_mps = own.motion().velocity_mps,
              .trail = {own.position()},
              .moved_at = now};
  outlet_.send(imc::HelmClaim{imc::HelmRank::collision_guard, reason});
}

void CollisionGuard::evade(const GiveWay& give_way, const Intent& intent, const std::vector<Contact>& contacts,
                           Instant now) {
  Evasion& evasion = *evasion_;
  const SeaRoom room = sea_room();
  auto conflict = give_way.conflict(intent, true);
  if (!conflict) conflict = give_way.imminent_conflict();
  std::optional<NorthEast> goal_m = goal_of(intent, give_way);
  if (!conflict && goal_m) conflict = boat_not_yet_past(contacts, *goal_m);
  if (conflict) {
    evasion.cause = *conflict;
  } else if (const auto waypoint_m = way_back(intent, room)) {
    goal_m = waypoint_m;
  } else if (now - evasion.began_at >= shortest_evasion && !evasion.making_room) {
    return release_helm();
  }
  const auto present_mps = std::exchange(evasion.has_chosen, true)
                               ? std::optional{evasion.velocity_mps.value_or(NorthEast{})}
                               : std::nullopt;
  evasion.velocity_mps = give_way.choose({goal_m, intent.speed_mps, escape_speed_mps, conflict, present_mps}, room);
  if (evasion.velocity_mps && conflict && conflict->kind == Contact::Kind::ship) evasion.moved_at = now;
  if (evasion.velocity_mps || !conflict) {
    evasion.waits_since.reset();
  } else if (!evasion.waits_since) {
    evasion.waits_since = now;
  }
  lay_trail();
}

// The other boat may seem clear only because it is giving way too, so the evasion lasts until they stop closing.
std::optional<Contact> CollisionGuard::boat_not_yet_past(const std::vector<Contact>& contacts, NorthEast goal_m) const {
  for (const Contact& other : contacts) {
    const double closing_mps = dot(own.motion().velocity_mps - other.velocity_mps, other.stern_m) / other.distance_m();
    if (other.key() == evasion_->cause.key() && other.is_meeting(goal_m) && closing_mps > under_way_mps) return other;
  }
  return std::nullopt;
}

std::optional<NorthEast> CollisionGuard::goal_of(const Intent& intent, const GiveWay& give_way) const {
  if (intent.points_m.empty()) return std::nullopt;
  if (!own.is_circling() || intent.points_m.size() < 3) return intent.points_m.back();
  // On a circle, the goal is the first free point beyond the obstacle.
  const auto ahead = intent.points_m.begin() + 2;
  const auto is_taken = [&](NorthEast point_m) { return give_way.is_taken(point_m); };
  const auto taken = std::find_if(intent.points_m.begin(), ahead + 6, is_taken);
  const auto free = std::find_if_not(taken < ahead + 6 ? taken : ahead, intent.points_m.end(), is_taken);
  return free != intent.points_m.end() ? *free : *ahead;
}

// The path controller would head straight back to its leg, even across a shoal that the boat has gone round. In that
// case this gives a point on the boat's own trail to return by.
std::optional<NorthEast> CollisionGuard::way_back(const Intent& intent, const SeaRoom& room) const {
  const auto is_open = [&](NorthEast way_m, double margin_share) {
    return room.run_m(way_m, margin_share) > way_m.length() - 1;
  };
  const auto rejoining_m = std::span{intent.points_m}.first(std::min<std::size_t>(2, intent.points_m.size()));
  if (own.is_by_hand() || std::ranges::all_of(rejoining_m, [&](NorthEast way_m) { return is_open(way_m, 0.9); }))
    return std::nullopt;
  for (const Position waypoint : evasion_->trail) {
    const NorthEast waypoint_m = offset_between(own.position(), waypoint);
    if (waypoint_m.length() < trail_spacing_m / 2) break;
    if (is_open(waypoint_m, 1.2)) return waypoint_m;
  }
  return std::nullopt;
}

// Two boats that each lie on the other's goal would wait for ever, so the one with the higher id backs away.
void CollisionGuard::break_deadlock(Instant now) {
  Evasion& evasion = *evasion_;
  if (evasion.making_room && now > evasion.making_room->second) evasion.making_room.reset();
  if (evasion.making_room || !evasion.waits_since || now - *evasion.waits_since < deadlock_time ||
      !evasion.cause.is_waiting || evasion.cause.id > own_id_)
    return;
  const NorthEast away_m = NorthEast::polar(3 * separation.settings.boat_m, evasion.cause.stern_m.bearing_rad() + pi);
  evasion.making_room = {displaced(own.position(), away_m), now + making_room_time};
}

void CollisionGuard::lay_trail() {
  std::vector<Position>& trail = evasion_->trail;
  if (distance_m(trail.back(), own.position()) < trail_spacing_m) return;
  // The first point is kept, since it is on the leg.
  if (trail.size() == longest_trail) trail.erase(trail.begin() + 1);
  trail.push_back(own.position());
}

void CollisionGuard::tell_track(const Intent& intent, const std::vector<Contact>& contacts, Instant now) {
  constexpr double guessed_s = 20;
  const OwnMotion& motion = own.motion();
  TrackBeacon::Report report{own.position(), motion.velocity_mps, guessed_s, State::under_way};
  const bool wants_thrust =
      evasion_ ? evasion_->velocity_mps.has_value() : own.is_steered() || above_ == imc::HelmRank::guard;
  if (!wants_thrust && (motion.velocity_mps - motion.drift_mps).length() < under_way_mps) {
    report.state = evasion_ && !intent.points_m.empty() ? State::waiting : State::adrift;
    report.velocity_mps = motion.drift_mps;
  } else if (own.is_by_hand()) {
    report.state = State::by_hand;
  } else if (!evasion_ && !intent.points_m.empty() && !own.is_circling()) {
    report.goes_on_s = intent.points_m.back().length() / intent.speed_mps;
  }
  if (const auto track = beacon_.tell(report, contacts, now)) outlet_.send(*track);
}

std::optional<Duration> CollisionGuard::rest(Instant now) const {
  if (evasion_ || !decided_at_) return Duration{};
  if (!quiet_until_) return std::nullopt;
  if (*quiet_until_ - now < shortest_rest) return Duration{};
  return std::max(std::min(*quiet_until_, beacon_.next().value_or(Instant::max())) - now, Duration{});
}

std::optional<std::string> CollisionGuard::trouble(Instant now) const {
  if (!evasion_ || !evasion_->waits_since) return std::nullopt;
  if (planner_ && !*planner_) return "without its chart the boat can only stop for " + name_of(evasion_->cause);
  if (now - *evasion_->waits_since < long_wait) return std::nullopt;
  return name_of(evasion_->cause) + " blocks the way";
}

void CollisionGuard::release_helm() {
  if (std::exchange(evasion_, std::nullopt)) outlet_.send(imc::HelmClaim{});
}

SeaRoom CollisionGuard::sea_room() const {
  return !planner_ ? SeaRoom{} : *planner_ ? SeaRoom{**planner_, own.position()} : SeaRoom::none();
}

std::string CollisionGuard::name_of(const Contact& contact) const {
  return contact.kind == Contact::Kind::boat ? name_of_(static_cast<imc::SystemId>(contact.id))
                                             : traffic.name_of_ship(contact.id);
}

}  // namespace lutra::traffic
