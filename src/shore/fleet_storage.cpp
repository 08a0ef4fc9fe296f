// What the fleet's picture keeps over a restart, and what it forgets.

#include <utility>

#include "shore/fleet.hpp"
#include "shore/station_store.hpp"

namespace lutra::shore {
namespace {

std::string key_of(imc::SystemId id) { return fmt::format("system/{}", id); }

}  // namespace

void Fleet::forget(System& system) {
  const imc::SystemId id = system.id;
  for (const std::string& kind : shown_to_all()) overview_.withdraw(fmt::format("{}/{}", kind, id));
  overview_.withdraw(fmt::format("plan/{}", id));
  overview_.withdraw(key_of(id));
  for (const auto& [entity, state] : system.entities) health_.withdraw(fmt::format("entity/{}/{}", id, entity));
  hunts_.forget(id);
  show_hunts();
  stream_count_ -= system.streams.size();
  dropped_.insert(key_of(id));
  system.detail.withdraw_all();
  system = {.id = id, .name = system.name, .kind = system.kind, .is_unsaved = true, .detail = std::move(system.detail)};
  forgotten_.insert(systems_.extract(id));
}

void Fleet::restore(StoredState& stored, double time_s) {
  // If the clock has gone back, a stored time may lie in the future, and a silent system would look freshly heard.
  const auto past = [time_s](double then_s) { return std::min(then_s, time_s); };
  for (const StoredState::LastSeen& seen : stored.systems) {
    System* system = system_for(seen.id);
    if (system == nullptr) continue;
    if (seen.is_forgotten) {
      if (!system->heard_s) forget(*system);
      continue;
    }
    if (!system->heard_s) system->heard_s = past(seen.heard_s);
    if (!system->motion && seen.motion) {
      system->motion = seen.motion;
      system->motion->heard_s = past(seen.motion->heard_s);
    }
    system->earlier_battery_percent = seen.battery_percent;
    system->track.restore(stored.tracks[key_of(seen.id)]);
    show(*system);
  }
  census_.restore(stored.census);
  show_census(true, true);
  for (StoredState::Fish& seen : stored.fish) {
    const auto [fish, is_new] = fish_.try_emplace(seen.key, Fish{.heard_s = past(seen.heard_s), .is_unsaved = false});
    fish->second.track.restore(stored.tracks[seen.key]);
    if (is_new) overview_.put_text(seen.key, std::move(seen.json));
  }
}

StoredState Fleet::take_changes(bool all) {
  StoredState changes{.is_whole = all, .dropped = std::exchange(dropped_, {})};
  for (auto& [id, system] : systems_) {
    if (!system.heard_s || system.kind == "station" || (!std::exchange(system.is_unsaved, false) && !all)) continue;
    changes.systems.push_back({id, false, *system.heard_s, system.battery_percent(), system.motion});
    changes.tracks[key_of(id)] = system.track.take_new(all);
  }
  for (auto& [id, system] : forgotten_) {
    if (std::exchange(system.is_unsaved, false) || all) changes.systems.push_back({id, true});
  }
  for (auto& [key, fish] : fish_) {
    if (!std::exchange(fish.is_unsaved, false) && !all) continue;
    changes.fish.push_back({key, fish.heard_s, overview_.text_of(key)});
    changes.tracks[key] = fish.track.take_new(all);
  }
  changes.census = census_.take_records(all);
  return changes;
}

}  // namespace lutra::shore
