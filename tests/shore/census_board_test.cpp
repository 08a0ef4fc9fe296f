#include "hunt/order.hpp"
#include "shore/station_store.hpp"
#include "support/shore.hpp"

namespace lutra::shore {
namespace {

struct CountingShore : Shore {
  // The boat is in a census of three tags. It has located one, heard another, and made a stop.
  CountingShore() {
    REQUIRE(
        ask("/api/orders", R"({"to":"otter","order":"census","tags":[7,8,9],"hot_spots":[{"lat":65.002,"lon":5.002}],
        "area":[{"lat":65,"lon":5},{"lat":65.01,"lon":5},{"lat":65,"lon":5.01}]})") == 202);
    order = hunt::fleet_order(all<imc::HuntControl>().at(0).values, time_s());
    order.flags |= imc::HuntOrder::Flags::takes_part;
    report(order);
    advance(200s);
    const auto then_s = static_cast<std::uint32_t>(time_s() - 100);
    report(
        imc::CensusFinding{.tag = "S256-7", .heard_at = then_s, .located_at = then_s, .lat = radians(65), .sigma = 3});
    report(imc::CensusFinding{.tag = "S256-8", .heard_at = then_s, .heard_sigma = 90, .given_up_at = then_s});
    report(imc::CensusFinding{.tag = "S256-9", .heard_at = then_s - 3600});
    report(imc::CensusFinding{.tag = "S256-10", .heard_at = then_s});
    report(imc::CensusStop{boat_id, then_s, 94, 1.13F, 0.09F, 400, 94});
  }

  void report(imc::Any body) { station.hear({{time_s(), boat_id}, std::move(body)}); }

  imc::HuntOrder order;
};

TEST_CASE_METHOD(CountingShore, "the station shows who a census has located, heard and not found", "[census]") {
  CHECK(get("/api/fleet")["hunts"][0]["kind"] == "census");
  const Json census = get("/api/census");
  CHECK(census["hot_spots"].size() == 1);
  CHECK(census["not_found"] == 1);
  const Json& findings = census["findings"];
  REQUIRE(findings.size() == 3);
  CHECK(findings[0]["state"] == "located");
  CHECK(findings[0]["lat"] == 65);
  CHECK(findings[1]["state"] == "heard");
  CHECK(findings[1].contains("given_up"));
  CHECK(findings[2] == Json{{"tag", "9"}, {"state", "not found"}});
  CHECK(get("/api/census/stops").size() == 1);

  // The same census, started anew.
  order.began_at = time_s();
  report(order);
  CHECK(get("/api/census")["not_found"] == 3);
  CHECK(get("/api/census/stops").empty());
}

TEST_CASE_METHOD(CountingShore, "a census's results outlast a restart of the station", "[census]") {
  StationStore{folder / "Console.db"}.save(station.take_changes(false));
  CHECK(station.take_changes(false).census.empty());
  Shore restarted;
  CHECK(restarted.get("/api/census").is_null());
  restarted.station.restore(StationStore{folder / "Console.db"}.load());
  CHECK(restarted.get("/api/census") == get("/api/census"));
  CHECK(restarted.get("/api/census/stops") == get("/api/census/stops"));
}

TEST_CASE_METHOD(CountingShore, "the station changes a census, but not with a hunt's members", "[census]") {
  CHECK(ask("/api/orders", R"({"to":"otter","order":"change-hunt","distance_m":60})") == 400);
  REQUIRE(ask("/api/orders", R"({"to":"otter","order":"change-hunt","hot_spots":[],"fade_s":7200})") == 202);
  const imc::HuntControl change = all<imc::HuntControl>().back();
  report(hunt::changed(order, change.values, change.parts, time_s()));
  CHECK(get("/api/census")["hot_spots"].empty());
  CHECK(get("/api/census")["fade_s"] == 7200);
  CHECK(get("/api/census")["findings"].size() == 3);
}

}  // namespace
}  // namespace lutra::shore
