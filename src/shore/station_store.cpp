#include "shore/station_store.hpp"

#include <nlohmann/json.hpp>

#include "storage/durability.hpp"

namespace lutra::shore {
namespace {

using storage::Database;

constexpr Format format{"station's picture", 1};

const std::string order_columns = "number, time, system, name, text, user, state, info, is_undelivered_abort";
const std::string system_columns = "id, is_forgotten, heard, battery_percent, lat, lon, heading, speed, located";
const std::string fish_columns = "key, heard, json";
const std::string point_columns = "trail, number, time, lat, lon";

// Times are Unix seconds, and angles radians.
void prepare(Database& database) {
  database.execute(storage::is_durable() ? "pragma synchronous = full" : "pragma synchronous = off");
  database.query("pragma journal_mode = wal").next();
  database.keep_cache_small();
  if (database.pragma("user_version") == format.version) return;
  database.transaction([&] {
    database.execute(fmt::format("pragma user_version = {}", format.version));
    database.execute(fmt::format("create table orders ({}, primary key (number))", order_columns));
    database.execute(fmt::format("create table systems ({}, primary key (id))", system_columns));
    database.execute(fmt::format("create table fish ({}, primary key (key))", fish_columns));
    database.execute(fmt::format("create table points ({}, primary key (trail, number))", point_columns));
  });
}

std::vector<OrderEntry> load_orders(Database& database) {
  std::vector<OrderEntry> orders;
  for (auto row = database.query(fmt::format("select {} from orders order by number", order_columns)); row.next();) {
    orders.push_back({static_cast<std::uint64_t>(row.integer(0)), row.real(1),
                      static_cast<imc::SystemId>(row.integer(2)), row.text(3), row.text(4), row.text(5), row.text(6),
                      row.text(7), row.integer(8) != 0});
  }
  return orders;
}

std::vector<StoredState::LastSeen> load_systems(Database& database) {
  std::vector<StoredState::LastSeen> systems;
  for (auto row = database.query(fmt::format("select {} from systems", system_columns)); row.next();) {
    StoredState::LastSeen& system = systems.emplace_back(static_cast<imc::SystemId>(row.integer(0)),
                                                         row.integer(1) != 0, row.real(2), row.real_or_null(3));
    if (!row.real_or_null(4)) continue;
    system.motion = {
        {row.real(4), row.real(5)}, row.real_or_null(6).value_or(NAN), row.real_or_null(7).value_or(NAN), row.real(8)};
  }
  return systems;
}

void save_orders(Database& database, const std::vector<OrderEntry>& orders) {
  if (orders.empty()) return;
  database.execute("update orders set is_undelivered_abort = 0 where is_undelivered_abort");
  for (const OrderEntry& order : orders) {
    database.execute("replace into orders values (?, ?, ?, ?, ?, ?, ?, ?, ?)", order.number, order.time_s, order.system,
                     order.to, order.text, order.user, order.state, order.info, order.is_undelivered_abort);
  }
  database.execute(
      "delete from orders where number <= (select max(number) from orders) - ? and not is_undelivered_abort",
      OrderList::capacity);
}

// SQLite stores NaN as null.
void save_system(Database& database, const StoredState::LastSeen& system) {
  const System::Motion motion = system.motion.value_or(System::Motion{{NAN, NAN}});
  database.execute("replace into systems values (?, ?, ?, ?, ?, ?, ?, ?, ?)", system.id, system.is_forgotten,
                   system.heard_s, system.battery_percent, motion.position.lat_rad, motion.position.lon_rad,
                   motion.heading_rad, motion.speed_mps, motion.heard_s);
}

void save_track(Database& database, const std::string& key, const std::vector<TrackHistory::Point>& points) {
  if (points.empty()) return;
  for (const TrackHistory::Point& point : points) {
    database.execute("replace into points values (?, ?, ?, ?, ?)", key, point.number, point.time_s,
                     point.position.lat_rad, point.position.lon_rad);
  }
  database.execute("delete from points where trail = ? and number <= ? - ?", key, points.back().number,
                   TrackHistory::capacity);
}

}  // namespace

StationStore::StationStore(std::filesystem::path file)
    : file_{std::move(file),
            {format,
             prepare,
             {{"orders", order_columns, "orders"},
              {"systems", system_columns, "systems"},
              {"fish", fish_columns, ""},
              {"points", point_columns, "places of trails"}}}} {}

StoredState StationStore::load() {
  StoredState stored;
  file_.use([&](Database& database, bool) {
    storage::check_integrity(database, file_.file());
    stored = {.orders = load_orders(database), .systems = load_systems(database)};
    for (auto row = database.query(fmt::format("select {} from fish", fish_columns)); row.next();) {
      // The JSON goes to the pages as it is, so one damaged row would spoil every update.
      if (Json::accept(row.text(2))) stored.fish.push_back({row.text(0), row.real(1), row.text(2)});
    }
    for (auto row = database.query(fmt::format("select {} from points order by trail, number", point_columns));
         row.next();)
      stored.tracks[row.text(0)].push_back({row.integer(1), row.real(2), {row.real(3), row.real(4)}});
  });
  stored.census = hunt::read_census_file(file_.file().parent_path() / hunt::census_file_name);
  return stored;
}

void StationStore::save(const StoredState& changes) {
  if (!changes.census.empty())
    hunt::write_census_file(file_.file().parent_path() / hunt::census_file_name, changes.census);
  file_.use([&](Database& database, bool) {
    database.transaction([&] {
      for (const std::string& table : changes.is_whole ? Names{"orders", "systems", "fish", "points"} : Names{})
        database.execute("delete from " + table);
      for (const std::string& key : changes.dropped) {
        database.execute("delete from fish where key = ?", key);
        database.execute("delete from points where trail = ?", key);
      }
      save_orders(database, changes.orders);
      for (const StoredState::LastSeen& system : changes.systems) save_system(database, system);
      for (const StoredState::Fish& fish : changes.fish)
        database.execute("replace into fish values (?, ?, ?)", fish.key, fish.heard_s, fish.json);
      for (const auto& [key, points] : changes.tracks) save_track(database, key, points);
    });
  });
}

}  // namespace lutra::shore
