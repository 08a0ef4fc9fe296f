#include "agreement/comparison.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_item.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/parameter_declaration.hpp"
#include "imc/msg/parameter_form.hpp"
#include "imc/msg/pop_entity_parameters.hpp"
#include "imc/msg/push_entity_parameters.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "storage/file.hpp"
#include "support/charts.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

struct BoatFiles {
  BoatFiles() {
    sea_with({}, home)->save(files / "sea.chart");
    write("tags.csv", "Tag,Name\nS256-7,Bo\n");
    write_profile("");
  }

  void write(const char* name, std::string_view text) const { storage::replace_file(files / name, as_bytes(text)); }

  // The test plays the link.
  void write_profile(std::string_view more) const {
    write("boat.ini", fmt::format("[Require {}]\n[General]\nChart = sea.chart\nTag Sheet = tags.csv\n"
                                  "[Transports.Link]\nEnabled = Never\n[Link Peer lutra-shore]\nAddress = 10.0.0.2\n"
                                  "[Supervisors.Preflight]\nEnabled = Always\nManual Items = waves\n"
                                  "Skipped Checks = devices, clock, thrusters\n{}\n",
                                  search_path().configuration("ntnu-otter-01").string(), more));
  }

  storage::ScratchFolder files;
};

// A boat whose station expects what the boat started with.
class LinkedOtter : public BoatFiles, public Otter {
public:
  static constexpr imc::SystemId station = 0x8100;

  LinkedOtter() : Otter{{}, files / "boat.ini"} {
    const agreement::Digests given = agreement::digests_of_profile(files / "boat.ini");
    expected = {"0.2.0+1", given.chart, given.sheet, given.zones, given.configuration, agreement::all_parts};
    link_up();
  }

  void link_up() {
    publish(imc::LinkState{station, "lutra-shore", imc::LinkState::Role::operator_, "udp"});
    receive(imc::ChecklistControl{imc::ChecklistControl::Op::confirm, "waves"});
    sail(2s);
  }

  void hear_station(bool is_authenticated = true) {
    vessel().bus().publish(
        {{clock().wall_time_s(), station, vessel_id}, expected, {.link = 200, .is_authenticated = is_authenticated}});
    sail(2s);
  }

  // The item's detail, after "ok: " if it has passed. Files are looked at every 5 s.
  std::string item() {
    sail(7s);
    receive(imc::ChecklistControl{});
    for (const imc::Any& each : last<imc::Checklist>().items) {
      const auto& checked = *each.as<imc::ChecklistItem>();
      if (checked.name == "agreement")
        return (checked.state == imc::ChecklistItem::State::passed ? "ok: " : "") + checked.detail;
    }
    return "no such item";
  }

  std::string go_north(double north_m) {
    const Position goal = displaced(home, {north_m, 0});
    return ask({.plan_id = "p", .arg = imc::Goto{.lat = goal.lat_rad, .lon = goal.lon_rad, .speed = 2}}).info;
  }

  imc::ExpectedDigests expected;
};

}  // namespace

TEST_CASE("a boat passes its checklist only once its own station has agreed", "[agreement]") {
  LinkedOtter otter;
  otter.hear_station(false);
  CHECK(otter.go_north(100) == "the checklist is not passed: agreement");
  otter.expected.sheet = 0xabc;
  otter.hear_station();
  CHECK_THAT(otter.item(),
             Contains("ntnu-otter-01 disagrees: its tag sheet is") && Contains("but lutra-shore has 00000abc"));
  otter.sail(5s);
  CHECK(otter.health("Agreement") == Health::fault);
  CHECK(otter.go_north(100) == "the checklist is not passed: agreement");
  otter.receive(imc::ChecklistControl{imc::ChecklistControl::Op::override, "agreement", "no tags today"});
  CHECK(otter.go_north(100) == "started");
}

TEST_CASE("a file that changes after the start passes for neither its old nor its new contents", "[agreement]") {
  LinkedOtter otter;
  otter.hear_station();
  otter.write("tags.csv", "Name;Tag\r\nBo;S256-7\r\n");
  otter.write_profile("# Only a remark");
  CHECK_THAT(otter.item(), Catch::StartsWith("ok: agrees with lutra-shore"));

  otter.write("tags.csv", "Tag,Name\nS256-8,Bo\n");
  otter.write_profile("Home Range = 1000");
  sea_with({{chart::Kind::land, rectangle(500, 500, 600, 600)}}, home)->save(otter.files / "sea.chart");
  CHECK_THAT(otter.item(), Contains("its chart's file has changed") && Contains("its tag sheet's file has changed") &&
                               Contains("its configuration's files have changed"));

  const agreement::Digests given = agreement::digests_of_profile(otter.files / "boat.ini");
  otter.expected = {"", given.chart, given.sheet, given.zones, given.configuration, agreement::all_parts};
  otter.vessel().board().order("Agreement", TaskBoard::Order::restart, "the test");
  otter.sail(2s);
  otter.hear_station();
  CHECK_THAT(otter.item(),
             Contains("its chart is") && Contains("its tag sheet is") && Contains("its configuration is"));
}

TEST_CASE("a parameter that is changed while running is named, without its value", "[agreement]") {
  LinkedOtter otter;
  otter.hear_station();
  otter.set("Least Charge", "12.5", "Preflight");
  CHECK_THAT(otter.item(), Contains("([Supervisors.Preflight] Least Charge was changed while running)") &&
                               !Contains("12.5") && !Contains("ok: "));
  otter.set("Least Charge", "50.0", "Preflight");
  CHECK_THAT(otter.item(), Catch::StartsWith("ok: "));

  // As a plan does, which sets it back at its end.
  otter.publish(imc::PushEntityParameters{"Preflight"});
  otter.publish(imc::SetEntityParameters{"Preflight", {imc::EntityParameter{"Least Charge", "10"}}});
  CHECK_THAT(otter.item(), Catch::StartsWith("ok: "));
  otter.publish(imc::PopEntityParameters{"Preflight"});

  otter.receive(imc::ParameterForm{
      imc::ParameterForm::Op::set_and_save, 1, "Preflight", {imc::ParameterDeclaration{"Least Charge", "20"}}});
  otter.sail(1s);
  otter.restart();
  otter.link_up();
  otter.hear_station();
  CHECK_THAT(otter.item(), Contains("Least Charge is a saved parameter"));
}

TEST_CASE("a disagreement that is found at sea keeps no boat from coming home", "[agreement]") {
  LinkedOtter otter;
  otter.hear_station();
  otter.sail(20s);
  REQUIRE(otter.go_north(300) == "started");
  otter.sail(50s);
  otter.expected.chart = 0xabc;
  otter.hear_station();
  CHECK_THAT(otter.item(), Contains("disagrees"));
  CHECK(otter.plan().state == imc::PlanControlState::State::executing);

  otter.receive(imc::Abort{});
  otter.sail(10s);
  REQUIRE(otter.true_range_m(0, 0) > 60);
  REQUIRE(otter.go_north(0) == "started");
  CHECK(otter.finish(200s) == Otter::Outcome::success);

  otter.receive(imc::Abort{});
  otter.sail(5s);
  CHECK(otter.go_north(300) == "the checklist is not passed: agreement");
}

TEST_CASE("the checklist does not pass while nothing compares", "[agreement]") {
  LinkedOtter otter;
  otter.hear_station();
  otter.vessel().board().order("Agreement", TaskBoard::Order::stop, "the test");
  CHECK(otter.item() == "Monitors.Agreement does not run");
}
