#include <catch2/catch.hpp>

#include "imc/msg/estimated_stream_velocity.hpp"
#include "imc/msg/euler_angles.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/gps_fix.hpp"
#include "imc/msg/ground_velocity.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/simulated_state.hpp"
#include "imc/positions.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;

TEST_CASE("the hull simulator passes thrust and stream on, and reports the truth") {
  TaskBench bench{"Simulators.VSIM", {{"Initial Heading", "90"}, {"[General] Battery Packs", "1"}}};
  bench.boat().place({});
  bench.publish(imc::EstimatedStreamVelocity{.x = 0.5});
  for (int i = 0; i < 20; ++i) {
    for (const std::uint8_t id : {0, 1, 9}) bench.publish(imc::SetThrusterActuation{id, 0.2F});
    bench.advance(500ms);
  }
  CHECK(bench.last<imc::SimulatedState>().u == Approx(0.66).margin(0.01));
  CHECK(bench.last<imc::SimulatedState>().x == Approx(5).margin(0.1));
  CHECK(100 - bench.last<imc::FuelLevel>("Batteries").value == Approx(100 * 52.0 * 10 / 3600 / 915).epsilon(0.02));
}

TEST_CASE("the simulated receiver gives a heading whatever Report Yaw says") {
  TaskBench bench{"Simulators.GPS",
                  {{"Initial Position", "63.33, 10.08"},
                   {"Report Yaw", "false"},
                   {"Report Ground Velocity", "true"},
                   {"Execution Frequency", "5"},
                   {"HACC", "3"}}};
  bench.boat().turn_to(1);
  bench.advance(2s);
  CHECK(bench.last<imc::EulerAngles>().psi == Approx(1).margin(0.02));
  CHECK(bench.count<imc::GroundVelocity>() == 10);
  CHECK(bench.last<imc::GpsFix>().hacc == 3);
  CHECK(bench.last<imc::GpsFix>().utc_year == 2026);
  CHECK(distance_m(imc::position_of(bench.last<imc::GpsFix>()), Position::from_degrees(63.33, 10.08)) < 2);
  CHECK_THROWS_WITH((TaskBench{"Simulators.GPS", {{"Initial Position", "163, 10"}}}), Catch::Contains("LAT,LON"));
}

TEST_CASE("a simulated motor reports its true speed, or that of its factors") {
  const auto [factors, rpm] = GENERATE(table<std::string, int>({{"", -480}, {"50, 1100", -490}}));
  TaskBench bench{"Simulators.Motor", {{"Thruster Id", "1"}, {"Thruster Act to RPM Factor", factors}}};
  bench.boat().set_actuation(1, -0.4);
  bench.advance(1s);
  CHECK(bench.last<imc::Rpm>().value == rpm);
}

TEST_CASE("the stream is constant, or has a tide") {
  TaskBench bench{"Simulators.StreamVelocity",
                  {{"Default Speed North", "0.2"}, {"Sinusoidal -- Period", "8"}, {"Sinusoidal -- Slope", "90"}}};
  bench.advance(1s);
  CHECK(bench.last<imc::EstimatedStreamVelocity>().y == 0);
  bench.set("Stream Velocity Source", "Sinusoidal");
  bench.advance(1s);
  CHECK(bench.last<imc::EstimatedStreamVelocity>().x == Approx(0.2));
  CHECK(bench.last<imc::EstimatedStreamVelocity>().y == Approx(0.5));
}
