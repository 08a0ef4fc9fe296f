#include "hunt/joint_move.hpp"

#include <catch2/catch.hpp>

#include "hunt/formation.hpp"
#include "support/pack.hpp"

using namespace lutra;
using chart::Point;

namespace {

// Three boats in a line from west to east, of which this is the middle one, and a slow tag that has just pinged.
struct BoatsInLine {
  BoatsInLine() { target.hear({context.now - 5s, context.boat}, true); }

  static imc::Hunt order() {
    imc::Hunt slow = test::Pack::order_for({{-300, -700}, {400, 300}});
    slow.interval = 90;
    return slow;
  }

  hunt::Teammate teammate(imc::SystemId id, Point place) const {
    return {.id = id, .phase = hunt::Phase::contact, .place = place, .heard_at = context.now};
  }

  hunt::HuntTerms terms{order(), {}, *test::Pack::planner()};
  hunt::Team team{2};
  hunt::HuntContext context{*test::Pack::planner(), terms, team, {-100, -200}, Instant{1000s}, {}};
  std::vector<hunt::Teammate> others{teammate(1, {-100, -260}), teammate(3, {-100, -140})};
  hunt::TargetTag target{{"S256", 200}, terms};
  hunt::PositionCloud cloud{1};
};

}  // namespace

TEST_CASE_METHOD(BoatsInLine, "boats in a line that hear a faint ping leave the line, and miss no ping", "[pursuit]") {
  cloud.note_ping(context, {target.last_ping(), {{context.boat, {2, {}, 8}}}}, {}, [](Point) { return 1.0; });
  const hunt::JointMove move = hunt::best_joint_move(context, target, cloud, others);
  REQUIRE(move.stops.size() == 3);
  const NorthEast line_m = move.stops[2] - move.stops[1];
  CHECK(std::abs(cross(line_m, move.stops[0] - move.stops[1])) / line_m.length() > 20);
  CHECK(move.sprint_s < 25);
}

TEST_CASE_METHOD(BoatsInLine, "boats that know where a far fish is sprint through its pings", "[pursuit]") {
  const Point fish{300, -200};
  cloud.start_from(context, {target.last_ping(), fish, {}, 30}, true);
  const hunt::JointMove move = hunt::best_joint_move(context, target, cloud, others);
  CHECK(move.sprint_s > 100);
  for (const Point stop : move.stops) CHECK((stop - fish).length() < 220);
}

TEST_CASE_METHOD(BoatsInLine, "the boats of a crescent keep their order from port to starboard", "[pursuit]") {
  const auto slot = [&] {
    return hunt::choose_crescent_slot(context, {0, -200}, 60, {1, 0}, {}, others).value().about({});
  };
  CHECK(slot().north == Approx(-42));
  others[0].place.east = -180;
  CHECK(slot().east == Approx(-58).margin(1));
  others[0].place.east = -260;
  others[1].place.east = -220;
  CHECK(slot().east == Approx(58).margin(1));
}
