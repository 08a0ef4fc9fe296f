#include "imc/codec.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/route_request.hpp"
#include "imc/msg/task_control.hpp"
#include "imc/msg/teleoperation.hpp"
#include "kit/maneuver_task.hpp"
#include "support/otter.hpp"

namespace lutra::test {
namespace {

using Catch::Contains;
using Type = imc::PlanControl::Type;

imc::Goto leg(double north_m, float speed_mps = 1.5) { return placed(imc::Goto{.speed = speed_mps}, north_m, 0); }

// A user's task that finds out only when its maneuver is to begin.
struct Unwilling final : kit::ManeuverTask {
  explicit Unwilling(Context& context) : ManeuverTask{context, {imc::RouteRequest::message_id}} {}
  std::unique_ptr<mission::Maneuver> make(const imc::Any& /*message*/) override { throw InputError{"not today"}; }
};
LUTRA_TASK(Unwilling, "Test.Unwilling");

struct Boat : Otter {
  Boat() : Otter{{{"[Test.Unwilling] Enabled", "Always"}}} {}

  imc::PlanControl try_start(const std::vector<imc::Any>& maneuvers) {
    ask({.op = imc::PlanControl::Op::get});
    clear();
    receive(imc::PlanControl{.plan_id = "test", .arg = mission::plan_of("test", maneuvers)});
    sail(3s);
    return last<imc::PlanControl>();
  }

  imc::PlanDB database(const imc::PlanDB& request) {
    receive(request);
    sail(1s);
    return last<imc::PlanDB>();
  }

  bool is_armed() const { return last<imc::HelmState>().rank != imc::HelmRank::disarmed; }
};

}  // namespace

TEST_CASE_METHOD(Boat, "an order keeps a user's stored plan that has its name", "[orders]") {
  using Op = imc::PlanDB::Op;
  database({.op = Op::set, .plan_id = "sk", .arg = mission::plan_of("sk", {leg(100), leg(200)})});
  for (const char* radius : {"radius=20", "radius=30"}) {
    receive(imc::PlanGeneration{imc::PlanGeneration::Cmd::execute, imc::PlanGeneration::Op::request, "sk", radius});
    sail(5s);
  }
  const auto steps_of = [&](const char* name) {
    const imc::PlanDB stored = database({.op = Op::get, .plan_id = name});
    return stored.arg ? stored.arg.as<imc::PlanSpecification>()->maneuvers.size() : 0;
  };
  CHECK(steps_of("sk") == 1);
  CHECK(steps_of("sk-2") == 2);
  CHECK(steps_of("sk-3") == 0);
  CHECK_THAT(log_book(), Contains("the stored plan 'sk' is now called 'sk-2'"));
}

TEST_CASE_METHOD(Boat, "a plan that its maneuver's task refuses ends and replaces nothing", "[orders]") {
  start({leg(500)});
  sail(2s);
  const Bytes stored = imc::encode_payload(database({.op = imc::PlanDB::Op::get, .plan_id = "test"}).arg);
  SECTION("in its first step") { CHECK_THAT(try_start({imc::Hunt{.tags = "200"}}).info, Contains("Hunt: ")); }
  SECTION("in a later step") {
    CHECK_THAT(try_start({leg(50), imc::Hunt{.tags = "200"}}).info, Contains("step '2' (Hunt): "));
  }
  SECTION("by its silence") {
    receive(imc::TaskControl{imc::TaskControl::Op::stop, "Teleoperation"});
    REQUIRE(last<imc::TaskControl>().op == imc::TaskControl::Op::success);
    CHECK_THAT(try_start({leg(50), imc::Teleoperation{}}).info, Contains("does not answer"));
  }
  CHECK(last<imc::PlanControl>().type == Type::failure);
  CHECK(count<imc::LoggingControl>() == 0);
  CHECK(plan().state == imc::PlanControlState::State::executing);
  CHECK(imc::encode_payload(database({.op = imc::PlanDB::Op::get, .plan_id = "test"}).arg) == stored);
}

TEST_CASE_METHOD(Boat, "a start that fails only at its first maneuver neither arms nor stores", "[orders]") {
  CHECK_THAT(try_start({imc::RouteRequest{}}).info, Contains("not today"));
  for (const imc::HelmState& helm : all<imc::HelmState>()) CHECK(helm.rank == imc::HelmRank::disarmed);
  CHECK(database({.op = imc::PlanDB::Op::get, .plan_id = "test"}).type == imc::PlanDB::Type::failure);
}

TEST_CASE_METHOD(Boat, "a plan that cannot be sailed is stored with a warning", "[orders]") {
  const auto [steps, info] = GENERATE(table<std::vector<imc::Any>, std::string>({
      {{leg(50)}, "OK"},
      {{leg(50, 0)}, "warning: it is stored, but cannot be sailed: step 'Goto'"},
      {{leg(50), leg(30'000)}, "warning: it is stored, but cannot be sailed: step '2' has a leg"},
      {{leg(50), imc::Hunt{}}, "warning: it is stored, but cannot be sailed: step '2' (Hunt)"},
  }));
  // Several times, so that the requests of the database and of the engine come to have the same numbers.
  for (int round = 0; round < 4; ++round) {
    const imc::PlanDB answer = database({.plan_id = "draft", .arg = mission::plan_of("draft", steps)});
    CHECK(answer.type == imc::PlanDB::Type::success);
    CHECK_THAT(answer.info, Catch::StartsWith(info));
  }
  CHECK(database({.op = imc::PlanDB::Op::get, .plan_id = "draft"}).type == imc::PlanDB::Type::success);
}

TEST_CASE_METHOD(Boat, "a start that the supervisor loses in its restart is refused, and does not hang", "[orders]") {
  vessel().board().order("Supervisors.Vehicle", TaskBoard::Order::fail, "a test");
  advance(10ms);
  receive(imc::PlanControl{.plan_id = "test", .arg = leg(50)});
  sail(12s);
  CHECK(last<imc::PlanControl>().type == Type::failure);
  CHECK(last<imc::PlanControl>().info == "the supervisor does not answer");
  CHECK(try_start({leg(50)}).type == Type::success);
}

TEST_CASE_METHOD(Boat, "a template with arm=false is for an armed boat only", "[orders]") {
  const auto hold = [&](const char* arguments) {
    receive(imc::PlanGeneration{imc::PlanGeneration::Cmd::execute, {}, "sk", arguments});
    sail(2s);
    return last<imc::PlanGeneration>();
  };
  start({leg(500)});
  CHECK(hold("arm=false").op == imc::PlanGeneration::Op::success);
  receive(imc::Abort{});
  sail(3s);
  CHECK_THAT(hold("arm=false").params, Contains("it is left disarmed: aborted by"));
  CHECK(!is_armed());
  CHECK(hold("").op == imc::PlanGeneration::Op::success);
  CHECK(is_armed());
}

TEST_CASE_METHOD(Boat, "the generator answers in the order of the requests", "[orders]") {
  using Op = imc::PlanGeneration::Op;
  clear();
  for (const char* arguments : {"speed=1", "speed=1,500"})
    receive(imc::PlanGeneration{imc::PlanGeneration::Cmd::generate, {}, "sk", arguments});
  sail(1s);
  REQUIRE(count<imc::PlanGeneration>() == 2);
  CHECK(all<imc::PlanGeneration>()[0].op == Op::success);
  CHECK(all<imc::PlanGeneration>()[1].op == Op::error);
}

TEST_CASE_METHOD(Boat, "STOP is accepted if it changes anything, as when it lets a finished boat drift", "[orders]") {
  const imc::PlanControl stop{.op = imc::PlanControl::Op::stop};
  CHECK(ask(stop).type == Type::failure);
  start({leg(20)});
  REQUIRE(finish(60s) == Outcome::success);
  CHECK(ask(stop).type == Type::success);
  sail(2s);
  CHECK(ask(stop).type == Type::failure);
}

TEST_CASE_METHOD(Boat, "an order that a task aboard gives to a neighbour is not carried out here", "[orders]") {
  const Sending to_neighbour{.to = vessel_id + 1, .role = imc::Role::operator_};
  clear();
  publish(imc::PlanControl{.plan_id = "test", .arg = leg(500)}, to_neighbour);
  publish(imc::PlanGeneration{imc::PlanGeneration::Cmd::execute, {}, "sk"}, to_neighbour);
  publish(imc::LoggingControl{imc::LoggingControl::Op::request_stop}, to_neighbour);
  sail(3s);
  CHECK(!is_armed());
  for (const imc::LoggingControl& control : all<imc::LoggingControl>())
    CHECK(control.op != imc::LoggingControl::Op::stopped);
}

}  // namespace lutra::test
