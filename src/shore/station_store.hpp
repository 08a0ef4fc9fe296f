#pragma once

#include "shore/order_list.hpp"
#include "shore/system.hpp"
#include "storage/stored_database.hpp"

namespace lutra::shore {

/// What the station keeps over a restart, or what has changed of it.
struct StoredState {
  struct LastSeen {
    imc::SystemId id = imc::no_system;
    bool is_forgotten = false;
    double heard_s = 0;
    std::optional<double> battery_percent;
    std::optional<System::Motion> motion;
  };

  struct Fish {
    std::string key;
    double heard_s = 0;
    std::string json;  ///< As the API gives it.
  };

  bool is_whole = false;           ///< It takes the place of all that is stored.
  std::set<std::string> dropped;   ///< The keys of tracks and fish to delete before the rest is stored.
  std::vector<OrderEntry> orders;  ///< If there are any, every undelivered Abort is among them.
  std::vector<LastSeen> systems;
  std::vector<Fish> fish;
  std::map<std::string, std::vector<TrackHistory::Point>> tracks;  ///< By `system/ID` and `fish/TAG`, oldest first.
  std::vector<imc::Any> census;  ///< If there are any, they take the place of all its records.

  bool is_empty() const {
    return !is_whole && dropped.empty() && orders.empty() && systems.empty() && fish.empty() && census.empty();
  }
};

/// The file `Console.db`, and `Census.lsf` beside it. Use it from offloaded work only. A damaged file is set aside and
/// replaced; for any other failure the calls throw Error.
class StationStore {
public:
  explicit StationStore(std::filesystem::path file);

  StoredState load();

  /// Stores all of the changes, or none.
  void save(const StoredState& changes);

  /// Describes a damaged file that was set aside, once. Empty if there was none.
  std::string take_damage() { return file_.take_damage(); }

private:
  storage::StoredDatabase file_;
};

}  // namespace lutra::shore
