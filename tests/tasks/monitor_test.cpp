#include "health/statistics.hpp"
#include "imc/msg/connection_statistics.hpp"
#include "imc/msg/health_control.hpp"
#include "imc/msg/health_query.hpp"
#include "imc/msg/health_report.hpp"
#include "imc/msg/health_summary.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/reaction.hpp"
#include "imc/msg/rule_firing.hpp"
#include "imc/msg/task_control.hpp"
#include "imc/msg/task_flow.hpp"
#include "imc/msg/temperature.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using health::Quantity;
using TaskOp = imc::TaskControl::Op;

namespace {

imc::Statistic last_value(const TaskBench& bench, const std::string& subject, Quantity quantity) {
  for (auto message = bench.messages().rbegin(); message != bench.messages().rend(); ++message) {
    if (health::subject_path(message->body) != subject) continue;
    for (const imc::Statistic& value : health::values_of(message->body)) {
      if (value.quantity == quantity) return value;
    }
  }
  throw Error{"there are no such statistics of {}", subject};
}

// A rule that fires when the computer is over 50 °C.
Otter::Keys rule(const std::string& reaction, const std::string& autonomy = "0") {
  return {{"[Health Specifications] warm", "field/Computer/Temperature.value, at most 50"},
          {"[Health Rule r] When", "warm is high"},
          {"[Health Rule r] Autonomy", autonomy},
          {"[Health Rule r] Do", reaction},
          {"[Health Commands] fan", "/usr/bin/fan --full"}};
}

void heat(Otter& otter) {
  otter.host().core_temperature_c = 60;
  otter.sail(7s);
  UNSCOPED_INFO(otter.log_book());
}

imc::TaskControl order(Otter& otter, TaskOp op, const std::string& task) {
  otter.receive(imc::TaskControl{op, task});
  otter.sail(3s);
  return otter.last<imc::TaskControl>();
}

}  // namespace

TEST_CASE("a connection that is rated is sampled every second, not only once a window") {
  Otter otter{{{"[Health Specifications] fixes", "connection/GPS/GpsFix/Navigation/rate_hz, at least 2"},
               {"[Health Rule r] When", "fixes is low"},
               {"[Health Rule r] Autonomy", "0"},
               {"[Health Rule r] Do", "restart GPS"}}};
  otter.sail(21s);
  REQUIRE(otter.count<imc::RuleFiring>() == 0);
  otter.deck().set_fault("gnss", world::Fault::silent);
  otter.sail(5s);
  CHECK_THAT(otter.log_book(), Contains("connection/GPS/GpsFix/Navigation/rate_hz is"));
}

TEST_CASE("every task and connection has statistics, with no code of its own") {
  Otter otter{{{"[Monitors.Health] Windows For Connections", "1"}}};
  otter.sail(20s);
  const std::string fixes = "connection/GPS/GpsFix/Navigation";
  CHECK(last_value(otter, fixes, Quantity::rate_hz).mean == Approx(5));
  CHECK(last_value(otter, fixes, Quantity::bytes_per_s).mean == Approx(5 * 78));
  CHECK(last_value(otter, fixes, Quantity::period_s).maximum == Approx(0.2).margin(0.01));
  CHECK(last_value(otter, fixes, Quantity::period_s).deviation < 0.01);
  CHECK(last_value(otter, fixes, Quantity::loss_percent).maximum == 0);
  CHECK(last_value(otter, "connection/GPS/GpsFix/Logger", Quantity::age_s).maximum > 0.5);
  CHECK(last_value(otter, "connection/0x4001/Heartbeat/Lost Comms", Quantity::rate_hz).mean == Approx(1));
  CHECK(last_value(otter, "publication/Navigation/EstimatedState", Quantity::rate_hz).mean == Approx(10));
  CHECK(last_value(otter, "host/core 3", Quantity::cpu_percent).mean == Approx(2));
}

TEST_CASE("failures, silences and lost messages are counted") {
  Otter otter{{{"[Simulators.Faults] Enabled", "Always"}, {"[Monitors.Health] Windows For Connections", "1"}}};
  otter.start({imc::IdleManeuver{}});
  otter.set("Throw", "true", "Simulators.Faults");
  otter.sail(4s);
  otter.set("Throw", "false", "Simulators.Faults");
  otter.sail(9s);
  CHECK(last_value(otter, "task/Simulators.Faults", Quantity::restarts).maximum == 2);
  CHECK_THAT(otter.log_book(), Contains("the rule 'failing task' fires: task/Simulators.Faults/down is 1"));

  otter.clock().hang("Logger", 4s);
  otter.set("Flood Rate", "8000", "Simulators.Faults");
  otter.sail(3s);
  otter.set("Flood Rate", "0", "Simulators.Faults");
  otter.sail(7s);
  CHECK(last_value(otter, "task/Logger", Quantity::silence_s).maximum > 2.5);
  CHECK(last_value(otter, "task/Logger", Quantity::queue_depth).maximum >= 16384);
  CHECK(last_value(otter, "task/Logger", Quantity::drops_per_s).maximum > 5000);
  CHECK(last_value(otter, "connection/Simulators.Faults/#2189/Logger", Quantity::loss_percent).maximum > 20);
}

TEST_CASE("a rule carries out each kind of reaction, and logs its cause") {
  const auto [reaction, sign] = GENERATE(table<std::string, std::string>({
      {"log open the hatch", "open the hatch"},
      {"restart Hydrophone", "started anew by the rule 'r'"},
      {"stop {task}", "stopped by the rule 'r'"},
      {"stop Autopilot", "Autopilot is critical"},
      {"set Logger: Flush Interval = 1", "'Flush Interval' is now 1"},
      {"plan cool", "starting the plan 'cool'"},
      {"abort", "aborted by Health"},
      {"reboot", "systemctl --no-block reboot"},
      {"power-off", "systemctl --no-block poweroff"},
      {"run fan", "/usr/bin/fan --full"},
  }));
  Otter otter{rule(reaction)};
  otter.receive(imc::PlanDB{.plan_id = "cool", .arg = mission::plan_of("cool", {go(0, -40)})});
  otter.start({imc::IdleManeuver{}});
  heat(otter);
  CHECK_THAT(otter.log_book() + join(otter.deck().commands), Contains(sign));
  CHECK_THAT(otter.log_book(), Contains("the rule 'r' fires: field/Computer/Temperature.value is 60, above 50"));
  CHECK(otter.last<imc::RuleFiring>().causes.size() == 1);
}

TEST_CASE("a rule cannot arm the boat") {
  Otter otter{rule("plan cool")};
  otter.receive(imc::PlanDB{.plan_id = "cool", .arg = mission::plan_of("cool", {go(0, -40)})});
  heat(otter);
  CHECK_THAT(otter.log_book(), Contains("only an operator can arm it"));
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("above the autonomy level a rule waits for an operator") {
  Otter otter{rule("run fan", "60")};
  heat(otter);
  const imc::RuleFiring request = *otter.last<imc::HealthSummary>().requests.at(0).as<imc::RuleFiring>();
  const imc::HealthControl approval{imc::HealthControl::Op::approve, request.id};
  otter.publish(approval, {.to = TaskBench::vessel_id});
  otter.sail(2s);
  CHECK(otter.deck().commands.empty());
  otter.receive(approval);
  otter.sail(1s);
  CHECK(otter.deck().commands == Names{"/usr/bin/fan --full"});
  CHECK(otter.last<imc::HealthSummary>().requests.empty());
}

TEST_CASE("another vessel's reaction needs the link, the autonomy and a listed command") {
  Otter otter{rule("abort")};
  const auto ask = [&](const std::string& text, bool is_authenticated, std::uint8_t autonomy = 0) {
    otter.vessel().bus().publish(
        {{0, 0x2811, TaskBench::vessel_id},
         imc::Reaction{.text = text, .autonomy = autonomy},
         {200, is_authenticated ? imc::Role::onboard : imc::Role::operator_, is_authenticated}});
    otter.advance(1s);
    return otter.last<imc::Reaction>().info;
  };
  CHECK_THAT(ask("run fan", false), Contains("authenticated link"));
  CHECK_THAT(ask("run fan", true, 51), Contains("autonomy level"));
  CHECK_THAT(ask("run /usr/bin/fan --full", true), Contains("no such command"));
  CHECK_THAT(ask("on ntnu-otter-03 abort", true), Contains("not passed on"));
  CHECK_THAT(ask("dance", true), Contains("is none of"));
  CHECK(otter.deck().commands.empty());
  CHECK(ask("run fan", true).empty());
  CHECK(otter.deck().commands.size() == 1);
}

TEST_CASE("a task is stopped, started and restarted by hand") {
  Otter otter;
  CHECK(order(otter, TaskOp::stop, "Computer").op == TaskOp::success);
  otter.set("Execution Frequency", "1", "Computer");
  otter.clear();
  otter.sail(70s);
  CHECK(otter.last<imc::EntityState>("Computer").description == "stopped by 0x4001");
  CHECK_THROWS(otter.last<imc::Temperature>("Computer"));
  order(otter, TaskOp::start, "Sensors.ThermalZone");
  CHECK(otter.last<imc::Temperature>("Computer").value == 45);
  CHECK(otter.health("Computer") == Health::normal);

  CHECK_THAT(order(otter, TaskOp::stop, "Navigation").info, Contains("critical"));
  CHECK_THAT(order(otter, TaskOp::stop, "Health").info, Contains("cannot be stopped"));
  CHECK_THAT(order(otter, TaskOp::stop, "Computr").info, Contains("did you mean 'Computer'"));
  for (const char* task : {"Health", "Failsafes", "Navigation"})
    CHECK(order(otter, TaskOp::restart, task).op == TaskOp::success);
  CHECK(otter.count<imc::RuleFiring>() == 0);
  otter.start({go(30, 0)});
  CHECK(otter.finish(60s) == Otter::Outcome::success);
}

TEST_CASE("specifications are read again, and a mistake leaves the old ones") {
  storage::ScratchFolder folder;
  const auto write = [&](const std::string& range) {
    return folder.write("boat.ini",
                        fmt::format("[Require {}]\n[Health Specifications]\ntemperature = host/cpu/temperature_c, {}\n",
                                    search_path().configuration("ntnu-otter-01").string(), range));
  };
  Otter otter{{}, write("at most 78")};
  const auto reload = [&](const std::string& range) {
    write(range);
    otter.receive(imc::HealthControl{imc::HealthControl::Op::reload});
    otter.sail(8s);
    return otter.last<imc::HealthControl>().info;
  };
  CHECK_THAT(reload("at most forty"), Contains("the old rules stay") && Contains("boat.ini:3"));
  CHECK(otter.count<imc::RuleFiring>() == 0);
  CHECK_THAT(reload("at most 40"), Contains("are read"));
  CHECK(otter.last<imc::RuleFiring>().rule == "hot computer");
}

TEST_CASE("the data-flow table says who hears whom") {
  Otter otter;
  otter.receive(imc::HealthQuery{imc::HealthQuery::Topic::flow});
  std::map<std::string, imc::TaskFlow> rows;
  for (const imc::Any& row : otter.last<imc::HealthReport>().rows)
    rows[row.as<imc::TaskFlow>()->task] = *row.as<imc::TaskFlow>();
  CHECK_THAT(rows.at("Navigation").publications, Contains("EstimatedState"));
  CHECK(rows.at("Navigation").subscriptions ==
        "Abort, AngularVelocity, EulerAngles, GpsFix, HelmState, Rpm, SetThrusterActuation");
  CHECK_THAT(rows.at("Navigation").connections, Contains("GPS/GpsFix"));
  CHECK(rows.at("Navigation").active == imc::Boolean::true_);
}
