#include "imc/msg/abort.hpp"
#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_item.hpp"
#include "imc/msg/checklist_word.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/reflection.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using imc::HelmRank;
using world::Conditions;

namespace {

using CheckOp = imc::ChecklistControl::Op;

class OnQuay : public Otter {
public:
  OnQuay()
      : Otter{{{"[Supervisors.Preflight] Enabled", "Always"},
               {"[Supervisors.Preflight] Manual Items", "waves"},
               {"[General] Chart", "fjord"},
               {"[Simulators.GPS] Initial Position", "65, 5"}}} {
    sail(30s);
  }

  imc::Checklist tell(const imc::ChecklistControl& control) {
    receive(control);
    sail(control.op == CheckOp::test_thrusters ? 8s : 1s);
    const std::string error = last<imc::Checklist>().error;
    receive(imc::ChecklistControl{});
    imc::Checklist list = last<imc::Checklist>();
    list.error = error;
    return list;
  }

  // The items that have not passed.
  std::string open(const imc::ChecklistControl& control = {}) {
    Names names;
    for (const imc::Any& item : tell(control).items) {
      if (imc::value_name(item, "state") != "passed") names.push_back(item.as<imc::ChecklistItem>()->name);
    }
    UNSCOPED_INFO(log_book());
    return join(names);
  }

  std::string try_plan(std::uint16_t flags = 0) {
    const Position goal = displaced(Position::from_degrees(65, 5), {100, 0});
    return ask({.plan_id = "p",
                .flags = flags,
                .arg = imc::Goto{.lat = goal.lat_rad, .lon = goal.lon_rad, .speed = 1.5}})
        .info;
  }
};

}  // namespace

TEST_CASE("the record of an override names the user, the items and the note") {
  OnQuay otter;
  otter.receive(imc::ChecklistWord{imc::ChecklistWord::Kind::override, "", "in the pool", "kari"});
  otter.sail(1s);
  CHECK_THAT(otter.log_book(),
             Contains("kari at ") && Contains("saying 'in the pool': thrusters (not tested), waves (to be confirmed)"));
  CHECK(otter.try_plan() == "started");
}

TEST_CASE("no plan starts until the checklist is passed") {
  OnQuay otter;
  CHECK(otter.open() == "thrusters, waves");
  CHECK(otter.try_plan(imc::PlanControl::Flags::ignore_errors) == "the checklist is not passed: thrusters, waves");
  CHECK_FALSE(otter.propellers_turn());
  CHECK_THAT(otter.tell({CheckOp::confirm, "thrusters"}).error, Contains("only be overridden"));
  CHECK(otter.open({CheckOp::confirm, "Waves"}) == "thrusters");

  otter.change([](Conditions& sea) { sea.motor_works[1] = false; });
  CHECK(otter.open({CheckOp::test_thrusters}) == "thrusters");
  otter.change([](Conditions& sea) { sea.motor_works[1] = true; });
  CHECK(otter.open({CheckOp::test_thrusters}).empty());
  CHECK(otter.last<imc::HelmState>().rank == HelmRank::disarmed);
  CHECK_THAT(otter.log_book(), !Contains("home is"));
  CHECK(otter.try_plan() == "started");
  otter.sail(3s);
  CHECK_THAT(otter.tell({CheckOp::test_thrusters}).error + otter.log_book(), !Contains("broken off"));
  CHECK(otter.plan().plan_id == "p");

  otter.boat().set_charge(0.4);
  otter.sail(3s);
  CHECK(otter.try_plan() == "started");
  otter.receive(imc::Abort{});
  otter.sail(3s);
  CHECK(otter.try_plan() == "the checklist is not passed: battery");
}

TEST_CASE("each of the boat's own checks can fail") {
  OnQuay otter;
  otter.host().disk.free_bytes = 500 << 20;
  otter.deck().set_fault("hydrophone", world::Fault::unplugged);
  otter.set("Home", "65.1, 5", "Failsafes");
  otter.set("Clock Error", "0", "Preflight");
  otter.advance(15s);
  otter.receive(imc::ChecklistControl{});
  CHECK(imc::value_name(otter.last<imc::Checklist>().items.at(4), "state") == "failed");
  CHECK(otter.open() == "devices, clock, disk, home, thrusters, waves");
  otter.set("Dead Reckoning Limit", "0", "Navigation");
  otter.change([](Conditions& sea) { sea.has_gnss = false; });
  otter.sail(10s);
  CHECK_THAT(otter.open(), Contains("chart"));
}

TEST_CASE("an override of the checklist goes on the record") {
  OnQuay otter;
  CHECK_THAT(otter.tell({CheckOp::override}).error, Contains("needs a note"));
  otter.publish(imc::ChecklistControl{CheckOp::override, "", "no operator"}, {.to = TaskBench::vessel_id});
  CHECK(otter.tell({}).ready == imc::Boolean::false_);
  CHECK(otter.tell({CheckOp::override, "", "tested by hand"}).ready == imc::Boolean::true_);
  CHECK_THAT(otter.log_book(), Contains("0x4001 overrides the checklist, saying 'tested by hand': thrusters"));
  CHECK(otter.try_plan() == "started");
}

TEST_CASE("the checklist blocks neither teleoperation nor a failsafe, and Abort ends its thruster test") {
  OnQuay otter;
  otter.receive(imc::ChecklistControl{CheckOp::test_thrusters});
  otter.sail(1s);
  CHECK(otter.propellers_turn());
  otter.receive(imc::Abort{});
  otter.sail(2s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK(otter.open() == "thrusters, waves");

  otter.start({imc::Teleoperation{}});
  otter.advance(130s);
  CHECK(otter.plan().plan_id == "failsafe_hold");
  CHECK(otter.plan().state == imc::PlanControlState::State::executing);
}

TEST_CASE("a boat that restarts at sea resumes its plan, and takes new ones, without the checklist") {
  OnQuay otter;
  otter.tell({CheckOp::override, "", "tested by hand"});
  REQUIRE(otter.try_plan() == "started");
  otter.sail(25s);
  otter.cut_power();
  otter.sail(20s);
  CHECK(otter.plan().plan_id == "p");
  CHECK(otter.last<imc::HelmState>().rank == HelmRank::plan);
  CHECK(otter.try_plan() == "started");
}
