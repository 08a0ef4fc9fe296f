#include "control/braking.hpp"
#include "control/thrust_ramp.hpp"
#include "support/properties.hpp"

using namespace lutra;

TEST_CASE("thrust takes the ramp's time to rise, however often it is stepped") {
  const Duration period = std::chrono::milliseconds{GENERATE(10, 100, 250)};
  control::ThrustRamp ramp;
  const Instant start = Instant{} + 1h;
  for (Duration time{}; time < 2s; time += period) REQUIRE(ramp.step(1, start + time) < 1);
  CHECK(ramp.step(1, start + 2s) == Approx(1));
}

TEST_CASE("whatever is ordered, thrust never exceeds it, never jumps up, and rests before it reverses") {
  CHECK(test::holds([](const std::vector<std::pair<std::int8_t, std::uint8_t>>& orders) {
    control::ThrustRamp ramp;
    Instant now = Instant{} + 1h;
    Instant stopped_at = now;
    double last = 0;
    double last_thrust = 0;
    for (const auto& [order, wait] : orders) {
      now += 250ms + wait * 4ms;
      const double wanted = order / 128.0;
      const double given = ramp.step(wanted, now);
      if (last != 0) stopped_at = now;
      if (std::abs(given) > std::abs(wanted) || given * wanted < 0) return false;
      if (std::abs(given) > std::abs(last) + control::ThrustRamp::free_step + 1e-9) return false;
      if (given * last_thrust < 0 && now - stopped_at < 1s) return false;
      if (given != 0) last_thrust = given;
      last = given;
    }
    return true;
  }));
}

TEST_CASE("thrust comes straight back after a dip of a moment, and is ramped after a longer one") {
  const auto [dip_ms, expected] = GENERATE(table<int, double>({{10, 1}, {300, 0.125}}));
  control::ThrustRamp ramp;
  Instant now = Instant{} + 1h;
  for (int step = 0; step < 30; ++step) ramp.step(1, now += 100ms);
  CHECK(ramp.step(0, now) == 0);
  CHECK(ramp.step(1, now + dip_ms * 1ms) == Approx(expected));
}

TEST_CASE("a ramp of no time passes every order at once") {
  control::ThrustRamp ramp{{0, 0}};
  CHECK(ramp.step(1, Instant{} + 1h) == 1);
  CHECK(ramp.step(-1, Instant{} + 1h) == -1);
  CHECK(ramp.step(std::nan(""), Instant{} + 1h) == 0);
}

TEST_CASE("the stopping distance grows with the ramp, most of all in a current") {
  const control::Braking at_once{.ramp = {0, 0}};
  CHECK(at_once.distance_m(1) == Approx(2));
  CHECK(control::Braking{}.distance_m(1) == Approx(2.72).margin(0.01));
  CHECK(control::Braking{}.distance_m(1, 1) == Approx(4));
  CHECK(control::Braking{}.distance_m(2.4) >= at_once.distance_m(2.4));
  CHECK(control::Braking{.coasting_s = 10}.distance_m(2.4) > control::Braking{}.distance_m(2.4) + 2);
}
