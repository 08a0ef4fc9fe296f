#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "hunt/hunt_terms.hpp"
#include "hunt/membership.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"

using namespace lutra;
using Catch::Contains;
using Op = imc::HuntControl::Op;
using Parts = imc::HuntControl::Parts;

namespace {

constexpr double noon_s = 1.78e9;

imc::Hunt hunt_for(const std::string& tags, std::uint32_t duration_s = 0) {
  return {.tags = tags,
          .area = {imc::PolygonVertex{1.1, 0.1}, imc::PolygonVertex{1.1001, 0.1}, imc::PolygonVertex{1.1, 0.1002}},
          .duration = duration_s};
}

// Its times count from noon.
struct Boat {
  void start(const imc::Any& hunt, double time_s, const std::optional<imc::HuntOrder>& ordered = {}) {
    membership.part = membership.part_for(hunt, ordered, false, {1.1, 0.1}, noon_s + time_s);
  }

  void obey(const imc::HuntControl& request, double time_s, double late_s = 0) {
    const imc::HuntOrder next = membership.order_for(request, noon_s + time_s, noon_s + time_s + late_s);
    if (request.op != Op::change) return start(hunt::maneuver_of(next, noon_s + time_s), time_s + late_s, next);
    membership.part->order = next;
  }

  void change(const imc::Hunt& values, std::uint8_t parts, double time_s) {
    obey({.op = Op::change, .values = values, .parts = parts}, time_s);
  }

  bool hear(const Boat& other, double time_s) {
    membership.note(other.id, other.order(), noon_s + time_s);
    const auto newer = membership.learn(other.order(), noon_s + time_s);
    if (newer) membership.part->order = *newer;
    return newer.has_value();
  }

  const imc::HuntOrder& order() const { return membership.part.value().order; }
  imc::Hunt terms() const { return hunt::terms_of(order()); }
  double ends_s() const { return order().ends_at - noon_s; }

  imc::SystemId id = 0;
  hunt::Membership membership;
};

}  // namespace

TEST_CASE("a hunt's order has one end for boats that get it late, or from a wrong clock") {
  const imc::HuntControl start{.op = Op::start, .values = hunt_for("200", 600)};
  Boat first{1};
  Boat second{2};
  first.obey(start, 0, 0.1);
  second.obey(start, 0, 25);
  CHECK(first.ends_s() == 600);
  CHECK(second.ends_s() == 600);

  first.obey(start, -86400, 86400);
  second.obey(start, -86400, 86403);
  first.hear(second, 5);
  second.hear(first, 5);
  CHECK(first.ends_s() == 603);
  CHECK(second.ends_s() == 603);
}

TEST_CASE("a hunt's order leaves a boat its own duration and home, within the fleet's end") {
  imc::Hunt own = hunt_for("200", 600);
  own.ending = imc::Hunt::Ending::go_home;
  own.lat = 1.2;
  Boat first{1};
  Boat second{2};
  first.start(hunt_for("200", 600), 0);
  second.start(own, 100);
  second.hear(first, 101);
  first.hear(second, 101);
  first.change({.tags = "201"}, Parts::tags, 150);
  second.hear(first, 151);
  CHECK(second.terms().tags == "201");
  CHECK(first.ends_s() == 600);
  CHECK(second.ends_s() == 700);

  first.change({.duration = 800}, Parts::duration, 200);
  own.tags = "201";
  own.duration = GENERATE(0, 100, 5000);
  second.start(own, 300);
  second.hear(first, 301);
  first.hear(second, 301);
  CHECK(first.ends_s() == 1000);
  CHECK(second.ends_s() == (own.duration == 100 ? 400 : 1000));
  CHECK(second.terms().lat == 1.2);
}

TEST_CASE("a hunt's order reaches a boat that began unheard, but not one that is given the old hunt later") {
  Boat first{1};
  Boat second{2};
  first.start(hunt_for("200"), 0);
  first.change({.tags = "201"}, Parts::tags, 100);
  first.change({.tags = "202"}, Parts::tags, 200);
  const double began_s = GENERATE(50, 150);
  second.start(hunt_for("200"), began_s);
  first.hear(second, 300);
  second.hear(first, 300);
  CHECK(first.terms().tags == "202");
  CHECK(second.terms().tags == (began_s < 100 ? "202" : "200"));
}

TEST_CASE("a hunt's order is not taken from another hunt, or from one that is over") {
  Boat first{1};
  Boat second{2};
  const bool is_over = GENERATE(false, true);
  first.obey({.op = Op::start, .values = hunt_for(is_over ? "200" : "7", is_over ? 100 : 900)}, 0);
  second.start(hunt_for("200"), is_over ? 200 : 0);
  CHECK_FALSE(second.hear(first, 201));
  CHECK_FALSE(first.hear(second, 201));
}

TEST_CASE("the copies of a hunt's order agree in the end, whoever changed what and heard whom") {
  Random random{static_cast<std::uint64_t>(GENERATE(range(1, 101)))};
  std::vector<Boat> boats{{1}, {2}, {3}, {4}};
  const auto any = [&]() -> Boat& { return boats[static_cast<std::size_t>(random.uniform(0, 4))]; };
  for (Boat& boat : boats) boat.start(hunt_for("200"), random.uniform(0, 10));
  std::string last_tags = "200";
  double last_end_s = -noon_s;
  for (int time_s = 20; time_s < 60; ++time_s) {
    const double dice = random.uniform(0, 1);
    Boat& boat = any();
    if (dice < 0.1) {
      boat.change({.tags = last_tags = std::to_string(time_s)}, Parts::tags, time_s);
    } else if (dice < 0.2) {
      boat.change({.duration = 1000}, Parts::duration, time_s);
      last_end_s = time_s + 1000;
    } else {
      boat.hear(any(), time_s);
    }
  }
  for (int round = 0; round < 3; ++round) {
    for (Boat& boat : boats) {
      for (const Boat& other : boats) {
        const bool had_news = boat.hear(other, 60);
        if (round == 2) CHECK_FALSE(had_news);
      }
    }
  }
  for (const Boat& boat : boats) {
    CHECK(boat.terms().tags == last_tags);
    CHECK(boat.ends_s() == last_end_s);
  }
}

TEST_CASE("a hunt's order is joined as it is now, and what cannot be done is refused") {
  Boat first{1};
  Boat second{2};
  CHECK_THROWS_WITH(second.obey({.op = Op::join}, 0), "it has heard of no hunt");
  CHECK_THROWS_WITH(second.change({.tags = "7"}, Parts::tags, 0), "it is not in a hunt");
  CHECK_THROWS_WITH(second.obey({.op = Op::start}, 0), "the request is not whole");
  CHECK_THROWS_WITH(second.obey({.op = Op::join, .order = imc::HuntOrder{}}, 0), "the request is not whole");
  first.obey({.op = Op::start, .values = hunt_for("200", 600)}, 0);
  CHECK_THROWS_WITH(first.change({.tags = "salmon"}, Parts::tags, 5), Contains("salmon"));
  first.change({.tags = "201"}, Parts::tags, 10);
  second.hear(first, 20);
  second.obey({.op = Op::join}, 30);
  CHECK(second.terms().tags == "201");
  CHECK(second.ends_s() == 600);
  CHECK_THROWS_WITH(second.obey({.op = Op::join}, 601), "the hunt's time is up");
}

TEST_CASE("a stored hunt is read whole, and a damaged one is set aside") {
  const storage::ScratchFolder folder;
  const auto file = folder / "Hunt.lsf";
  CHECK_FALSE(hunt::read_part(file));
  std::filesystem::copy(test::search_path().checkout() / "tests/stored/0.3/db/ntnu-otter-01/Hunt.lsf", file);
  const hunt::Participation part = hunt::read_part(file).value();
  CHECK(hunt::describe(part.order) == "tags 201, S256-200 in an area of 4 corners, until 11:00:30 UTC");
  CHECK(hunt::common_terms(part.begun_as).tags == "200");

  std::filesystem::resize_file(file, std::filesystem::file_size(file) - 1);
  CHECK_THROWS_WITH(hunt::read_part(file), Contains("Hunt.lsf.damaged-1"));
  CHECK_FALSE(hunt::read_part(file));
}
