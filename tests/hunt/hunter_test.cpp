#include <catch2/catch.hpp>

#include "imc/msg/plan_maneuver.hpp"
#include "mission/plan_templates.hpp"
#include "support/pack.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using chart::Point;
using hunt::Phase;

namespace {

constexpr chart::Box basin{{-1000, -1450}, {1100, 1900}};
constexpr chart::Box middle{{-200, -800}, {400, 200}};

chart::Points quay() { return {{-1170, 440}, {-1170, 480}, {-1170, 520}}; }
chart::Points in_middle() { return {{0, -400}, {0, -370}, {0, -340}}; }

chart::Points water_in(const chart::Box& box) {
  chart::Points places;
  for (int north = 25; north < box.span().north; north += 50) {
    for (int east = 25; east < box.span().east; east += 50) {
      const Point place = box.low + Point{1.0 * north, 1.0 * east};
      if (Pack::planner()->wet().outline().contains(place)) places.push_back(place);
    }
  }
  return places;
}

double share_listened_to(const Pack& pack, const chart::Box& box) {
  const chart::Points places = water_in(box);
  const auto is_near_a_stop = [&](Point place) {
    return std::ranges::any_of(pack.boats, [&](const Pack::Boat& boat) {
      return std::ranges::any_of(boat.stops, [&](Point stop) { return (stop - place).length() < 550; });
    });
  };
  return static_cast<double>(std::ranges::count_if(places, is_near_a_stop)) / static_cast<double>(places.size());
}

double angle_deg(Pack& pack, int first, int second) {
  return degrees(std::abs(
      wrap_angle((pack[first].place - *pack.fish).bearing_rad() - (pack[second].place - *pack.fish).bearing_rad())));
}

Pack in_formation(Point fish, const imc::Hunt& order = Pack::order_for(middle)) {
  Pack pack{order, in_middle()};
  pack.fish = fish;
  REQUIRE(pack.run_until(2500, [&] { return pack.all_are(Phase::formation); }));
  pack.run(300);
  return pack;
}

}  // namespace

TEST_CASE("a search listens to all the water, in strips of equal size, and stays in what is safe") {
  REQUIRE(water_in(basin).size() * 50 * 50 > 6e6);
  Pack pack{Pack::order_for(basin), quay()};
  REQUIRE(pack.run_until(4000, [&] { return pack[1].hunter.state().round == 1; }));
  CHECK(share_listened_to(pack, basin) > 0.93);
  CHECK(pack.least_room_m > routing::RouteRules{}.limits.margin_m);
  std::vector<double> middles_m;
  for (const Pack::Boat& boat : pack.boats) {
    CHECK(boat.sailed_m == Approx(pack[1].sailed_m).epsilon(0.2));
    std::vector<double> easts_m;
    for (const Point stop : boat.stops) easts_m.push_back(stop.east);
    std::ranges::sort(easts_m);
    middles_m.push_back(easts_m.at(easts_m.size() / 2));
  }
  CHECK(middles_m[0] < -200);
  CHECK(middles_m[1] == Approx(300).margin(400));
  CHECK(middles_m[2] > 850);
}

TEST_CASE("the water of a boat that dies is searched by the others") {
  Pack pack{Pack::order_for(basin), quay()};
  pack.run(100);
  const int dead = GENERATE(1, 3);
  pack[dead].is_dead = true;
  REQUIRE(pack.run_until(6000, [&] { return pack[2].hunter.state().round == 1; }));
  CHECK(share_listened_to(pack, basin) > 0.93);
}

TEST_CASE("a search in vain is repeated, and wider only if the order says so") {
  imc::Hunt order = Pack::order_for(middle);
  order.widen = GENERATE(0.0F, 400.0F);
  Pack pack{order, in_middle()};
  pack.fish = Point{0, -1750};
  const bool is_found = pack.run_until(6000, [&] { return pack.all_are(Phase::formation); });
  CHECK(is_found == (order.widen > 0));
  if (!is_found) CHECK(pack[1].hunter.state().round > 3);
}

TEST_CASE("a fish in the sound behind an island is found in a later round") {
  Pack pack{Pack::order_for(basin), quay()};
  pack.fish = Point{1090, -50};
  CHECK(pack.run_until(5000, [&] { return !pack.all_are(Phase::transit) && pack[2].phase() == Phase::contact; }));
}

TEST_CASE("in transit the boat that is ahead waits for the last") {
  Pack pack{Pack::order_for({{300, -800}, {600, 200}}), {{-900, -100}, {-1170, 440}}};
  const auto lead_m = [&] { return pack[1].place.north - pack[2].place.north; };
  REQUIRE(lead_m() > 250);
  pack.run_until(2000, [&] { return !pack.all_are(Phase::transit); });
  CHECK(pack.now_s > 500);
  CHECK(lead_m() < 130);
}

TEST_CASE("the boats stand evenly round a swimming fish, and are quiet for its pings") {
  Pack pack = in_formation({300, -600});
  pack.fish_mps = {-0.2, 0.35};
  pack.pings = 0;
  for (Pack::Boat& boat : pack.boats) boat.pings_heard = 0;
  pack.run(900);
  for (int id = 1; id <= 3; ++id) {
    CHECK((pack[id].place - *pack.fish).length() == Approx(60).margin(25));
    CHECK(angle_deg(pack, id, id % 3 + 1) == Approx(120).margin(35));
    CHECK(pack[id].pings_heard >= 0.95 * pack.pings);
  }
}

TEST_CASE("a fish close to the shore is followed from safe water") {
  Pack pack = in_formation({690, -300}, Pack::order_for({{0, -800}, {800, 200}}));
  REQUIRE(Pack::planner()->deep().outline().clearance_m(*pack.fish) < 25);
  CHECK(pack.least_room_m > routing::RouteRules{}.limits.margin_m);
  for (int id = 1; id <= 3; ++id) {
    CHECK((pack[id].place - *pack.fish).length() < 200);
    CHECK(angle_deg(pack, id, id % 3 + 1) > 35);
  }
}

TEST_CASE("whichever boat dies, the two others go round the fish") {
  Pack pack = in_formation({300, -600});
  const int dead = GENERATE(1, 2, 3);
  const int first = dead % 3 + 1;
  pack[dead].is_dead = true;
  pack.run(100);
  const double before_rad = (pack[first].place - *pack.fish).bearing_rad();
  pack.run(120);
  CHECK(pack.all_are(Phase::formation));
  CHECK(wrap_angle((pack[first].place - *pack.fish).bearing_rad() - before_rad) > 1);
  pack.run(130);
  CHECK(angle_deg(pack, first, first % 3 + 1) == Approx(90).margin(25));
}

TEST_CASE("without a link each boat stays with the fish on its own side") {
  Pack pack = in_formation({300, -600});
  pack.is_linked = false;
  const auto are_near = [&] {
    return std::ranges::any_of(std::array{1, 2, 3},
                               [&](int id) { return (pack[id].place - pack[id % 3 + 1].place).length() < 50; });
  };
  CHECK(!pack.run_until(1500, are_near));
  CHECK(pack.all_are(Phase::contact));
  pack.is_linked = true;
  CHECK(pack.run_until(60, [&] { return pack.all_are(Phase::formation); }));
}

TEST_CASE("boats that lose their links while they close in on a fish keep apart") {
  Pack pack{Pack::order_for(middle), {{0, -500}, {90, -400}, {0, -300}}};
  pack.fish = Point{300, -400};
  REQUIRE(pack.run_until(300, [&] { return pack.all_are(Phase::contact); }));
  pack.run(5);
  pack.is_linked = false;
  pack.run(35);
  double least_m = HUGE_VAL;
  pack.run_until(1500, [&] {
    for (const int id : {1, 2, 3}) least_m = std::min(least_m, (pack[id].place - pack[id % 3 + 1].place).length());
    return false;
  });
  CHECK(least_m > 20);
}

TEST_CASE("a lost tag is looked for outward, and then in the area again") {
  Pack pack = in_formation({100, -600});
  pack.fish.reset();
  REQUIRE(pack.run_until(400, [&] { return pack.all_are(Phase::lost); }));
  CHECK(pack[1].hunter.state().tag == Pack::tag);
  SECTION("it has bolted out of the area") {
    pack.fish = Point{0, -1650};
    CHECK(pack.run_until(3500, [&] { return pack.all_are(Phase::formation); }));
  }
  SECTION("it is gone") {
    CHECK(pack.run_until(12000, [&] { return pack.all_are(Phase::search); }));
  }
}

TEST_CASE("one detection holds only the boat that made it, and another tag none") {
  Pack pack{Pack::order_for(basin), quay()};
  pack.run(600);
  for (Pack::Boat& boat : pack.boats) {
    const Instant now{from_seconds(pack.now_s)};
    boat.hunter.hear({"S256", Pack::tag}, 1, Pack::planner()->plane().to_position(pack[1].place), now);
    boat.hunter.hear({"S256", 7}, 2, Pack::planner()->plane().to_position(pack[2].place), now);
  }
  pack.run(5);
  CHECK(pack[1].phase() == Phase::contact);
  CHECK(pack[2].phase() == Phase::search);
  CHECK(pack.run_until(700, [&] { return pack.all_are(Phase::search); }));
}

TEST_CASE("when the time is up the boats go home, or wait apart") {
  imc::Hunt order = Pack::order_for(middle);
  order.duration = 600;
  const Position home = Pack::planner()->plane().to_position({-1250, 500});
  const bool goes_home = GENERATE(true, false);
  if (goes_home)
    order = {order.tags, order.area, 13, 0, 0, 0, 600, imc::Hunt::Ending::go_home, home.lat_rad, home.lon_rad};
  Pack pack{order, in_middle()};
  pack.fish = Point{0, -450};
  pack.run(1800);
  CHECK(pack.least_room_m > routing::RouteRules{}.limits.margin_m);
  for (int id = 1; id <= 3; ++id) {
    CHECK(pack[id].phase() == Phase::end);
    CHECK(pack[id].last_word.value_or(mission::Order{}).kind ==
          (goes_home ? mission::Order::Kind::done : mission::Order::Kind::carry_on));
    CHECK((pack[id].place - (goes_home ? Point{-1250, 500} : *pack.fish)).length() < 150);
    CHECK((pack[id].place - pack[id % 3 + 1].place).length() > 15);
  }
}

TEST_CASE("an order that makes no sense is refused with its cause") {
  using Change = std::function<void(imc::Hunt&)>;
  const auto [change, cause] = GENERATE(table<Change, std::string>({
      {[](imc::Hunt& order) { order.tags = "salmon"; }, "'salmon' is no tag"},
      {[](imc::Hunt& order) { order.tags = ""; }, "from 1 to 32 tags"},
      {[](imc::Hunt& order) { order.area.resize(2); }, "the area has 2 corners"},
      {[](imc::Hunt& order) { order.area[1] = imc::PolygonVertex{65, 5}; }, "corner 2 of the area"},
      {[](imc::Hunt& order) { order.area[1] = imc::PolygonVertex{1, 0.1}; }, "over 20 km across"},
      {[](imc::Hunt& order) { order.distance = 5; }, "its distance is 5, not from 30 to 300"},
      {[](imc::Hunt& order) { order.speed = NAN; }, "its speed is nan"},
  }));
  imc::Hunt order = Pack::order_for(middle);
  change(order);
  CHECK_THROWS_WITH((Pack{order, in_middle()}), Contains(cause));
}

TEST_CASE("a hunt on land, or with its home there, fails before the boat moves") {
  imc::Hunt order = Pack::order_for({{850, -100}, {900, 100}});
  std::string cause = "the area has no safe water";
  if (GENERATE(false, true)) {
    order = Pack::order_for(middle);
    order.ending = imc::Hunt::Ending::go_home;
    order.lat = 1;
    cause = "there is no safe way to its home";
  }
  Pack pack{order, {{0, -400}}};
  pack.run(10);
  CHECK(pack[1].last_word.value_or(mission::Order{}).why == cause);
  CHECK(pack[1].sailed_m == 0);
}

TEST_CASE("the template gives each boat the same hunt") {
  const auto id_of = [](const std::string& arguments, double own_lon_deg) {
    const auto plan =
        mission::generate_plan("hunt", arguments, {.own_position = Position::from_degrees(65, own_lon_deg)});
    return hunt::HuntTerms{*plan.maneuvers[0].as<imc::PlanManeuver>()->data.as<imc::Hunt>(), {}, *Pack::planner()}.id;
  };
  const std::string square = "tags=200,201;lat=65;lon=5;size=800;home=start";
  CHECK(id_of(square, 5) == id_of(square, 5.01));
  CHECK(id_of(square, 5) != id_of("tags=200,201;area=65,5,65,5.01,65.005,5", 5));
  CHECK_THROWS_WITH(id_of("tags=200;size=800", 5), Contains("give an area"));
  CHECK_THROWS_WITH(id_of("tags=200;area=65,5,65", 5), Contains("place 2 of area"));
}
