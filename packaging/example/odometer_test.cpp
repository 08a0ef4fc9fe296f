#include "imc/msg/odometer.hpp"

#include <catch2/catch.hpp>

#include "imc/msg/estimated_state.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;

TEST_CASE("there and back counts twice") {
  TaskBench bench{"Lab.Odometer"};
  for (const float north_m : {0.0F, 30.0F, 0.0F}) {
    bench.publish(imc::EstimatedState{.lat = 1.1, .lon = 0.2, .x = north_m});
    bench.advance(2s);
  }
  CHECK(bench.last<imc::Odometer>().value == Approx(60));
}
