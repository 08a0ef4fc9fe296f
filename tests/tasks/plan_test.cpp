#include "imc/codec.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/calibration.hpp"
#include "imc/msg/entity_activation_state.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_db_information.hpp"
#include "imc/msg/plan_db_state.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/transmission_request.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/msg/yo_yo.hpp"
#include "storage/digest.hpp"
#include "storage/file.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using mission::plan_of;
using Outcome = Otter::Outcome;
using DbOp = imc::PlanDB::Op;
using PlanOp = imc::PlanControl::Op;

namespace {

imc::PlanDB ask_database(TaskBench& bench, DbOp op, const std::string& plan_id = {}, imc::Any arg = {}) {
  bench.receive(imc::PlanDB{.op = op, .request_id = 77, .plan_id = plan_id, .arg = std::move(arg)});
  bench.advance(50ms);
  const imc::PlanDB reply = bench.last<imc::PlanDB>();
  CHECK(std::tuple{reply.op, reply.request_id, reply.plan_id} == std::tuple{op, 77, plan_id});
  return reply;
}

bool failed(const auto& reply) { return reply.type == decltype(reply.type)::failure; }

std::string answer_to(Otter& otter, const std::string& text) {
  otter.receive(imc::TextMessage{"me", text});
  otter.advance(1100ms);
  return otter.last<imc::TextMessage>().text;
}

}  // namespace

TEST_CASE("the plan database keeps plans byte for byte, with the digests that Neptus compares") {
  TaskBench bench{"Plan.DB"};
  const imc::Any second = plan_of("b'; drop table Plan; --", {go(1, 2, std::nanf("7"))});
  const imc::Any first = plan_of("a", {go(3, 4)});
  ask_database(bench, DbOp::set, "b'; drop table Plan; --", second);
  CHECK(bench.all<imc::PlanDB>().at(0).type == imc::PlanDB::Type::in_progress);
  CHECK(ask_database(bench, DbOp::set, "a", first).arg.as<imc::PlanDBInformation>()->plan_size ==
        imc::encode_payload(first).size());
  CHECK_THAT(ask_database(bench, DbOp::set, "other", first).info, Contains("its plan is 'a'"));
  bench.cut_power();

  CHECK(imc::encode_payload(ask_database(bench, DbOp::get, "b'; drop table Plan; --").arg) ==
        imc::encode_payload(second));
  Bytes digests = storage::md5(imc::encode_payload(first));
  append(digests, storage::md5(imc::encode_payload(second)));
  const imc::PlanDBState state = *ask_database(bench, DbOp::get_state).arg.as<imc::PlanDBState>();
  CHECK(state.md5 == storage::md5(digests));
  CHECK(state.change_sid == TaskBench::console_id);

  CHECK_FALSE(failed(ask_database(bench, DbOp::del, "a")));
  CHECK(failed(ask_database(bench, DbOp::del, "a")));
  ask_database(bench, DbOp::clear);
  CHECK(ask_database(bench, DbOp::get_dstate).arg.as<imc::PlanDBState>()->plan_count == 0);
}

TEST_CASE("a simulated vessel never writes to the real DB Path") {
  const storage::ScratchFolder real;
  TaskBench bench{"Plan.DB", {{"DB Path", (real / "Plan.db").string()}}};
  CHECK_FALSE(failed(ask_database(bench, DbOp::clear)));
  CHECK(std::filesystem::is_empty(real.path()));
  CHECK(std::filesystem::exists(bench.vessel().info().writable(real / "Plan.db")));
}

TEST_CASE("a request with a maneuver that is not defined here is answered") {
  TaskBench bench{GENERATE("Plan.Engine", "Plan.DB")};
  for (const auto& [id, payload] : {std::pair{imc::PlanControl::message_id, "0000090000000000b70b"},
                                    std::pair{imc::PlanDB::message_id, "000009000000b70b"}}) {
    const Bytes packet = imc::encode({.body = imc::Opaque{id, imc::ByteOrder::little, from_hex(payload)}});
    bench.receive(imc::decode(*imc::FrameScanner{packet}.next()).body);
  }
  const std::string info =
      bench.count<imc::PlanDB>() > 0 ? bench.last<imc::PlanDB>().info : bench.last<imc::PlanControl>().info;
  CHECK_THAT(info, Contains("message 2999, which is not defined here"));
}

TEST_CASE("DUNE's Plan.db opens as it is, and its plan is sailed", "[.data]") {
  Otter otter{{{"[Simulators.GPS] Initial Position", "41.1850, -8.7062"}},
              public_data() / "otter-config/2020/etc/ntnu-otter-04.ini"};
  const auto file = otter.vessel().info().db_folder / "Plan.db";
  storage::make_folders(file.parent_path());
  std::filesystem::copy_file(public_data() / "plans/Plan.db", file);
  const auto listed = ask_database(otter, DbOp::get_state).arg.as<imc::PlanDBState>()->plans_info;
  REQUIRE(listed.size() == 1);
  CHECK(to_hex(listed[0].as<imc::PlanDBInformation>()->md5) == "4e6206b0b3a23bbd810293eabf1ed453");
  CHECK_FALSE(failed(otter.ask({.plan_id = "probe"})));
  CHECK(otter.finish(120s) == Outcome::success);
  CHECK(distance_m(otter.boat().truth().position(), displaced(Position::from_degrees(41.1850, -8.7062), {25, 25})) < 7);
}

TEST_CASE("a plan goes through its states, with honest progress and a log of its own") {
  using State = imc::PlanControlState::State;
  Otter otter;
  otter.start({go(90, 0), go(90, 60), imc::IdleManeuver{10}}, imc::PlanControl::Flags::calibrate);
  CHECK(otter.plan().state == State::initializing);
  CHECK(otter.last<imc::VehicleState>().op_mode == imc::VehicleState::OpMode::calibration);
  CHECK(otter.last<imc::Calibration>().duration == 3);
  CHECK_THAT(otter.last<imc::PlanStatistics>().durations, Contains("Total=113;Execution=110;Calibration=3"));
  CHECK_THAT(otter.last<imc::LoggingControl>().name, Catch::EndsWith("_test"));

  std::vector<imc::PlanControlState> states;
  CHECK(otter.finish(150s, [&] { states.push_back(otter.plan()); }) == Outcome::success);
  states.pop_back();
  CHECK(std::ranges::is_sorted(states, {}, &imc::PlanControlState::plan_progress));
  CHECK(states.back().plan_progress > 97);
  for (std::size_t second = 10; second < states.size(); ++second)
    CHECK(states[second].plan_eta == Approx(states.size() - second).margin(8));
  CHECK(states[30].man_type == imc::Goto::message_id);
  CHECK(otter.plan().plan_progress == -1);
  CHECK(otter.last<imc::PlanControl>().info == "done");
  CHECK_FALSE(failed(ask_database(otter, DbOp::get_info, "test")));
}

TEST_CASE("requests are answered as Neptus expects") {
  Otter otter;
  CHECK(failed(otter.ask({.op = PlanOp::stop})));
  CHECK_THAT(otter.ask({.plan_id = "absent"}).info, Contains("no plan is called 'absent'"));
  CHECK_FALSE(failed(otter.ask({.op = PlanOp::load, .plan_id = "loaded", .arg = plan_of("loaded", {go(50, 0)})})));
  CHECK(otter.ask({.op = PlanOp::get}).arg.as<imc::PlanSpecification>()->plan_id == "loaded");
  CHECK(otter.ask({.plan_id = "quick", .arg = go(100, 0)}).arg.as<imc::PlanStatistics>() != nullptr);
  CHECK(otter.plan().man_id == "Goto");
  CHECK(failed(ask_database(otter, DbOp::get, "quick")));

  CHECK_THAT(otter.ask({.plan_id = "dive", .arg = imc::YoYo{}}).info, Contains("cannot do YoYo"));
  otter.sail(5s);
  CHECK(otter.plan().plan_id == "quick");
  CHECK_FALSE(failed(otter.ask({.plan_id = "loaded"})));
  CHECK(otter.plan().plan_id == "loaded");
  CHECK(otter.plan().state == imc::PlanControlState::State::executing);

  CHECK_FALSE(failed(otter.ask({.op = PlanOp::stop})));
  otter.sail(2s);
  CHECK(otter.plan().last_outcome == Outcome::failure);
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("a cycle goes round until it is stopped") {
  Otter otter;
  imc::PlanSpecification plan = plan_of("patrol", {go(30, 0), go(0, 0)});
  plan.transitions.emplace_back(imc::PlanTransition{"2", "1"});
  otter.start(plan);
  std::string steps;
  CHECK(otter.finish(100s, [&] {
    if (!steps.ends_with(otter.plan().man_id)) steps += otter.plan().man_id;
  }) == Outcome::none);
  CHECK_THAT(steps, Catch::StartsWith("1212"));
}

TEST_CASE("actions set parameters for the plan's time, and cannot steer") {
  Otter otter;
  imc::PlanSpecification plan = plan_of("slow", {go(30, 0)});
  plan.start_actions = {
      imc::SetEntityParameters{"Autopilot", {imc::EntityParameter{"Maximum Thrust Actuation", "0.2"}}},
      imc::SetThrusterActuation{0, 1}};
  otter.start(plan);
  CHECK(otter.finish(80s) == Outcome::success);
  CHECK(std::ranges::max(otter.all<imc::SetThrusterActuation>(), {}, &imc::SetThrusterActuation::value).value == 0.2F);
  CHECK_THAT(otter.log_book(),
             Contains("'Maximum Thrust Actuation' is now 1\n") && Contains("SetThrusterActuation is left out"));
}

TEST_CASE("the engine's further keys do their jobs") {
  Otter otter{{{"[Plan.Engine] Abort On Failed Activation", "true"},
               {"[Plan.Engine] StationKeeping While Calibrating", "true"},
               {"[Supervisors.Failsafes] Low Energy - Action", "off"}}};
  otter.boat().set_charge(0.001);
  otter.sail(2s);
  otter.start({go(1000, 0)}, imc::PlanControl::Flags::calibrate);
  CHECK(otter.last<imc::VehicleState>().maneuver_type == imc::StationKeeping::message_id);
  CHECK_THAT(otter.log_book(), Contains("the plan needs about 1 % of the batteries"));
  otter.sail(5s);
  CHECK(otter.last<imc::VehicleState>().maneuver_type == imc::Goto::message_id);
  otter.publish_from("Camera", imc::EntityActivationState{imc::EntityActivationState::State::act_fail, "no power"});
  CHECK(otter.finish(1s) == Outcome::failure);
}

TEST_CASE("only an operator's order arms the boat") {
  Otter otter;
  otter.publish(imc::PlanControl{.plan_id = "own idea", .arg = go(100, 0)});
  otter.publish(imc::TextMessage{"+47", "go lat=63.448 lon=10.365"});
  otter.sail(3s);
  CHECK_THAT(otter.last<imc::TransmissionRequest>().txt_data, Contains("only an operator can arm it"));
  CHECK(otter.last<imc::HelmState>().rank == imc::HelmRank::disarmed);

  otter.start({imc::IdleManeuver{1}});
  otter.sail(3s);
  otter.publish(imc::PlanControl{.plan_id = "own idea", .arg = go(100, 0)});
  otter.sail(3s);
  CHECK(otter.propellers_turn());
}

TEST_CASE("the generator makes plans from templates") {
  TaskBench bench{"Plan.Generator", {{"Generate At Boot", "sk lat=63 lon=10 radius=25"}}};
  const imc::Any stored =
      bench.last<imc::PlanDB>().arg.as<imc::PlanSpecification>()->maneuvers.at(0).as<imc::PlanManeuver>()->data;
  CHECK(stored.as<imc::StationKeeping>()->radius == 25);
  CHECK(stored.as<imc::StationKeeping>()->lat == radians(63));

  const auto [name, arguments, why] =
      GENERATE(table<std::string, std::string, std::string>({{"dive", "", "none of the templates"},
                                                             {"go", "latt=63;lon=10", "did you mean 'lat'"},
                                                             {"go", "lat=63", "both lat and lon"},
                                                             {"go", "lat=630;lon=10", "from -90 to 90"},
                                                             {"sk", "", "own position is not known"},
                                                             {"go", "loc=quay", "no position of 'quay'"}}));
  bench.receive(imc::PlanGeneration{.plan_id = name, .params = arguments});
  CHECK(bench.last<imc::PlanGeneration>().op == imc::PlanGeneration::Op::error);
  CHECK_THAT(bench.last<imc::PlanGeneration>().params, Contains(why));
}

TEST_CASE("text commands are obeyed and answered") {
  Otter otter;
  CHECK(answer_to(otter, "info") == "Ready.");
  CHECK_THAT(answer_to(otter, " POS "), Catch::StartsWith("63.44"));
  CHECK(answer_to(otter, "errors") == "No errors.");
  CHECK_THAT(answer_to(otter, "abrot"), Contains("did you mean 'abort'"));
  CHECK_THAT(answer_to(otter, "start nothing"), Contains("Refused: no plan is called 'nothing'"));
  CHECK(answer_to(otter, "go lat=63.448, lon=10.365 speed=1.5") == "OK: started.");
  CHECK_THAT(answer_to(otter, "info"), Contains("Running go, step Goto"));
  CHECK(otter.propellers_turn());
  CHECK(answer_to(otter, "abort") == "Aborted.");
  CHECK(otter.last<imc::HelmState>().rank == imc::HelmRank::disarmed);
}

TEST_CASE("only the listed text commands count, and an answer is never answered") {
  TaskBench bench{"Autonomy.TextActions", {{"Valid Commands", "info, help"}}};
  bench.receive(imc::TextMessage{"me", "abort"});
  CHECK(bench.count<imc::Abort>() == 0);
  bench.receive(imc::TextMessage{bench.last<imc::TextMessage>()});
  CHECK(bench.count<imc::TextMessage>() == 1);
}
