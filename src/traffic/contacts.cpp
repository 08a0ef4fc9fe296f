#include "traffic/contacts.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/text.hpp"
#include "chart/plane.hpp"

namespace lutra::traffic {
namespace {

using State = imc::BoatTrack::State;

constexpr double mps_per_knot = 1852.0 / 3600;

// The link drops older reports, so a greater delay means that the clocks differ.
constexpr double longest_boat_delay_s = 5;
constexpr double longest_ship_delay_s = 60;

constexpr double boat_report_gap_s = 10;
constexpr double late_periods = 3;
constexpr double longest_reckoning_s = 300;
constexpr double most_boat_doubt_m = 30;

constexpr double ship_report_gap_s = 10;
constexpr double most_ship_doubt_m = 150;
constexpr double lying_ship_doubt_m = 5;
constexpr double still_mps = 0.3;
constexpr double steady_mps = 0.9;  // Above this speed, a ship's heading is taken to be its course.
constexpr Duration longest_call = 900s;
constexpr double departure_m = 150;
constexpr double guessed_ship_speed_mps = 5;

double believed_delay_s(double delay_s, double longest_s) { return delay_s > 0 && delay_s <= longest_s ? delay_s : 0; }

// Reports come by several routes, and a slow one must not replace a newer one.
template <class Known>
bool is_older(const Known& report, const Known& known) {
  return report.heard_at - from_seconds(report.delay_s) < known.heard_at - from_seconds(known.delay_s);
}

double boat_doubt_m(double age_s, bool is_under_way) {
  constexpr double first_s = 6;
  constexpr double lasting_mps = 0.1;
  return std::min((is_under_way ? 0.6 : 0.1) * std::min(age_s, first_s) + lasting_mps * age_s, most_boat_doubt_m);
}

}  // namespace

double Contact::distance_m() const { return chart::nearest_on_segment({}, stern_m, bow_m).length() - radius_m; }

double track_period_s(double distance_m) {
  constexpr double metres_per_s = 40;
  return std::clamp(distance_m / metres_per_s, 1.0, boat_report_gap_s);
}

Position position_of(const imc::BoatTrack& track) { return Position::from_degrees(track.lat * 1e-7, track.lon * 1e-7); }

NorthEast velocity_of(const imc::BoatTrack& track) { return {track.north_speed / 100.0, track.east_speed / 100.0}; }

void ContactList::hear(const imc::BoatTrack& track, std::uint16_t boat, Arrival arrival) {
  keep(boat, {.position = position_of(track),
              .velocity_mps = velocity_of(track),
              .goes_on_s = static_cast<double>(track.goes_on),
              .state = track.state,
              .heard_at = arrival.at,
              .delay_s = believed_delay_s(arrival.delay_s, longest_boat_delay_s)});
}

void ContactList::hear(const imc::StateReport& report, std::uint16_t boat, Arrival arrival) {
  // A StateReport has the heading and not the course, and a slow boat may drift in any direction.
  constexpr double under_way_mps = 0.6;
  const double speed_mps = std::abs(report.speed / 100.0);
  const bool is_under_way = speed_mps > under_way_mps;
  const Boat coarse{.position = Position::from_degrees(report.latitude, report.longitude),
                    .velocity_mps = is_under_way
                                        ? std::optional{NorthEast::polar(speed_mps, 2 * pi * report.heading / 0xFFFF)}
                                        : std::nullopt,
                    .goes_on_s = 3 * boat_report_gap_s,
                    .state = is_under_way ? State::by_hand : State::adrift,
                    .unknown_speed_mps = std::min(speed_mps, under_way_mps) / 2,
                    .is_coarse = true,
                    .heard_at = arrival.at,
                    .delay_s = believed_delay_s(arrival.delay_s, longest_boat_delay_s)};
  if (const auto known = boats_.find(boat); known != boats_.end() && !known->second.is_coarse) {
    // The last BoatTrack is more exact, so it is kept while it is recent and agrees with this report.
    const Boat& fine = known->second;
    const double age_s = to_seconds(arrival.at - fine.heard_at);
    const double off_m = (offset_between(fine.position, coarse.position) - *fine.velocity_mps * age_s).length();
    if (age_s < late_periods * track_period_s(0) || (age_s < boat_report_gap_s + 1 && off_m < 5)) return;
  }
  keep(boat, coarse);
}

void ContactList::keep(std::uint16_t id, const Boat& boat) {
  if (!boat.position.is_valid() || (boats_.contains(id) && is_older(boat, boats_.at(id)))) return;
  boats_[id] = boat;
  if (boats_.size() > max_boats)
    boats_.erase(std::ranges::min_element(boats_, {}, [](const auto& entry) { return entry.second.heard_at; }));
}

void ContactList::hear(const imc::AisInfo& info, Arrival arrival) {
  // Base stations, aircraft and marks are no ships, and a satellite's report is coarse and old.
  static const Names not_ships{"4", "9", "11", "21", "27"};
  const double number = to_number(info.mmsi).value_or(-1);
  const Position position{info.lat, info.lon};
  if (contains(not_ships, info.msg_type) || number < 0 || number > UINT32_MAX || !position.is_valid()) return;
  const auto mmsi = static_cast<std::uint32_t>(number);
  const auto known = ships_.find(mmsi);
  Ship ship{
      .position = position, .heard_at = arrival.at, .delay_s = believed_delay_s(arrival.delay_s, longest_ship_delay_s)};

  const double speed_mps = info.speed * mps_per_knot;
  const bool has_speed = speed_mps >= 0 && speed_mps < 55;
  const bool is_made_fast = info.nav_status == 1 || info.nav_status == 5 || info.nav_status == 6;
  const double since_s = known != ships_.end() ? to_seconds(arrival.at - known->second.heard_at) : 0;
  if (has_speed && std::isfinite(info.course)) {
    ship.velocity_mps = NorthEast::polar(speed_mps, radians(info.course));
  } else if (has_speed && speed_mps < still_mps) {
    ship.velocity_mps = NorthEast{};
  } else if (since_s >= 1) {
    ship.velocity_mps = offset_between(known->second.position, position) * (1 / since_s);
  } else {
    ship.unknown_speed_mps = has_speed ? speed_mps : is_made_fast ? 0 : guessed_ship_speed_mps;
  }
  // A still ship whose status is "under way" may start at any time. A moving ship's "moored" is often just out of date.
  const bool is_still = ship.velocity_mps.value_or(NorthEast{}).length() + ship.unknown_speed_mps < still_mps;
  ship.is_lying = is_still && info.nav_status != 0;
  if (ship.is_lying) ship.velocity_mps = NorthEast{};
  if (ship.velocity_mps && ship.velocity_mps->length() >= steady_mps) ship.last_run = {*ship.velocity_mps, arrival.at};

  // A report of the name and size repeats the last position, however old that is.
  const bool is_static = info.msg_type == "5" || info.msg_type == "24";
  if (known == ships_.end()) {
    if (is_static) return;
  } else if (const bool is_repeat = position == known->second.position && (!is_still || since_s < 1);
             is_static || is_repeat || is_older(ship, known->second)) {
    ship = known->second;
  } else {
    const Ship& old = known->second;
    std::tie(ship.name, ship.ahead_m, ship.astern_m, ship.abeam_m) =
        std::tie(old.name, old.ahead_m, old.astern_m, old.abeam_m);
    if (!ship.last_run) ship.last_run = old.last_run;
  }
  if (!info.name.empty()) ship.name = printable(info.name.substr(0, 34));
  const auto metres = [](float size_m) { return size_m > 0 ? std::min<double>(size_m, 511) : 0; };
  if (metres(info.a) + metres(info.b) > 0) {
    // Zero to the bow or to port is how a ship says that it does not know where its antenna is.
    ship.ahead_m = metres(info.a) > 0 ? metres(info.a) : metres(info.b);
    ship.astern_m = metres(info.b);
    ship.abeam_m = std::max(metres(info.c), metres(info.d));
  }
  ships_[mmsi] = std::move(ship);
  if (ships_.size() > max_ships) make_room_for_a_ship();
}

void ContactList::make_room_for_a_ship() {
  ships_.erase(std::ranges::max_element(ships_, {}, [&](const auto& entry) {
    const Ship& ship = entry.second;
    if (!own_) return -to_seconds(ship.heard_at.time_since_epoch());
    // A flat approximation is enough for ranking, and a geodesic for each ship would be slow when there are many.
    return std::hypot(ship.position.lat_rad - own_->lat_rad,
                      wrap_angle(ship.position.lon_rad - own_->lon_rad) * std::cos(own_->lat_rad));
  }));
}

std::vector<Contact> ContactList::around(Position own, NorthEast drift_mps, Instant now) {
  own_ = own;
  const auto age_of = [&](const auto& known) { return to_seconds(now - known.heard_at); };
  std::erase_if(boats_, [&](const auto& entry) { return age_of(entry.second) > settings.boat_memory_s; });
  std::erase_if(ships_, [&](const auto& entry) { return age_of(entry.second) > settings.ship_memory_s; });

  std::vector<Contact> contacts;
  for (const auto& [id, boat] : boats_) {
    const double age_s = age_of(boat);
    const bool was_under_way = boat.state != State::adrift && boat.state != State::waiting;
    const NorthEast then_m = offset_between(own, boat.position);
    const bool is_late = age_s > late_periods * track_period_s(then_m.length());
    const NorthEast velocity_mps = boat.velocity_mps.value_or(drift_mps);
    const double doubt_m = boat_doubt_m(age_s, was_under_way) + boat.unknown_speed_mps * std::min(age_s, 10.0);
    if (was_under_way && is_late) {
      const NorthEast first_m = then_m + drift_mps * age_s;
      const NorthEast last_m = first_m + (velocity_mps - drift_mps) * std::min(age_s, boat_report_gap_s);
      contacts.push_back({Contact::Kind::boat, id, first_m, last_m, 0, doubt_m, drift_mps});
      if (age_s > longest_reckoning_s) continue;
    }
    const double sailed_s = was_under_way && is_late ? std::min(age_s, boat.goes_on_s) : age_s;
    const NorthEast now_m = then_m + velocity_mps * sailed_s + drift_mps * (age_s - sailed_s);
    const bool goes_on = sailed_s == age_s;
    contacts.push_back({.id = id,
                        .stern_m = now_m,
                        .bow_m = now_m + velocity_mps * boat.delay_s,
                        .doubt_m = doubt_m,
                        .velocity_mps = goes_on ? velocity_mps : drift_mps,
                        .is_under_way = was_under_way && goes_on,
                        .gives_way = boat.state == State::under_way && !is_late,
                        .is_waiting = boat.state == State::waiting && age_s < boat_report_gap_s});
  }

  for (const auto& [mmsi, ship] : ships_) {
    constexpr double guessed_end_m = 50;
    constexpr double guessed_abeam_m = 10;
    const bool has_size = ship.ahead_m > 0;
    const double ahead_m = has_size ? ship.ahead_m : guessed_end_m;
    const double astern_m = has_size ? ship.astern_m : guessed_end_m;
    const double age_s = age_of(ship);
    const NorthEast velocity_mps = ship.velocity_mps.value_or(NorthEast{});
    const double speed_mps = velocity_mps.length();
    const NorthEast now_m = offset_between(own, ship.position) + velocity_mps * age_s;
    const double doubt_m =
        (0.1 + 0.1 * speed_mps) * std::max(0.0, age_s - ship_report_gap_s) + ship.unknown_speed_mps * age_s;
    // AisInfo has no heading, so a ship with no way on may lie in any direction.
    Contact contact{.kind = ship.is_lying ? Contact::Kind::lying_ship : Contact::Kind::ship,
                    .id = mmsi,
                    .stern_m = now_m,
                    .bow_m = now_m,
                    .radius_m = std::hypot(std::max(ahead_m, astern_m), ship.abeam_m),
                    .doubt_m = std::min(doubt_m, ship.is_lying ? lying_ship_doubt_m : most_ship_doubt_m),
                    .velocity_mps = velocity_mps,
                    .is_under_way = speed_mps >= still_mps};
    if (speed_mps >= steady_mps) {
      // The delay may be real or a clock error, so the hull is stretched to cover both.
      contact.bow_m = now_m + velocity_mps * (ahead_m / speed_mps + ship.delay_s);
      contact.stern_m = now_m - velocity_mps * (astern_m / speed_mps);
      contact.radius_m = ship.abeam_m > 0 ? ship.abeam_m : guessed_abeam_m;
    } else if (!ship.is_lying && ship.last_run && now - ship.last_run->second < longest_call) {
      // A ferry that has just called is likely to leave by the way that it came, and gives little warning.
      contact.stern_m = now_m - NorthEast::polar(departure_m, ship.last_run->first.bearing_rad());
    }
    contacts.push_back(contact);
  }
  return contacts;
}

std::string ContactList::name_of_ship(std::uint32_t mmsi) const {
  const auto ship = ships_.find(mmsi);
  return ship != ships_.end() && !ship->second.name.empty() ? fmt::format("{} ({:09})", ship->second.name, mmsi)
                                                            : fmt::format("the ship {:09}", mmsi);
}

}  // namespace lutra::traffic
