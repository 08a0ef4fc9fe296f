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
  std::set<std::string> dropped;   ///< The keys of the trails and fish that have gone; the rest is newer.
  std::vector<OrderEntry> orders;  ///< If there are any, every undelivered Abort is among them.
  std::vector<LastSeen> systems;
  std::vector<Fish> fish;
  std::map<std::string, std::vector<TrackHistory::Point>> trails;  ///< By `system/ID` and `fish/TAG`, oldest first.

  bool is_empty() const { return !is_whole && dropped.empty() && orders.empty() && systems.empty() && fish.empty(); }
};

/// The file `Console.db`. It is one thread's, and slow. Each call throws Error unless the trouble is damage, which it
/// gets over.
class StationStore {
public:
  explicit StationStore(std::filesystem::path file);

  StoredState load();

  /// Stores all of the changes, or none.
  void save(const StoredState& changes);

  /// Says once what has been set aside; empty if nothing.
  std::string take_damage() { return file_.take_damage(); }

private:
  storage::StoredDatabase file_;
};

}  // namespace lutra::shore
