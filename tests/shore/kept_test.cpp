// What the station keeps in sight, keeps over a restart, and forgets.

#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/entity_state.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/remote_sensor_info.hpp"
#include "shore/station_store.hpp"
#include "storage/file.hpp"
#include "support/paths.hpp"
#include "support/shore.hpp"

namespace lutra::shore {
namespace {

using Catch::Contains;

struct Keeping : Shore {
  void sail(int steps) {
    for (int step = 0; step < steps; ++step) {
      lat_rad += 1e-6;
      station.hear({{time_s(), boat_id}, imc::EstimatedState{.lat = lat_rad, .lon = 0.18, .psi = 1}});
      advance(1s);
    }
  }

  void lose_abort() {
    REQUIRE(ask("/api/orders", R"({"to":"otter","order":"abort"})") == 202);
    answer(imc::DeliveryFailure{imc::Abort::message_id, time_s(), boat_id, "too late"}, shore_id);
  }

  void give_others(int count) {
    for (int given = 0; given < count; ++given) {
      REQUIRE(ask("/api/orders", R"({"to":"otter","order":"stop-log"})") == 202);
      advance(250ms);
    }
  }

  void save(bool all = false) { store.save(station.take_changes(all)); }

  // A later life, which starts from what this one has saved.
  std::unique_ptr<Shore> restarted() const {
    auto next = std::make_unique<Shore>();
    next->now = now;
    next->advance(60s);
    next->station.restore(StationStore{file}.load());
    return next;
  }

  double lat_rad = 1.1;
  std::filesystem::path file = folder / "Console.db";
  StationStore store{file};
};

TEST_CASE_METHOD(Keeping, "an undelivered Abort stays until it is delivered or dismissed", "[console]") {
  lose_abort();
  give_others(OrderList::capacity + 1);
  save();
  CHECK(get("/api/orders").size() == OrderList::capacity);
  CHECK(get("/api/aborts").at(0)["info"] == "too late");
  CHECK(restarted()->get("/api/aborts") == get("/api/aborts"));
  CHECK(remove("/api/aborts/1", "guest") == 403);
  CHECK(remove("/api/aborts/2") == 404);
  SECTION("dismissed") { CHECK(remove("/api/aborts/1") == 200); }
  SECTION("answered late") { answer(imc::Aborted{}); }
  SECTION("sent again") {
    ask("/api/orders", R"({"to":"all","order":"abort"})");
    CHECK(get("/api/aborts").at(0)["state"] == "sent");
    answer(imc::Aborted{});
  }
  CHECK(get("/api/aborts").empty());
  save();
  CHECK(restarted()->get("/api/aborts").empty());
}

TEST_CASE_METHOD(Keeping, "orders, trails, fish and a silent boat's last place outlast a restart", "[console]") {
  station.hear({{time_s(), boat_id}, imc::FuelLevel{.value = 42}});
  station.hear({{time_s(), boat_id}, imc::RemoteSensorInfo{"S256-200", "fish", 1, 1, -3, 0, "sigma=2"}});
  for (int round = 0; round < 3; ++round) {
    sail(400);
    save();
  }
  give_others(1);
  CHECK(station.has_urgent_changes());
  save();
  CHECK(station.take_changes(false).is_empty());

  const auto next = restarted();
  CHECK(next->get("/api/trails") == get("/api/trails"));
  CHECK(next->get("/api/trails")["system/10256"].size() == TrackHistory::capacity);
  CHECK(next->get("/api/fleet")["fish"] == get("/api/fleet")["fish"]);
  for (const char* member : {"heard", "position", "battery_percent"})
    CHECK(next->get("/api/fleet")["systems"][0][member] == get("/api/fleet")["systems"][0].at(member));
  CHECK(next->get("/api/orders/1")["state"] == "unanswered");
  next->ask("/api/orders", R"({"to":"otter","order":"stop"})");
  CHECK(Json::parse(next->response->body)[0]["id"] == 2);
}

TEST_CASE_METHOD(Keeping, "a fish with any bytes for a name is valid JSON, also after a restart", "[console]") {
  station.hear({{time_s(), boat_id}, imc::RemoteSensorInfo{"a\"b\\\xFF", "fish", 1, 1, -3.14159F, 0, ""}});
  save();
  const auto next = restarted();
  const Json fish = next->get("/api/fleet")["fish"].at(0);
  CHECK(fish["tag"] == "a\"b\\\uFFFD");
  CHECK(fish["depth_m"].dump() == "3.1");
  CHECK(fish.at("sigma_m").is_null());
  CHECK(next->get("/api/trails").contains("fish/a\"b\\\uFFFD"));
}

TEST_CASE_METHOD(Keeping, "an order's number is a whole number", "[console]") {
  give_others(1);
  CHECK(get("/api/orders/1").contains("id"));
  CHECK(ask("/api/orders/1.5") == 404);
}

TEST_CASE_METHOD(Keeping, "what was kept hides nothing newer, and is not from the future", "[console]") {
  advance(1000s);
  sail(3);
  save();
  Shore next;
  SECTION("heard meanwhile") {
    next.station.hear({{next.time_s(), boat_id}, imc::EstimatedState{.lat = 1, .lon = 1}});
    next.station.restore(store.load());
    CHECK(next.get("/api/fleet")["systems"][0]["position"]["lon"] == Approx(degrees(1)));
    CHECK(next.get("/api/trails")["system/10256"].size() == 4);
    CHECK(next.station.take_changes(false).tracks.at("system/10256").size() == 1);
  }
  SECTION("with a clock that has gone back") {
    next.station.restore(store.load());
    CHECK(next.get("/api/fleet")["systems"][0]["heard"] == next.time_s());
  }
}

TEST_CASE_METHOD(Keeping, "a silent system is forgotten until it is heard again", "[console]") {
  const ViewerId page = open_page("guest");
  station.hear({{time_s(), boat_id}, imc::EntityState{}});
  sail(3);
  save();
  CHECK(remove("/api/systems/otter") == 409);
  advance(10s);
  CHECK(remove("/api/systems/otter", "guest") == 403);
  give_others(1);
  CHECK(remove("/api/systems/otter") == 200);
  station.subscribers().has_written(page);
  advance(Exchanges::patience);
  CHECK(Json::parse(updates.at(page).back())["topics"]["fleet"].at("system/10256").is_null());
  CHECK(get("/api/health").empty());
  save(GENERATE(false, true));

  const auto next = restarted();
  for (Shore* life : {static_cast<Shore*>(this), next.get()}) {
    life->set_link("");
    CHECK(life->get("/api/fleet")["systems"].size() == 1);
    life->station.hear({{life->time_s(), boat_id}, imc::EstimatedState{.lat = 1, .lon = 1}});
    CHECK(life->get("/api/fleet")["systems"][0]["name"] == "otter");
    CHECK(life->get("/api/trails")["system/10256"].size() == 1);
  }
}

TEST_CASE_METHOD(Keeping, "a damaged Console.db is set aside, and a newer one is left alone", "[console]") {
  SECTION("damaged") {
    storage::replace_file(file, Bytes(9000, 0xFF));
    CHECK(store.load().is_empty());
    CHECK_THAT(store.take_damage(), Contains("set aside as Console.db.damaged-1"));
    give_others(1);
    save();
    CHECK(restarted()->get("/api/orders").size() == 1);
  }
  SECTION("newer") {
    storage::Database{file}.execute("pragma user_version = 2");
    CHECK_THROWS_AS(store.load(), NewerFormat);
    CHECK_FALSE(std::filesystem::exists(folder / "Console.db.damaged-1"));
  }
}

TEST_CASE_METHOD(Keeping, "the Console.db of 0.2 opens whole", "[console]") {
  std::filesystem::copy(test::search_path().checkout() / "tests/stored/0.2/db/lutra-shore/Console.db", file);
  station.restore(store.load());
  CHECK(store.take_damage().empty());
  CHECK(get("/api/orders/1")["info"] == "20260601/100018_æ");
  CHECK(get("/api/aborts").at(0)["user"] == "kari");
  CHECK(get("/api/fleet")["systems"][0]["position"]["lat"] == 63.4475725);
  CHECK(get("/api/trails")["system/10256"].size() == 15);
}

TEST_CASE("a long series is thinned, and keeps its peaks", "[console]") {
  ThinnedSeries series;
  for (int second = 0; second < 100'000; ++second)
    series.add({second, second == 777 ? 9 : second == 54'321 ? -9 : std::sin(second)});
  const std::vector<Sample> samples = series.samples();
  CHECK(samples.size() <= 2 * ThinnedSeries::most_stretches);
  CHECK(samples.size() >= ThinnedSeries::most_stretches);
  CHECK(std::ranges::is_sorted(samples));
  CHECK(std::ranges::max(samples, {}, &Sample::second) == Sample{777, 9});
  CHECK(std::ranges::min(samples, {}, &Sample::second) == Sample{54'321, -9});
}

}  // namespace
}  // namespace lutra::shore
