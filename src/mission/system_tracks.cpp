#include "mission/system_tracks.hpp"

#include <algorithm>

#include "imc/msg/announce.hpp"
#include "imc/msg/boat_track.hpp"
#include "imc/msg/remote_state.hpp"
#include "imc/msg/state_report.hpp"

namespace lutra::mission {

Position SystemTrack::reckoned(Instant now) const {
  constexpr double longest_s = 11;
  return displaced(position, velocity_mps * std::min(to_seconds(now - at), longest_s));
}

std::vector<SystemTrack> SystemTrack::possibilities(Instant now) const {
  if (!is_stale(now)) return {*this};
  return {{position, at}, {reckoned(now), at}};
}

void SystemTracks::hear(const imc::Any& report, imc::SystemId system, Instant at) {
  const auto heading_for = [&](Position position, double speed_mps, double heading_rad) {
    // A slow boat may be drifting, in any direction.
    const NorthEast velocity_mps = NorthEast::polar(speed_mps > 2 * under_way_mps ? speed_mps : 0, heading_rad);
    keep(system, {position, at, velocity_mps, heading_rad}, Detail::heading);
  };
  if (const auto* boat = report.as<imc::BoatTrack>()) {
    const NorthEast velocity_mps{boat->north_speed / 100.0, boat->east_speed / 100.0};
    const bool has_course = boat->state != imc::BoatTrack::State::adrift && velocity_mps.length() > under_way_mps;
    keep(system,
         {Position::from_degrees(boat->lat * 1e-7, boat->lon * 1e-7), at, velocity_mps,
          has_course ? std::optional{velocity_mps.bearing_rad()} : std::nullopt},
         Detail::velocity);
  } else if (const auto* state = report.as<imc::StateReport>()) {
    heading_for(Position::from_degrees(state->latitude, state->longitude), state->speed / 100.0,
                2 * pi * state->heading / 0xFFFF);
  } else if (const auto* remote = report.as<imc::RemoteState>()) {
    heading_for({remote->lat, remote->lon}, remote->speed, remote->psi);
  } else if (const auto* announce = report.as<imc::Announce>()) {
    keep(system, {{announce->lat, announce->lon}, at}, Detail::place);
  }
}

void SystemTracks::keep(imc::SystemId system, SystemTrack track, Detail detail) {
  // A system that does not know where it is says zero.
  if (!track.position.is_valid() || track.position == Position{} ||
      !std::isfinite(track.velocity_mps.length() + track.course_rad.value_or(0)))
    return;
  const auto [found, is_new] = systems_.try_emplace(system, Entry{track, detail, track.position, track.at});
  Entry& entry = found->second;
  if (is_new) {
    if (systems_.size() > max_systems)
      systems_.erase(std::ranges::min_element(systems_, {}, [](const auto& each) { return each.second.track.at; }));
    return;
  }
  // Reports come by several ways, and neither a slow one nor a coarse one may replace a better.
  constexpr double heading_wait_s = 2.5;
  const double wait_s = detail == Detail::place ? settings.announce_wait_s : heading_wait_s;
  if (to_seconds(track.at - entry.track.at) < (detail < entry.detail ? wait_s : 0)) return;

  if (detail == Detail::place) {
    infer_motion(entry, track);
  } else {
    std::tie(entry.moved_from, entry.moved_at) = std::pair{track.position, track.at};
  }
  // A boat that lies still swings about, and whoever keeps a place beside it must not be swung round too.
  const bool is_still = track.velocity_mps.length() < under_way_mps;
  if (!track.course_rad || (is_still && entry.track.course_rad)) track.course_rad = entry.track.course_rad;
  entry.track = track;
  entry.detail = detail;
}

void SystemTracks::infer_motion(Entry& entry, SystemTrack& track) const {
  const NorthEast moved_m = offset_between(entry.moved_from, track.position);
  const double span_s = to_seconds(track.at - entry.moved_at);
  if (moved_m.length() < settings.least_move_m || span_s < 1) {
    // It goes on as before, unless that would have taken it further by now.
    const bool has_stopped = entry.track.velocity_mps.length() * span_s > 2 * settings.least_move_m;
    if (!has_stopped) track.velocity_mps = entry.track.velocity_mps;
    if (span_s < 1 || !has_stopped) return;
  } else {
    track.velocity_mps = moved_m * (1 / span_s);
    track.course_rad = moved_m.bearing_rad();
  }
  std::tie(entry.moved_from, entry.moved_at) = std::pair{track.position, track.at};
}

const SystemTrack* SystemTracks::find(imc::SystemId system) const {
  const auto found = systems_.find(system);
  return found != systems_.end() ? &found->second.track : nullptr;
}

}  // namespace lutra::mission
