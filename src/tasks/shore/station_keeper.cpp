#include "station_keeper.hpp"

#include "storage/file.hpp"

namespace lutra {

StationKeeper::StationKeeper(Task* task, shore::Station& station, std::function<void()> on_loaded)
    : task_{*task},
      station_{station},
      store_{std::make_shared<shore::StationStore>(task->vessel().db_folder / "Console.db")},
      damage_{task, [] {}} {
  task_.offload(
      [store = store_] {
        Result result;
        result.problem = storage::attempt([&] { result.stored = store->load(); });
        result.damage = store->take_damage();
        return result;
      },
      [this, on_loaded = std::move(on_loaded)](const Result& result) {
        take(result);
        is_loaded_ = !result.problem;
        station_.set_time(task_.now(), task_.wall_time_s());
        if (is_loaded_) station_.restore(result.stored);
        on_loaded();
      });
  task_.every(10s, [this] {
    if (is_loaded_ && !is_writing_ && task_.can_offload()) write();
  });
}

// After a failure only the timer tries again.
void StationKeeper::save() {
  if (is_loaded_ && !is_writing_ && problem_.empty() && task_.can_offload()) write();
}

void StationKeeper::save_last() {
  if (is_loaded_ && task_.can_offload()) write();
}

void StationKeeper::write() {
  shore::StoredState changes = station_.take_changes(is_incomplete_);
  if (changes.is_empty()) return;
  is_writing_ = true;
  task_.offload(
      [store = store_, changes = std::move(changes)] {
        Result result;
        result.problem = storage::attempt([&] { store->save(changes); });
        result.damage = store->take_damage();
        return result;
      },
      [this](const Result& result) {
        is_writing_ = false;
        take(result);
        if (station_.has_urgent_changes()) save();
      });
}

void StationKeeper::take(const Result& result) {
  is_incomplete_ = result.problem || !result.damage.empty();
  problem_ = result.problem ? "orders and trails are not kept: " + *result.problem : "";
  damage_.tell("Console.db", result.damage);
}

}  // namespace lutra
