#include <catch2/catch.hpp>

#include "imc/msg/estimated_state.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/msg/zones_control.hpp"
#include "imc/msg/zones_state.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/zones.hpp"
#include "testing/task_bench.hpp"
#include "zones/zone_file.hpp"
#include "zones/zone_message.hpp"

using namespace lutra;

namespace {

const zones::Zones some_pens = test::zones_of({{"pens", test::box_corners(-50, -50, 50, 50)}});

// Returns the refusal, which is empty if the zones are taken.
std::string give_zones(TaskBench& bench, const zones::Zones& zones, std::uint32_t sent_at_s = 0) {
  bench.receive(imc::ZonesControl{.zones = zones::to_message(zones, sent_at_s)});
  bench.advance(1s);
  return bench.last<imc::ZonesControl>().info;
}

zones::Zones held_zones(const TaskBench& bench) { return zones::from_message(bench.last<imc::Zones>()); }

}  // namespace

TEST_CASE("sent zones replace the configured ones, last through a power cut, and yield only to later ones", "[zones]") {
  const storage::ScratchFolder folder;
  const zones::Zones configured = test::zones_of({{"", test::box_corners(-500, -500, 500, 500)}});
  TaskBench bench{"Supervisors.Zones",
                  {{"[General] Zones", folder.write("z.ini", zones::to_ini(configured)).string()}}};
  bench.advance(1s);
  CHECK(held_zones(bench) == configured);
  CHECK(give_zones(bench, some_pens, 100).empty());
  bench.cut_power();
  bench.clear();
  bench.advance(1s);
  CHECK(held_zones(bench) == some_pens);
  CHECK_THAT(give_zones(bench, {}, 99), Catch::Contains("has newer zones"));
  CHECK(bench.last<imc::ZonesState>().digest == some_pens.digest());
  CHECK(give_zones(bench, {}).empty());
  CHECK(held_zones(bench).empty());
}

TEST_CASE("a boat refuses zones over its home, and from anyone but an operator", "[zones]") {
  TaskBench bench{"Supervisors.Zones"};
  bench.publish(imc::ZonesControl{.zones = zones::to_message(some_pens)}, {.to = TaskBench::vessel_id});
  bench.advance(1s);
  CHECK(bench.last<imc::ZonesControl>().info == "only an operator may change the zones");
  bench.publish(imc::FailsafeState{.has_home = imc::Boolean::true_,
                                   .home_lat = chart::fjord_origin.lat_rad,
                                   .home_lon = chart::fjord_origin.lon_rad});
  CHECK_THAT(give_zones(bench, some_pens, 100), Catch::Contains("'pens' covers the home"));
  CHECK(bench.last<imc::ZonesState>().refused_at == 100);
  CHECK(held_zones(bench).empty());
}

TEST_CASE("no plan starts with a file of zones that are far from the boat", "[zones]") {
  const storage::ScratchFolder folder;
  TaskBench bench{"Supervisors.Zones", {{"[General] Zones", folder.write("z.ini", zones::to_ini(some_pens)).string()}}};
  bench.advance(1s);
  bench.publish(imc::EstimatedState{.lat = chart::fjord_origin.lon_rad, .lon = chart::fjord_origin.lat_rad});
  bench.advance(1s);
  CHECK_THAT(bench.last<imc::PlanBlock>().reason, Catch::Contains("km from the boat; are its corners LAT,LON"));
  bench.publish(imc::EstimatedState{.lat = chart::fjord_origin.lat_rad, .lon = chart::fjord_origin.lon_rad});
  bench.advance(20s);
  CHECK(bench.last<imc::PlanBlock>().reason.empty());
}

TEST_CASE("a boat whose stored zones are damaged holds until it gets new ones", "[zones]") {
  TaskBench bench{"Supervisors.Zones"};
  CHECK(give_zones(bench, some_pens, 100).empty());
  storage::replace_file(bench.vessel().info().db_folder / "Zones.ini", Bytes(300));
  bench.restart();
  bench.advance(1s);
  CHECK(bench.last<imc::FailsafeAlarm>().action == imc::FailsafeAlarm::Action::hold);
  CHECK_FALSE(bench.last<imc::PlanBlock>().reason.empty());
  CHECK(bench.last<imc::ZonesState>().sent_at == 0);
  CHECK(give_zones(bench, some_pens, 100).empty());
  CHECK(bench.last<imc::PlanBlock>().reason.empty());
}
