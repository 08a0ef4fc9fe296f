#include <catch2/catch.hpp>

#include "base/text_file.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/entity_parameters.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/pop_entity_parameters.hpp"
#include "imc/msg/push_entity_parameters.hpp"
#include "imc/msg/query_entity_info.hpp"
#include "imc/msg/query_entity_parameters.hpp"
#include "imc/msg/save_entity_parameters.hpp"
#include "imc/msg/text_message.hpp"
#include "runtime/activation.hpp"
#include "runtime/dialogue.hpp"
#include "testing/task_bench.hpp"

namespace lutra {
namespace {

using Catch::Contains;

// Answers each text with its parameters, and has one of every kind.
struct Knobs final : Task {
  explicit Knobs(Context& context) : Task{context} {
    ignore_keys("Old -- *", "it is old");
    subscribe<imc::TextMessage>(
        [this](const imc::TextMessage& message) {
          if (message.text == "subscribe") subscribe<imc::Heartbeat>([](const auto&) {});
          if (message.text == "throw") throw Error{"asked to"};
          log_debug("asked");
        },
        {.from = From::addressed});
    every(rate_hz, [this] { publish(imc::Heartbeat{}); });
  }

  void on_start() override {
    if (port_number == 13) throw Error{"port 13 is taken"};
    log_info("opened {}", *port_number);
  }

  void on_parameters_changed() override {
    if (gain > rate_hz * 10) throw InputError{"the gain is too high for the rate"};
  }

  Parameter<double> gain{this, "Gain", {.initial = 1, .unit = "m", .min = 0, .max = 100, .for_operators = true}};
  Parameter<double> rate_hz{this, "Rate", {.initial = 1, .unit = "Hz", .min = 0.1}};
  Parameter<int> port_number{this, "Port", {.initial = 1, .change = Change::restart}};
  Parameter<std::string> path{this, "Path", {.change = Change::never}};
  Parameter<std::string> note{this, "Note"};
  Parameter<std::string> mode{this, "Mode", {.initial = "fast", .choices = "fast, slow"}};
  Parameter<Names> list{this, "List", {.holds = Holds::message_names, .per_profile = true}};
};
LUTRA_TASK(Knobs, "Test.Knobs, Test.OldKnobs");

struct Hasty final : Task {
  explicit Hasty(Context& context) : Task{context} { publish(imc::Heartbeat{}); }
};
LUTRA_TASK(Hasty, "Test.Hasty");

// Wakes a device by a dialogue when it is switched on. The device is the test, over TextMessage.
struct Driver final : Task {
  explicit Driver(Context& context) : Task{context} {
    subscribe<imc::TextMessage>([this](const imc::TextMessage& message) {
      if (message.origin == "device") dialogue.hear(message.text);
    });
  }

  void wake() {
    activation.defer();
    dialogue.start({{.timeout = 500ms}, {"ID?", "ID=7", 1s, 2}, {"GO", "OK"}},
                   [this](const auto& problem) { problem ? activation.fail(*problem) : activation.finish(); });
  }

  Dialogue dialogue{this, [this](const std::string& text) { publish(imc::TextMessage{"driver", text}); }};
  Activation activation{this, false, [this](bool active) {
                          if (active) wake();
                        }};
};
LUTRA_TASK(Driver, "Test.Driver");

std::map<std::string, std::string> values(TaskBench& bench, const std::string& visibility = "developer") {
  bench.receive(imc::QueryEntityParameters{"Test.Knobs", visibility, "global"});
  std::map<std::string, std::string> all;
  for (const imc::Any& item : bench.last<imc::EntityParameters>().params)
    all[item.as<imc::EntityParameter>()->name] = item.as<imc::EntityParameter>()->value;
  return all;
}

std::string findings_of(const std::string& text, const Names& profiles = {"Simulation"}) {
  const storage::ScratchFolder folder;
  world::Scheduler scheduler{0};
  world::VirtualExecutor executor{scheduler, {}, Random{0}};
  const auto file = folder.write("a.ini", text + "\n[General]\nVehicle = a\n[IMC Addresses]\na = 1");
  const Vessel vessel{load_vessel({file, profiles}), executor, {}, Random{0}};
  std::string all = fmt::format("{} tasks\n", vessel.tasks().size() - 1);
  for (const Finding& finding : vessel.findings())
    all += finding.describe().substr(folder.path().string().size() + 1) + '\n';
  return all;
}

TEST_CASE("profiles and instances choose the tasks") {
  const std::string text =
      "[Profiles]\nLab = x\n[Test.Knobs/1]\nEnabled = Hardware, Lab\n[Test.OldKnobs/2]\nEnabled = "
      "Always\n[Test.Knobs/3]\nEnabled = Never\n[VSIM/Model/asv]\nEnabled = Always";
  CHECK(findings_of(text) == "1 tasks\n");
  CHECK(findings_of(text, {"Simulation", "Lab"}) == "2 tasks\n");
  CHECK_THROWS_WITH(findings_of(text, {"lab"}), Contains("did you mean 'Lab'"));
}

TEST_CASE("all that is wrong in a configuration is found, with its place") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"Gain = high", "a.ini:3: error: [Test.Knobs] Gain: 'high' is not a number"},
      {"Gain = 101", "a.ini:3: error: [Test.Knobs] Gain: 101 is above the greatest value, 100 m"},
      {"Mode = fsat", "error: [Test.Knobs] Mode: 'fsat' is none of fast, slow; did you mean 'fast'?"},
      {"Gian = 1", "a.ini:3: warning: [Test.Knobs] has no key 'Gian'; did you mean 'Gain'?"},
      {"List += Goto", "to append, write 'Key+ = value'"},
      {"Old -- Key = 1", "a.ini:3: note: [Test.Knobs] 'Old -- Key' has no effect: it is old"},
      {"List = Goto, Voltag",
       "note: [Test.Knobs] 'List' names messages that are not defined here: Voltag; did you mean 'Voltage'?"},
      {"[Test.Knob]\nEnabled = Always",
       "a.ini:3: warning: [Test.Knob] is no task of this build; did you mean 'Test.Knobs'?"},
      {"[Test.Knobs/2]\nEnabled = simulation",
       "a.ini:4: warning: [Test.Knobs/2] 'simulation' is no profile; did you mean 'Simulation'?"},
      {"[Test.Knobs/2]\nGain = 1", "never runs, since it has no 'Enabled'"},
      {"[Test.Knobs/2]\nEnabled = Always\nEntity Label = Test.Knobs",
       "error: [Test.Knobs/2] the label 'Test.Knobs' is taken by [Test.Knobs]"},
      {"[General]\nBattery Pack = 1",
       "a.ini:4: warning: [General] has no key 'Battery Pack'; did you mean 'Battery Packs'?"},
      {"[Test.Hasty]\nEnabled = Always", "error: [Test.Hasty] a task cannot publish in its constructor"},
  }));
  CHECK_THAT(findings_of("[Test.Knobs]\nEnabled = Always\n" + text), Contains(expected));
}

TEST_CASE("keys take defaults, forgive case, and add up by profile") {
  TaskBench bench{"Test.Knobs",
                  {{"Gain", ""},
                   {"Mode", "SLOW"},
                   {"List", "Goto"},
                   {"List -- Simulation", "Rpm"},
                   {"List -- Hardware", "Abort"},
                   {"Rate {visibility:user}", "2"}}};
  CHECK(values(bench)["Mode"] == "slow");
  CHECK(values(bench)["List"] == "Goto, Rpm");
  CHECK(values(bench, "user") == std::map<std::string, std::string>{{"Gain", "1"}, {"Rate", "2"}});
  CHECK(bench.last_message(imc::EntityParameters::message_type).header.destination == TaskBench::console_id);
}

TEST_CASE("a refused change leaves the old value, and says why") {
  const auto [key, value, why] = GENERATE(table<std::string, std::string, std::string>({
      {"Gain", "-1", "below the least"},
      {"Gain", "nan", "not a number"},
      {"Gain", "50", "too high for the rate"},
      {"Path", "/etc/shadow", "only be changed in the configuration"},
      {"Note", "x\n[Transports.FTP]", "could not hold"},
  }));
  TaskBench bench{"Test.Knobs"};
  const auto before = values(bench);
  bench.set(key, value);
  CHECK(bench.last<imc::EntityParameters>().params.at(0).as<imc::EntityParameter>()->value == before.at(key));
  CHECK(values(bench) == before);
  CHECK_THAT(bench.log_book(), Contains(why));
}

TEST_CASE("a changed parameter never makes a task subscribe or tick twice") {
  TaskBench bench{"Test.Knobs", {{"Debug Level", "Debug"}}};
  for (const char* rate : {"2", "5", "10"}) bench.set("Rate", rate);
  for (const char* port : {"2", "3"}) bench.set("Port", port);
  bench.advance(1s);
  CHECK_THAT(bench.log_book(), Contains("opened 3"));
  bench.clear();
  bench.receive(imc::TextMessage{});
  bench.advance(1s);
  CHECK(bench.count<imc::LogBookEntry>() == 1);
  CHECK(bench.count<imc::Heartbeat>() == 10);

  bench.receive(imc::TextMessage{"", "subscribe"});
  CHECK_THAT(bench.last<imc::EntityState>().description, Contains("can only subscribe in its constructor"));
}

TEST_CASE("restarts back off, and a parameter can mend a task that keeps failing") {
  TaskBench bench{"Test.Knobs", {{"Port", "13"}}};
  bench.advance(16s);
  CHECK(bench.last<imc::EntityState>().description == "port 13 is taken; restarting in 16 s");
  CHECK(bench.count<imc::Heartbeat>() == 0);
  bench.set("Port", "14");
  bench.advance(1ms);
  CHECK(bench.health() == Health::normal);
  bench.advance(100s);
  bench.receive(imc::TextMessage{"", "throw"});
  CHECK(bench.last<imc::EntityState>().description == "asked to; restarting in 1 s");
}

TEST_CASE("parameters are pushed, popped and saved") {
  TaskBench bench{"Test.Knobs"};
  bench.set("Gain", "2");
  bench.receive(imc::PushEntityParameters{"Test.Knobs"});
  bench.set("Gain", "3");
  bench.receive(imc::PopEntityParameters{"Test.Knobs"});
  CHECK(values(bench)["Gain"] == "2");

  bench.receive(imc::SaveEntityParameters{"Test.Knobs"});
  bench.set("Note", "not saved");
  bench.advance(1s);
  CHECK_THAT(read_file(bench.data_folder() / "db/bench/bench-saved.ini"), Contains("[Test.Knobs]\nGain = 2\n"));
  bench.cut_power();
  CHECK(values(bench)["Gain"] == "2");
  CHECK(values(bench)["Note"].empty());
}

TEST_CASE("a step of the wall clock moves stamps and not timers") {
  TaskBench bench{"Test.Knobs"};
  const double start_s = bench.clock().wall_time_s();
  bench.advance(2500ms);
  bench.clock().step_wall_clock(-3600);
  bench.advance(2500ms);
  CHECK(bench.count<imc::Heartbeat>() == 5);
  CHECK(bench.last_message(imc::Heartbeat::message_type).header.time_s == start_s + 5 - 3600);
}

TEST_CASE("activation waits for a dialogue with the device") {
  using State = imc::EntityActivationState::State;
  TaskBench bench{"Test.Driver", {{"Activation Time", "4"}}};
  bench.receive(imc::QueryEntityInfo{0});
  CHECK(bench.last<imc::EntityInfo>().act_time == 4);
  bench.set("Active", "true");
  CHECK(bench.last<imc::EntityActivationState>().state == State::act_ip);
  bench.publish(imc::TextMessage{"device", "ID=7 from before the question"});
  bench.advance(1600ms);
  CHECK(bench.count<imc::TextMessage>() == 2);

  SECTION("which answers in pieces") {
    for (const char* piece : {"noise I", "D=", "7\r", "OK"}) bench.publish(imc::TextMessage{"device", piece});
    CHECK(bench.last<imc::TextMessage>().text == "GO");
    CHECK(bench.last<imc::EntityActivationState>().state == State::active);
    bench.set("Active", "false");
    CHECK(bench.last<imc::EntityActivationState>().state == State::inactive);
  }
  SECTION("which stays silent, and can be tried again") {
    bench.advance(1s);
    CHECK(bench.all<imc::EntityActivationState>().at(1).error == "sent 'ID?' and expected 'ID=7', but heard ''");
    CHECK(bench.last<imc::EntityActivationState>().state == State::inactive);
    bench.set("Active", "true");
    CHECK(bench.last<imc::EntityActivationState>().state == State::act_ip);
  }
}

}  // namespace
}  // namespace lutra
