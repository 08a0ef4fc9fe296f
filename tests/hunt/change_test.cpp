#include <catch2/catch.hpp>

#include "support/pack.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using chart::Point;
using hunt::Phase;

namespace {

constexpr chart::Box west{{-1000, -1450}, {500, 200}};
constexpr chart::Box southern_basin{{-1000, -1450}, {500, 1900}};
constexpr chart::Box first_area{{-200, -800}, {400, 200}};

chart::Points in_first_area() { return {{0, -400}, {0, -370}, {0, -340}}; }

void change(Pack& pack, const imc::Hunt& order) {
  for (Pack::Boat& boat : pack.boats) {
    boat.hunter.validate_change(order);
    boat.hunter.change(order);
  }
}

imc::Hunt for_tags(const std::string& tags, const chart::Box& box = first_area) {
  imc::Hunt order = Pack::order_for(box);
  order.tags = tags;
  return order;
}

int covered_percent(Pack& pack) { return pack[1].hunter.state().covered; }

}  // namespace

TEST_CASE("a hunt whose area grows keeps what it has searched, and turns to the new water") {
  Pack pack{Pack::order_for(west), {{0, -400}}};
  REQUIRE(pack.run_until(4000, [&] { return covered_percent(pack) >= 80; }));
  change(pack, Pack::order_for(southern_basin));
  CHECK(covered_percent(pack) == Approx(45).margin(10));
  pack[1].stops.clear();
  pack.run(2500);
  const auto in_new_water = std::ranges::count_if(pack[1].stops, [](Point stop) { return stop.east > 0; });
  CHECK(in_new_water >= 4);
  CHECK(std::ssize(pack[1].stops) - in_new_water <= 2);
}

TEST_CASE("a hunt for other tags keeps its effort, but short stops count for less with a slower tag") {
  Pack pack{Pack::order_for(west), {{0, -400}}};
  REQUIRE(pack.run_until(4000, [&] { return covered_percent(pack) >= 60; }));
  const int before = covered_percent(pack);
  imc::Hunt order = for_tags("7", west);
  change(pack, order);
  CHECK(covered_percent(pack) == before);
  order.interval = 90;
  change(pack, order);
  CHECK(covered_percent(pack) > 5);
  CHECK(covered_percent(pack) < before / 2);
}

TEST_CASE("a hunt stays with its fish through a change, unless that tag is dropped") {
  Pack pack{Pack::order_for(first_area), in_first_area()};
  pack.fish = Point{100, -600};
  REQUIRE(pack.run_until(2500, [&] { return pack.all_are(Phase::formation); }));
  pack.run(100);
  change(pack, for_tags("7, 200", {{-900, 1000}, {-300, 1600}}));
  CHECK_FALSE(pack.run_until(300, [&] { return !pack.all_are(Phase::formation); }));
  change(pack, for_tags("7", {{-900, 1000}, {-300, 1600}}));
  pack.run(1);
  CHECK(pack.all_are(Phase::search));
  pack.run(1500);
  for (const Pack::Boat& boat : pack.boats) CHECK(boat.place.east > 1000);
  CHECK(pack.least_room_m > routing::RouteRules{}.limits.margin_m);
}

TEST_CASE("a tag that is added to a hunt is sought where it was heard before") {
  Pack pack{for_tags("7", southern_basin), {{0, -400}}};
  pack.fish = Point{0, -450};
  REQUIRE(pack.run_until(200, [&] { return pack[1].pings_heard > 0; }));
  const bool is_long_ago = GENERATE(false, true);
  if (is_long_ago) {
    pack.fish.reset();
    pack.run(600);
  }
  change(pack, for_tags("7, 200", southern_basin));
  pack.run(1);
  CHECK(pack[1].phase() == (is_long_ago ? Phase::lost : Phase::contact));
  CHECK(pack[1].hunter.target() == "S256-200");
}

TEST_CASE("a change of a hunt that cannot be sailed is refused by its cause") {
  Pack pack{Pack::order_for(first_area), {{0, -400}}};
  pack.run(10);
  const hunt::Hunter& hunter = pack[1].hunter;
  imc::Hunt order = Pack::order_for(first_area);
  order.interval = 900;
  CHECK_THROWS_WITH(hunter.validate_change(order), Contains("its interval is 900"));
  CHECK_THROWS_WITH(hunter.validate_change(Pack::order_for({{850, -100}, {900, 100}})), Contains("no safe water"));
  order = Pack::order_for(first_area);
  order.ending = imc::Hunt::Ending::go_home;
  order.lat = 1;
  CHECK_THROWS_WITH(hunter.validate_change(order), Contains("no safe way to its home"));
}

TEST_CASE("a hunt that has ended goes on when it is given more time") {
  imc::Hunt order = Pack::order_for(first_area);
  order.duration = 100;
  Pack pack{order, {{0, -400}}};
  pack.run(400);
  REQUIRE(pack.all_are(Phase::end));
  pack[1].hunter.set_end(Instant{2000s});
  pack.fish = Point{300, 100};
  CHECK(pack.run_until(1500, [&] { return pack.all_are(Phase::contact); }));
  CHECK(pack.run_until(2000, [&] { return pack.all_are(Phase::end); }));
  CHECK(pack.now_s == 2000);
}

TEST_CASE("boats that cannot hear each other end a hunt at berths of their own, also at a quay") {
  const Point home = GENERATE(Point{-600, -400}, Point{-1290, 500});
  imc::Hunt order = Pack::order_for(first_area);
  order.duration = 60;
  order.ending = imc::Hunt::Ending::own_home;
  Pack pack{order, in_first_area()};
  pack.is_linked = false;
  for (Pack::Boat& boat : pack.boats)
    boat.hunter.set_own_home(Pack::planner()->plane().to_position(home), {boat.id - 1, 3});
  pack.run(1500);
  CHECK(pack.least_room_m > routing::RouteRules{}.limits.margin_m);
  for (int id = 1; id <= 3; ++id) {
    CHECK(pack[id].last_word.value_or(mission::Order{}).kind == mission::Order::Kind::done);
    CHECK((pack[id].place - home).length() < 150);
    CHECK((pack[id].place - pack[id % 3 + 1].place).length() > 20);
  }
}
