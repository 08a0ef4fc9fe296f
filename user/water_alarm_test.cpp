#include <catch2/catch.hpp>

#include "imc/msg/temperature.hpp"
#include "imc/msg/warm_water.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;

TEST_CASE("warm water is a fault") {
  TaskBench bench{"User.WaterAlarm", {{"Limit", "15"}}};
  bench.publish(imc::Temperature{.value = 16});
  bench.advance(1s);
  CHECK(bench.last<imc::EntityState>().state == imc::EntityState::State::fault);
  CHECK(bench.last<imc::WarmWater>().excess == 1);
}

TEST_CASE("only the chosen sensor counts") {
  TaskBench bench{"User.WaterAlarm", {{"Sensor", "Hydrophone"}}};
  bench.publish_from("Hydrophone", imc::Temperature{.value = 9});
  bench.publish_from("Computer", imc::Temperature{.value = 60});
  CHECK(bench.health() == Health::normal);
}
