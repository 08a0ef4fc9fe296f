#include <catch2/catch.hpp>

#include "imc/msg/plan_maneuver.hpp"
#include "mission/hunt_command.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/census_sea.hpp"
#include "support/paths.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

constexpr chart::Box census_bay{{-700, -1300}, {500, 300}};
constexpr auto census_noon_s = static_cast<std::uint32_t>(CensusSea::epoch_s);

chart::Points census_starts() { return {{-300, -400}, {-300, -360}, {-300, -320}}; }

imc::Any vertex_at(chart::Point place) {
  const Position position = Pack::planner()->plane().to_position(place);
  return imc::PolygonVertex{position.lat_rad, position.lon_rad};
}

chart::Points stops_in(const hunt::CensusLedger& ledger, double from_s = 0) {
  chart::Points places;
  for (const auto& [key, stop] : ledger.stops()) {
    if (stop.began_at >= census_noon_s + from_s)
      places.push_back(Pack::planner()->plane().to_point({stop.lat, stop.lon}));
  }
  return places;
}

std::ptrdiff_t count_near(const chart::Points& places, chart::Point middle, double within_m) {
  return std::ranges::count_if(places, [&](chart::Point place) { return (place - middle).length() < within_m; });
}

imc::TagEstimate estimate_with(float sigma_m) { return {.tag = "S256-7", .lat = 1.1, .lon = 0.1, .sigma = sigma_m}; }

}  // namespace

TEST_CASE("a census locates the moving fish of an area, and all boats know of them", "[census]") {
  CensusSea sea{CensusSea::order_for(census_bay), census_starts()};
  sea.stock(5, census_bay);
  REQUIRE(sea.run(7200, [&] { return sea.located() == 5; }));
  sea.run(120);
  for (const CensusSea::Boat& boat : sea.boats) {
    for (const CensusSea::Fish& fish : sea.fish) {
      const imc::CensusFinding* finding = boat.ledger.find("S256-" + std::to_string(fish.number));
      REQUIRE(finding != nullptr);
      CHECK(finding->located_at > census_noon_s);
    }
  }
  CHECK(sea.least_room_m > Pack::planner()->rules().limits.margin_m);
}

TEST_CASE("a census is not led astray by false detections, or by tags that it is not for", "[census]") {
  imc::Census order = CensusSea::order_for(census_bay);
  CensusSea noisy{order, census_starts()};
  noisy.false_ids_each_hour = 10;
  CHECK_FALSE(noisy.run(1500, [&] { return !noisy[1].taker->target().empty(); }));
  CHECK(noisy[1].hunter.state().covered > 60);

  order.tags = "7, 8";
  CensusSea sea{order, census_starts()};
  sea.add_fish({-300, -500});
  CHECK_FALSE(sea.run(900, [&] { return !sea[1].taker->target().empty(); }));
  CHECK(sea.heard() == 1);
}

TEST_CASE("a census gives up on a tag that has fallen silent, and searches on", "[census]") {
  CensusSea sea{CensusSea::order_for(census_bay), census_starts()};
  sea.add_fish({200, -1000}, 0);
  REQUIRE(sea.run(3000, [&] { return sea[3].taker->target() == "S256-201"; }));
  REQUIRE(sea.located() == 0);
  sea.fish.clear();
  REQUIRE(sea.run(2000, [&] { return sea[3].taker->target().empty(); }));
  sea.run(30);
  for (const CensusSea::Boat& boat : sea.boats) {
    CHECK(boat.ledger.find("S256-201")->failures == 1);
    CHECK(boat.hunter.state().phase == hunt::Phase::search);
  }
}

TEST_CASE("a census listens more often at a hot spot, and returns to all water", "[census]") {
  const chart::Point west{-100, -1100};
  const chart::Point east{-100, 100};
  const auto [hot, cold] = GENERATE_COPY(std::pair{west, east}, std::pair{east, west});
  imc::Census order = CensusSea::order_for(census_bay);
  order.hot_spots = {vertex_at(hot)};
  order.shore = 1;
  order.fade = 1800;
  // With a short range, no stop hears both places.
  CensusSea sea{order, {{-100, -500}}, 1, {.hearing_range_m = 200}};
  sea.run(14400);
  const chart::Points late = stops_in(sea[1].ledger, 5400);
  CHECK(count_near(late, hot, 300) >= 2 * count_near(late, cold, 300));
  CHECK(count_near(late, cold, 300) > 0);
}

TEST_CASE("a census listens nearer to the shore when shores weigh more", "[census]") {
  const auto mean_offing_m = [](float shore) {
    imc::Census order = CensusSea::order_for({{-1400, -1300}, {300, 300}});
    order.shore = shore;
    CensusSea sea{order, {{-300, -400}}, 1, {.hearing_range_m = 200}};
    sea.run(5000);
    double sum_m = 0;
    for (const chart::Point stop : stops_in(sea[1].ledger)) sum_m += Pack::planner()->wet().outline().clearance_m(stop);
    return sum_m / static_cast<double>(sea[1].ledger.stops().size());
  };
  CHECK(mean_offing_m(10) < 0.6 * mean_offing_m(1));
}

TEST_CASE("boats of a census that lose the radio keep apart, and later share what each has done", "[census]") {
  CensusSea sea{CensusSea::order_for(census_bay), census_starts()};
  sea.add_fish({0, -600}, 0.2);
  REQUIRE(sea.run(2000, [&] { return !sea[1].taker->target().empty() && !sea[3].taker->target().empty(); }));
  sea.is_linked = false;
  const auto two_are_close = [&] {
    return std::min({(sea[1].place - sea[2].place).length(), (sea[1].place - sea[3].place).length(),
                     (sea[2].place - sea[3].place).length()}) < 30;
  };
  CHECK_FALSE(sea.run(1800, two_are_close));
  const hunt::CensusLedger apart = sea[3].ledger;
  CHECK(stops_in(apart, sea.now_s - 1700).size() >= 3);
  sea.is_linked = true;
  sea.run(400);
  for (const auto& [key, stop] : apart.stops()) CHECK(sea[1].ledger.stops().contains(key));
}

TEST_CASE("boats that lose each other draw borders that leave no water to both", "[census]") {
  const hunt::HuntTerms terms{CensusSea::order_for(census_bay), {}, *Pack::planner()};
  const chart::Points places{{0, 0}, {-100, 180}, {120, 150}};
  std::vector<hunt::Borders> borders(places.size());
  const auto follow = [&](std::size_t own, int from_s, int to_s) {
    hunt::Team team{static_cast<imc::SystemId>(own + 1)};
    for (std::size_t other = 0; other < places.size(); ++other) {
      // Each has the others' places a few seconds out of date.
      const chart::Point place = places[other] + chart::Point::polar(9, 2.0 * static_cast<double>(own + other));
      if (other != own)
        team.hear({.id = static_cast<imc::SystemId>(other + 1), .phase = hunt::Phase::search, .place = place});
    }
    for (int time_s = from_s; time_s < to_s; ++time_s)
      borders[own].follow({*Pack::planner(), terms, team, places[own], Instant{from_seconds(time_s)}});
  };
  for (std::size_t own = 0; own < places.size(); ++own) {
    follow(own, 0, 20);
    CHECK(borders[own].allow(places[(own + 1) % 3]));
    follow(own, 20, 4000);
    CHECK(borders[own].allow(places[own]));
    CHECK_FALSE(borders[own].allow(places[own], {places[(own + 1) % 3]}));
  }
  std::map<std::ptrdiff_t, int> places_by_owners;
  for (int north_m = -1500; north_m <= 1500; north_m += 25) {
    for (int east_m = -1500; east_m <= 1500; east_m += 25) {
      const chart::Point place{1.0 * north_m, 1.0 * east_m};
      ++places_by_owners[std::ranges::count_if(borders, [&](const auto& each) { return each.allow(place); })];
    }
  }
  CHECK(places_by_owners.rbegin()->first == 1);
  CHECK(places_by_owners[1] > 2 * places_by_owners[0]);
}

TEST_CASE("one or two boats of a census circle a tag to locate it", "[census]") {
  chart::Points starts = census_starts();
  starts.resize(GENERATE(1, 2));
  CensusSea sea{CensusSea::order_for(census_bay), starts};
  // A lone boat cannot tell a fish's swimming from its tag's clock.
  sea.add_fish({0, -600}, starts.size() == 1 ? 0 : 0.4);
  const auto is_settled = [&] {
    const imc::CensusFinding* finding = sea[1].ledger.find("S256-201");
    return finding != nullptr && hunt::is_settled(*finding, census_noon_s);
  };
  CHECK(sea.run(5400, is_settled));
  CHECK(sea.located() == 1);
}

TEST_CASE("a census goes on when a boat is lost", "[census]") {
  CensusSea sea{CensusSea::order_for(census_bay), census_starts()};
  sea.add_fish({200, -1000}, 0.05);
  sea.run(60);
  sea[1].is_dead = true;
  CHECK(sea.run(5400, [&] { return sea.located() == 1 && sea[2].hunter.state().covered > 80; }));
}

TEST_CASE("six boats of a census work as two squads", "[census]") {
  chart::Points starts;
  for (int boat = 0; boat < 6; ++boat) starts.push_back({-300, -600.0 + 40 * boat});
  CensusSea sea{CensusSea::order_for(census_bay), starts};
  sea.stock(6, census_bay);
  CHECK(sea.run(3600, [&] {
    return !sea[1].taker->target().empty() && !sea[6].taker->target().empty() &&
           sea[1].taker->target() != sea[6].taker->target();
  }));
}

TEST_CASE("a census is done with a tag after two sharp pings, until its fix has faded", "[census]") {
  const double noon_s = census_noon_s;
  imc::CensusFinding finding = hunt::with_estimate({}, estimate_with(20), noon_s, noon_s);
  CHECK(finding.heard_at == noon_s);
  CHECK(finding.located_at == 0);
  finding = hunt::with_estimate(finding, estimate_with(3), noon_s + 60, noon_s);
  finding = hunt::with_estimate(finding, estimate_with(2), noon_s + 60.7, noon_s);
  CHECK(finding.located_at == noon_s + 60);
  CHECK_FALSE(hunt::is_settled(finding, noon_s));
  const imc::CensusFinding vague = hunt::with_estimate({}, estimate_with(17), noon_s, noon_s);
  CHECK_FALSE(hunt::is_settled(hunt::with_estimate(vague, estimate_with(2), noon_s + 60, noon_s), noon_s));
  finding = hunt::with_estimate(finding, estimate_with(4), noon_s + 120, noon_s);
  finding = hunt::with_estimate(finding, estimate_with(15), noon_s + 180, noon_s);
  CHECK(hunt::is_settled(finding, noon_s));
  CHECK(finding.sigma == 4);
  CHECK_FALSE(hunt::is_settled(finding, noon_s + 121));

  finding = hunt::with_failure({}, noon_s, noon_s);
  CHECK(hunt::is_given_up(finding, noon_s + 1799));
  CHECK_FALSE(hunt::is_given_up(finding, noon_s + 1801));
  CHECK(hunt::is_given_up(hunt::with_failure(finding, noon_s + 2000, noon_s), noon_s + 5500));
}

TEST_CASE("a census's ledger ends the same in any order, and takes no record from the future", "[census]") {
  const imc::CensusFinding heard{.tag = "S256-7", .heard_at = census_noon_s + 90, .heard_sigma = 80};
  const imc::CensusFinding located = hunt::with_estimate({}, estimate_with(3), census_noon_s, 0);
  const imc::CensusStop stop{1, census_noon_s, 94, 1.1F, 0.1F, 430, 94};
  imc::CensusStop longer = stop;
  longer.lasted = 188;
  std::vector<imc::Any> records{heard, stop, located, longer};
  if (GENERATE(false, true)) std::ranges::reverse(records);
  hunt::CensusLedger ledger;
  for (const imc::Any& record : records) ledger.merge(record, census_noon_s + 200);
  for (const imc::Any& record : records) CHECK_FALSE(ledger.merge(record, census_noon_s + 200));
  CHECK(ledger.find("S256-7")->heard_sigma == 80);
  CHECK(ledger.find("S256-7")->sigma == 3);
  CHECK(ledger.stops().begin()->second.lasted == 188);
  CHECK_FALSE(ledger.merge(imc::CensusFinding{.tag = "S256-8", .heard_at = census_noon_s + 999}, census_noon_s));
  CHECK_FALSE(ledger.merge(imc::CensusFinding{.tag = "<b>"}, census_noon_s));
  CHECK_FALSE(ledger.merge(imc::CensusStop{.lat = NAN, .range = 1, .interval = 1}, census_noon_s));
}

TEST_CASE("a stored census opens, and damage costs only the records that it hits", "[census]") {
  const auto sample = search_path().checkout() / "tests/stored/0.5/db/ntnu-otter-01/Census.lsf";
  const std::vector<imc::Any> records = hunt::read_census_file(sample);
  hunt::CensusLedger ledger;
  for (const imc::Any& record : records) CHECK(ledger.merge(record, HUGE_VAL));
  CHECK(ledger.findings().size() == 19);
  CHECK(ledger.stops().size() == 146);

  const storage::ScratchFolder folder;
  hunt::write_census_file(folder / "Census.lsf", records);
  std::filesystem::resize_file(folder / "Census.lsf", std::filesystem::file_size(sample) - 5);
  CHECK(hunt::read_census_file(folder / "Census.lsf").size() == records.size() - 1);
  CHECK(hunt::read_census_file(folder / "missing").empty());
}

TEST_CASE("a census takes any tag, the sheet's, or a list", "[census]") {
  const study::TagSheet sheet{{{.tag = {"S256", 7}}, {.tag = {"R64K", 8}}}};
  CHECK(hunt::CensusTags{"ANY"}.has({"S256", 9}, sheet));
  CHECK(hunt::CensusTags{"sheet"}.has({"R64K", 8}, sheet));
  CHECK_FALSE(hunt::CensusTags{"sheet"}.has({"S256", 8}, sheet));
  CHECK_FALSE(hunt::CensusTags{"8"}.has({"S256", 8}, sheet));
  CHECK(hunt::CensusTags{"8"}.has({"S256", 8}, {}));
  CHECK(hunt::CensusTags{"9, 8;9"}.text() == "8,9");
  CHECK_THROWS_WITH(hunt::CensusTags{"any,7"}, Contains("stands alone"));
  CHECK_THROWS_WITH(hunt::CensusTags{"salmon"}, Contains("salmon"));
}

TEST_CASE("a few very slow tags in the sheet do not slow a whole census", "[census]") {
  const study::TagSheet sheet{{{.tag = {"S256", 1}, .longest_interval_s = 60},
                               {.tag = {"S256", 2}, .longest_interval_s = 60},
                               {.tag = {"S256", 3}, .longest_interval_s = 120},
                               {.tag = {"R64K", 4}, .longest_interval_s = 560}}};
  const auto interval_s = [&](const std::string& tags) {
    const imc::Census order{.tags = tags, .area = CensusSea::order_for(census_bay).area};
    return hunt::HuntTerms{order, {.sheet = &sheet}, *Pack::planner()}.interval_s;
  };
  CHECK(interval_s("any") == 120);
  CHECK(interval_s("sheet") == 120);
  CHECK(interval_s("1, 2") == 60);
  CHECK(interval_s("4") == 560);
}

TEST_CASE("a census that cannot be taken is refused with the cause", "[census]") {
  const auto check = [](const std::string& arguments) {
    const imc::PlanSpecification plan = mission::generate_plan("census", "lat=65;lon=5;" + arguments, {});
    const imc::Any& order = plan.maneuvers[0].as<imc::PlanManeuver>()->data;
    const hunt::CensusTerms terms{*order.as<imc::Census>(), {}, Pack::planner()->plane()};
    return hunt::HuntTerms{order, {}, *Pack::planner()}.id;
  };
  CHECK(check("size=900") == check("size=900;tags=Any;hot_spots=65,5;shore=2;fade=3600"));
  CHECK_THROWS_WITH(check("tags=sheet"), Contains("no tag sheet"));
  CHECK_THROWS_WITH(check("area=65,5,65.2,5,65,5.1"), "the area is over 20 km across");
  CHECK_THROWS_WITH(check("area=5,65,5.1,65,5,65.1"), Contains("far off the chart, at latitude 5.00 and longitude 65"));
  CHECK_THROWS_WITH(check("hot_spots=65,5,5,65"), "hot spot 2 is over 1 km outside the area");
  CHECK_THROWS_WITH(check("widen=100"), "a census takes no 'widen'");
  CHECK_THROWS_WITH(mission::hunt_control_of("census", "change;distance=60", {}),
                    Contains("nothing that a census can change"));
}
