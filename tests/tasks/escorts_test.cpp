#include "imc/msg/announce.hpp"
#include "imc/msg/comms_relay.hpp"
#include "imc/msg/follow_system.hpp"
#include "imc/msg/remote_state.hpp"
#include "imc/msg/sounded_shoal.hpp"
#include "support/charted_otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

constexpr imc::SystemId first_id = 0x2811;
constexpr imc::SystemId second_id = 0x2812;

// A system of DUNE's. The collision guard does not know of it, so the maneuver alone must keep clear.
struct Stranger {
  imc::SystemId id;
  NorthEast place_m;
  NorthEast velocity_mps;
  bool tells_motion = false;  // By RemoteState every second. Otherwise it sends an Announce every ten.
  bool is_silent = false;
};

// A charted Otter in a current, among other systems.
struct Company : ChartedOtter {
  explicit Company(std::vector<Stranger> systems, Keys keys = {})
      : ChartedOtter{std::move(keys)}, others{std::move(systems)} {
    change([](world::Conditions& sea) { sea.current_mps = {0.1, 0.2}; });
    run(1s);
  }

  void run(Duration span, const std::function<void()>& each_second = {}) {
    sail(span, [&] {
      for (Stranger& other : others) {
        other.place_m = other.place_m + other.velocity_mps;
        nearest_m = std::min(nearest_m, (true_position_m() - other.place_m).length());
        if (!other.is_silent) tell(other);
      }
      ++seconds;
      if (each_second) each_second();
    });
    UNSCOPED_INFO(log_book());
  }

  // The farthest that the boat is, during that time, from a place that is given from the first system.
  double worst_error_m(Duration span, NorthEast offset_m) {
    double worst_m = 0;
    run(span, [&] { worst_m = std::max(worst_m, (true_position_m() - others[0].place_m - offset_m).length()); });
    return worst_m;
  }

  void tell(const Stranger& other) {
    const Position place = displaced(home, other.place_m);
    const auto f = [](double value) { return static_cast<float>(value); };
    if (other.tells_motion) {
      receive(imc::RemoteState{f(place.lat_rad), f(place.lon_rad), 0, f(other.velocity_mps.length()),
                               f(other.velocity_mps.bearing_rad())},
              other.id);
    } else if (seconds % 10 == 0) {
      receive(imc::Announce{.lat = place.lat_rad, .lon = place.lon_rad}, other.id);
    }
  }

  std::vector<Stranger> others;
  double nearest_m = HUGE_VAL;
  int seconds = 0;
};

imc::FollowSystem follow(float ahead_m, float to_port_m, std::uint16_t duration_s = 0) {
  return {.system = first_id, .duration = duration_s, .speed = 2, .x = ahead_m, .y = to_port_m};
}

imc::CommsRelay relay(std::uint16_t duration_s = 0) {
  return {.speed = 1.5, .duration = duration_s, .sys_a = first_id, .sys_b = second_id, .move_threshold = 10};
}

}  // namespace

TEST_CASE("a follower keeps its place, and stops in time when the leader does") {
  const bool tells_motion = GENERATE(true, false);
  // The leader sails south, so port is east. An offset that is too small is widened.
  const auto [ahead_m, to_port_m, north_m, east_m] =
      GENERATE(table<float, float, double, double>({{-40, 0, 40, 0}, {0, 30, 0, 30}, {30, 0, -30, 0}, {0, 0, 25, 0}}));
  CAPTURE(tells_motion, ahead_m, to_port_m);
  Company otter{{{first_id, {-50, 0}, {-1, 0}, tells_motion}}};
  otter.start({follow(ahead_m, to_port_m)});
  otter.run(ahead_m > 0 ? 130s : 100s);  // Overtaking takes longer.
  // Close behind a leader that is heard seldom, the boat must hang back by up to what that sails between reports.
  const double hangs_back_m = !tells_motion && north_m == 25 ? 10 : 0;
  CHECK(otter.worst_error_m(39s, {north_m, east_m}) < 6 + hangs_back_m);
  otter.others[0].velocity_mps = {};
  otter.run(60s);
  CHECK(otter.worst_error_m(30s, {north_m, east_m}) < 12);
  CHECK(otter.nearest_m > 12);
}

TEST_CASE("a follower gets out of the way of a leader that turns back, and falls in behind again") {
  Company otter{{{first_id, {-30, -150}, {0, 1}, true}}};
  otter.start({follow(-30, 0)});
  otter.run(150s);
  otter.others[0].velocity_mps = {0, -1};
  otter.run(90s);
  CHECK(otter.worst_error_m(20s, {0, 30}) < 6);
  CHECK(otter.nearest_m > 12);
}

TEST_CASE("a follower waits while the leader is silent, and gives up after a minute") {
  Company otter{{{first_id, {-30, 0}, {-1.5, 0}, true}}};
  otter.change([](world::Conditions& sea) { sea.current_mps = {-0.4, 0}; });
  otter.start({follow(0, 0)});
  otter.run(60s);
  otter.others[0] = {first_id, otter.others[0].place_m, {}, true, true};
  otter.run(25s);
  CHECK(otter.health("Follow System") == Health::fault);
  CHECK_THAT(otter.log_book(), Contains("ntnu-otter-02 has fallen silent, so the boat waits"));
  SECTION("it is heard again") {
    otter.others[0] = {first_id, otter.others[0].place_m, {-1, 0}, true};
    otter.run(40s);
    CHECK(otter.health("Follow System") == Health::normal);
    CHECK(otter.worst_error_m(10s, {25, 0}) < 6);
  }
  SECTION("it stays silent") {
    otter.run(40s);
    CHECK_THAT(otter.log_book(), Contains("ntnu-otter-02 has not been heard for 60 s"));
    CHECK(otter.plan().plan_id == "failsafe_hold");
  }
  CHECK(otter.nearest_m > 12);
}

TEST_CASE("a follower does not wait where a silent leader drifts to") {
  Company otter{{{first_id, {-60, 0}, {-1, 0}}}};
  otter.change([](world::Conditions& sea) { sea.current_mps = {0.3, 0}; });
  otter.start({follow(-30, 0)});
  otter.run(100s);
  otter.others[0] = {first_id, otter.others[0].place_m, {0.3, 0}, false, true};
  otter.run(240s);
  CHECK(otter.others[0].place_m.north > otter.true_position_m().north);
  CHECK(otter.nearest_m > 12);
}

TEST_CASE("a follower does not follow into shallow water, and goes round it to meet the leader") {
  Company otter{{{first_id, {30, 0}, {0.8, 0}, true}}};
  otter.start({follow(-30, 0)});
  double northmost_m = 0;
  otter.run(120s, [&] { northmost_m = std::max(northmost_m, otter.true_position_m().north); });
  CHECK(northmost_m < 65);
  CHECK_THAT(otter.log_book(), Contains("its place is in unsafe water"));
  otter.run(280s);
  CHECK(otter.worst_error_m(20s, {-30, 0}) < 6);
  CHECK(otter.least_room_m() > 5);
  CHECK_THAT(otter.log_book(), !Contains("has ended"));
}

TEST_CASE("a follower keeps off a shoal that only the echo sounder knows") {
  Company otter{{{first_id, {-30, 0}, {-1, 0}, true}}};
  otter.publish(placed(imc::SoundedShoal{.radius = 10, .depth = 1}, -70, 0));
  otter.start({follow(-30, 0)});
  otter.run(170s, [&] { REQUIRE(otter.true_range_m(-70, 0) > 15); });
  CHECK_THAT(otter.log_book(), Contains("its place is in unsafe water") && !Contains("has ended"));
  CHECK(otter.worst_error_m(20s, {30, 0}) < 6);
}

TEST_CASE("a follower resumes after a failsafe, with the time that is left") {
  Company otter{{{first_id, {-30, 0}, {-1, 0}, true}}};
  otter.start({follow(-30, 0, 150)});
  otter.run(60s);
  CHECK(otter.plan().plan_progress == Approx(40).margin(2));
  otter.change([](world::Conditions& sea) { sea.has_gnss = false; });
  otter.run(10s);
  otter.change([](world::Conditions& sea) { sea.has_gnss = true; });
  otter.run(60s);
  CHECK(otter.worst_error_m(20s, {30, 0}) < 6);
  otter.run(20s);
  CHECK_THAT(otter.log_book(), Contains("resuming the plan") && Contains("the plan 'test' is done"));
}

TEST_CASE("a relay starts at its point, stays midway, and waits while one end is silent") {
  Company otter{{{first_id, {-100, -200}}, {second_id, {-100, 200}, {}, false, true}}};
  otter.start({placed(relay(480), -40, -40)});
  otter.run(60s);
  CHECK(otter.true_range_m(-40, -40) < 11);
  CHECK_THAT(otter.log_book(), Contains("ntnu-otter-03 has not said where it is, so the boat waits"));

  otter.others[1] = {second_id, {-100, 200}, {-1, 0}};
  otter.run(100s);
  double worst_m = 0;
  otter.run(120s, [&] {
    const NorthEast midway_m = (otter.others[0].place_m + otter.others[1].place_m) * 0.5;
    worst_m = std::max(worst_m, (otter.true_position_m() - midway_m).length());
  });
  CHECK(worst_m < 15);

  otter.others[1].is_silent = true;
  otter.run(30s);
  const NorthEast waiting_m = otter.true_position_m();
  otter.run(165s);
  CHECK((otter.true_position_m() - waiting_m).length() < 16);
  CHECK_THAT(otter.log_book(), Contains("ntnu-otter-03 has fallen silent"));
  CHECK(otter.finish(8s) == Otter::Outcome::success);
}

TEST_CASE("a relay keeps out from between two systems that are close, and passes round one that is in its way") {
  const double far_m = GENERATE(-70, -200);
  Company otter{{{first_id, {-50, 0}}, {second_id, {far_m, 0}}}};
  otter.start({relay()});
  otter.run(200s);
  CHECK(otter.true_range_m((far_m - 50) / 2, 0) < (far_m == -70 ? 35 : 12));
  CHECK(otter.nearest_m > 12);
}

TEST_CASE("a relay circles at its place if its keys say so") {
  Company otter{{{first_id, {-50, -200}}, {second_id, {-50, 200}}}, {{"[Maneuver.CommsRelay] Loitering Radius", "20"}}};
  otter.start({relay()});
  otter.run(80s);
  otter.run(60s, [&] { CHECK(otter.true_range_m(-50, 0) == Approx(20).margin(3)); });
}

TEST_CASE("following or relaying that makes no sense is refused with the reason") {
  ChartedOtter otter;
  const std::vector<std::pair<imc::Any, std::string>> cases{
      {imc::FollowSystem{.system = TaskBench::vessel_id, .speed = 1}, "it names this boat itself"},
      {imc::FollowSystem{.system = 0xFFFF, .speed = 1}, "0xffff is not the id of one system"},
      {imc::FollowSystem{.system = first_id}, "its speed is 0"},
      {follow(-9000, 0), "its offset is over 5000 m"},
      {imc::CommsRelay{.speed = 1, .sys_a = first_id, .sys_b = first_id}, "it names the same system twice"},
      {placed(relay(), 150, 0), "(CommsRelay) meets"}};
  for (const auto& [maneuver, reason] : cases) CHECK_THAT(otter.refusal({maneuver}), Contains(reason));
}
