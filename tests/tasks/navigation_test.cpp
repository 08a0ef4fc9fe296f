#include <catch2/catch.hpp>

#include "imc/msg/abort.hpp"
#include "imc/msg/angular_velocity.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/gps_fix_rejection.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/positions.hpp"
#include "navigation/dispute_file.hpp"
#include "support/paths.hpp"
#include "support/places.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;
using namespace lutra::test;

namespace {

using Valid = imc::GpsFix::Validity;
using Quality = imc::NavigationQuality;
using Reason = imc::GpsFixRejection::Reason;

// A boat that goes north at 1 m/s, with a fix each second.
struct Navigation : TaskBench {
  explicit Navigation(const Keys& keys = {}) : TaskBench{"Navigation.General.GPSNavigation", keys} {}

  void sail(int seconds, double east_m = 0, float hacc_m = 1) {
    for (; seconds > 0; --seconds, ++north_m) {
      if (has_compass) publish_from("GPS", imc::EulerAngles{.psi = 0.1});
      publish_from("GPS", placed(imc::GpsFix{.validity = Valid::valid_pos | Valid::valid_cog | Valid::valid_sog |
                                                         Valid::valid_hacc | Valid::valid_date | Valid::valid_time,
                                             .utc_year = 2026,
                                             .utc_month = 6,
                                             .utc_day = 1,
                                             .utc_time = time_of_day_s++,
                                             .sog = 1,
                                             .hacc = hacc_m},
                                 north_m, east_m));
      advance(1s);
    }
  }

  NorthEast estimate_m() const { return offset_between(home, imc::position_of(last<imc::EstimatedState>())); }

  double north_m = 0;
  float time_of_day_s = 0;
  bool has_compass = true;
};

}  // namespace

TEST_CASE("navigation waits for a fix, then predicts between fixes") {
  Navigation bench;
  bench.publish(imc::GpsFix{});
  bench.advance(2s);
  CHECK(bench.health() == Health::boot);
  CHECK(bench.last<imc::GpsFixRejection>().reason == Reason::invalid);
  bench.sail(5);
  CHECK(bench.health() == Health::normal);
  CHECK(bench.count<imc::EstimatedState>() == 50);
  CHECK(bench.estimate_m().north == Approx(4.92).margin(0.01));
  CHECK(bench.last<imc::EstimatedState>().v == Approx(-std::sin(0.1)).margin(0.01));

  bench.publish_from("GPS", imc::AngularVelocity{.z = 0.2});
  bench.sail(1);
  CHECK(bench.last<imc::EstimatedState>().psi == Approx(0.22).margin(0.01));
}

TEST_CASE("navigation rejects stray fixes, and disputes a jump that lasts until the boat is disarmed") {
  Navigation bench;
  bench.sail(15);
  bench.sail(2, 50);
  CHECK(bench.last<imc::GpsFixRejection>().reason == Reason::above_threshold);
  bench.sail(1);
  CHECK(bench.health() == Health::normal);
  bench.sail(10, 50);
  CHECK(bench.estimate_m().east == Approx(0).margin(0.01));
  CHECK(bench.last<Quality>().position_source == Quality::PositionSource::disputed);
  CHECK(bench.last<Quality>().jump_east == Approx(50).margin(0.01));
  CHECK(bench.health() == Health::fault);
  CHECK_THAT(bench.log_book(), Catch::Contains("the fixes have jumped 50 m towards 090°"));

  bench.publish(imc::HelmState{.rank = imc::HelmRank::disarmed});
  const bool is_aborted = GENERATE(true, false);
  bench.sail(20, 50);
  CHECK(bench.estimate_m().east == Approx(0).margin(0.01));
  if (is_aborted) bench.publish(imc::Abort{}, {.to = TaskBench::vessel_id});
  bench.sail(is_aborted ? 2 : 12, 50);
  CHECK(bench.estimate_m().east == Approx(50).margin(0.01));
  CHECK(bench.health() == Health::normal);
  bench.sail(1, 50, 99);
  CHECK(bench.last<imc::GpsFixRejection>().reason == Reason::above_max_hacc);
}

TEST_CASE("a disputed jump outlasts a power cut") {
  Navigation bench;
  bench.sail(30);
  bench.sail(20, 50);
  const auto come_back_after = [&](float absence_s, double east_m) {
    bench.cut_power();
    bench.publish(imc::HelmState{.rank = imc::HelmRank::disarmed});
    bench.advance(1s);
    bench.time_of_day_s += absence_s;
    bench.sail(15, east_m);
  };
  const auto file = bench.vessel().info().db_folder / "Jump";

  SECTION("if the fixes are still off") {
    come_back_after(5, 50);
    come_back_after(5, 50);
    CHECK(bench.estimate_m().east == Approx(0).margin(0.1));
    CHECK(bench.last<Quality>().position_source == Quality::PositionSource::disputed);
    bench.sail(4);
    CHECK(bench.health() == Health::normal);
    CHECK(!std::filesystem::exists(file));
  }
  SECTION("and stays in the doubt, if the boat may as well have drifted") {
    bench.north_m += GENERATE(0, 200);
    come_back_after(200, 20);
    come_back_after(5, 20);
    CHECK(bench.estimate_m().east == Approx(20).margin(0.1));
    CHECK(bench.last<Quality>().position_doubt > 50);
  }
  SECTION("but not if it has ended, nor for over five minutes") {
    const bool has_ended = GENERATE(true, false);
    come_back_after(has_ended ? 5 : 400, has_ended ? 0 : 50);
    CHECK(bench.estimate_m().east == Approx(has_ended ? 0 : 50).margin(0.1));
    CHECK(bench.last<Quality>().position_doubt < 5);
  }
  SECTION("unless its file is damaged") {
    std::filesystem::resize_file(file, 50);
    come_back_after(5, 50);
    CHECK_THAT(bench.log_book(), Catch::Contains("Jump.damaged-1"));
    CHECK(bench.health() == Health::normal);
  }
}

TEST_CASE("the stored sample of a jump opens whole") {
  std::string damage;
  const auto jump =
      navigation::DisputeFile{search_path().checkout() / "tests/stored/0.2/db/ntnu-otter-01"}.read(damage);
  REQUIRE(jump);
  CHECK(!jump->is_followed);
  CHECK(jump->unix_time_s == 1780308066);
  CHECK(jump->age_s == 41);
  CHECK(jump->jump_m.east == -44.71);
  CHECK(jump->doubt_m == 1.24);
  CHECK(degrees(jump->position.lat_rad) == Approx(63.4480123).epsilon(1e-10));
  CHECK(jump->drift_mps.east == 0.104);
}

TEST_CASE("without fixes navigation says so and stops its estimates, but its dead reckoning goes on") {
  Navigation bench;
  bench.sail(30);
  CHECK(bench.count<Quality>() == Approx(30).margin(2));
  bench.advance(5s);
  CHECK_THAT(bench.last<imc::EntityState>().description, Catch::StartsWith("no usable fix for 3 s"));
  bench.clear();
  bench.advance(3s);
  CHECK(bench.count<imc::EstimatedState>() == 0);
  CHECK(bench.count<Quality>() == 30);
  CHECK(bench.last<Quality>().position_source == Quality::PositionSource::reckoned);
  CHECK(offset_between(home, imc::position_of(bench.last<Quality>())).north == Approx(38).margin(0.2));
  bench.north_m = 38;
  bench.sail(1);
  CHECK(bench.health() == Health::normal);
  CHECK(bench.last<Quality>().position_source == Quality::PositionSource::fix);
}

TEST_CASE("the drift is what the propellers do not explain, whatever the motors are called") {
  Navigation bench;
  bench.has_compass = false;
  for (int second = 0; second < 30; ++second) {
    bench.publish_from("GPS", imc::EulerAngles{});
    for (const char* motor : {"Left", "Right"}) bench.publish_from(motor, imc::Rpm{360});
    bench.sail(1);
  }
  CHECK(bench.last<Quality>().drift_north == Approx(0).margin(0.1));
}

TEST_CASE("navigation needs its compass unless told otherwise") {
  const bool has_yaw = GENERATE(true, false);
  Navigation bench{{{"GPS has Yaw", format_value(has_yaw)}}};
  bench.sail(2);
  bench.has_compass = false;
  bench.sail(5);
  CHECK(bench.health() == (has_yaw ? Health::error : Health::normal));
  CHECK(bench.last<Quality>().heading_source ==
        (has_yaw ? Quality::HeadingSource::none : Quality::HeadingSource::motion));
  CHECK(bench.last<imc::EstimatedState>().psi == Approx(0).margin(1e-3));
}

TEST_CASE("navigation is not disturbed by the clock being set, a moved reference or others' fixes") {
  Navigation bench{{{"Entity Label - GPS", "GPS"}, {"Reference Change Distance", "5"}}};
  bench.sail(5);
  bench.clock().step_wall_clock(GENERATE(-86400, 3600));
  bench.publish_from("Cache", placed(imc::GpsFix{.validity = Valid::valid_pos}, 5, 3));
  bench.receive(placed(imc::GpsFix{.validity = Valid::valid_pos}, 5, 3));
  bench.sail(8);
  CHECK(bench.count<imc::GpsFixRejection>() == 0);
  CHECK((bench.estimate_m() - NorthEast{12.92, 0}).length() < 0.01);
  CHECK(bench.last<imc::EstimatedState>().x < 6);
}
