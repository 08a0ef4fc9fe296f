#include <catch2/catch.hpp>

#include "base/text_file.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/entity_parameters.hpp"
#include "imc/msg/parameter_declaration.hpp"
#include "imc/msg/parameter_form.hpp"
#include "imc/msg/pop_entity_parameters.hpp"
#include "imc/msg/push_entity_parameters.hpp"
#include "imc/msg/query_entity_parameters.hpp"
#include "imc/msg/save_entity_parameters.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "testing/task_bench.hpp"

namespace lutra {
namespace {

using Catch::Contains;
using Op = imc::ParameterForm::Op;

struct Pump final : Task {
  explicit Pump(Context& context) : Task{context} {
    ignore_keys("Old", "it is old");
    if (port_number == rate_hz) throw InputError{"the port and the rate must differ"};
  }

  void on_start() override { log_info("opened {}", *port_number); }
  void on_parameters_changed() override {
    if (gain > rate_hz * 10) throw InputError{"the gain is too high for the rate"};
  }

  Parameter<double> gain{this, "Gain", {.initial = 1, .min = 0, .max = 100}};
  Parameter<int> rate_hz{this, "Rate", {.initial = 1}};
  Parameter<int> port_number{this, "Port", {.initial = 80, .change = Change::restart}};
};
LUTRA_TASK(Pump, "Test.Pump");

struct PumpBench : TaskBench {
  PumpBench() : TaskBench{"Test.Pump"} {}

  // Gives the refusal.
  std::string order(Op op, const Keys& values) {
    send(op, values);
    advance(2s);
    REQUIRE(count<imc::ParameterForm>() == 1);
    return last<imc::ParameterForm>().refusals;
  }

  void send(Op op, const Keys& values) {
    imc::ParameterForm form{op, 1, "Test.Pump"};
    for (const auto& [name, value] : values) form.parameters.emplace_back(imc::ParameterDeclaration{name, value});
    clear();
    receive(form);
  }

  static imc::SetEntityParameters change(const Keys& values) {
    imc::SetEntityParameters message{"Test.Pump"};
    for (const auto& [name, value] : values) message.params.emplace_back(imc::EntityParameter{name, value});
    return message;
  }

  // Gain, Rate and Port.
  std::string values() {
    receive(imc::QueryEntityParameters{"Test.Pump"});
    std::map<std::string, std::string> all;
    for (const imc::Any& item : last<imc::EntityParameters>().params)
      all[item.as<imc::EntityParameter>()->name] = item.as<imc::EntityParameter>()->value;
    return fmt::format("{} {} {}", all["Gain"], all["Rate"], all["Port"]);
  }

  std::string values_after_restart() {
    advance(1s);
    cut_power();
    return values();
  }
};

}  // namespace

TEST_CASE_METHOD(PumpBench, "one bad value keeps the others of a change out", "[parameters]") {
  const auto [values, cause] = GENERATE(table<Keys, std::string>({
      {{{"Gain", "2"}, {"Rate", "1,500"}}, "'1,500' is not a whole number"},
      {{{"Gain", "1,500"}, {"Port", "81"}}, "'1,500' is not a number"},
      {{{"Gain", "2"}, {"Rate", " "}}, "it needs a value; the default is 1"},
      {{{"Gain", "2"}, {"Rat", "2"}}, "no such parameter"},
      {{{"Gain", "50"}, {"Rate", "2"}}, "too high for the rate"},
      {{{"Gain", "2"}, {"Port", "1"}}, "must differ"},
  }));
  CAPTURE(cause);
  SECTION("from the page") { CHECK_THAT(order(GENERATE(Op::set, Op::set_and_save), values), Contains(cause)); }
  SECTION("from Neptus") { receive(change(values)); }
  CHECK(this->values() == "1 1 80");
  CHECK(log_book().find("opened") == log_book().rfind("opened"));
  receive(imc::SaveEntityParameters{"Test.Pump"});
  CHECK(values_after_restart() == "1 1 80");
}

TEST_CASE_METHOD(PumpBench, "a key that only DUNE needs does not hold Neptus's change back", "[parameters]") {
  receive(change({{"Gain", "2"}, {"Old", "7"}}));
  CHECK(values() == "2 1 80");
  CHECK_THAT(order(Op::set, {{"Gain", "3"}, {"Old", "7"}}), Contains("it has no effect: it is old"));
  CHECK(values() == "2 1 80");
}

TEST_CASE_METHOD(PumpBench, "exactly the named keys are kept, also if they are applied already", "[parameters]") {
  CHECK(order(Op::set, {{"Gain", "2"}, {"Rate", "3"}}).empty());
  CHECK(order(Op::set_and_save, {{"Rate", "3"}}).empty());
  CHECK(order(Op::set_and_save, {{"Port", "81"}}).empty());
  CHECK_THAT(log_book(), Contains("opened 81"));
  CHECK(values() == "2 3 81");
  CHECK(values_after_restart() == "1 3 81");
}

TEST_CASE_METHOD(PumpBench, "a change that cannot be kept is refused, and is not made", "[parameters]") {
  std::filesystem::create_directories(vessel().info().saved_parameters_file() / "in the way");
  CHECK_THAT(order(Op::set_and_save, {{"Gain", "2"}, {"Port", GENERATE("80", "81")}}), Contains("cannot be saved"));
  CHECK(values() == "1 1 80");
  CHECK(log_book().find("opened") == log_book().rfind("opened"));
}

TEST_CASE_METHOD(PumpBench, "a save is answered though the task restarts meanwhile", "[parameters]") {
  send(Op::set_and_save, {{"Gain", "2"}});
  receive(change({{"Port", "81"}}));
  advance(2s);
  CHECK(last<imc::ParameterForm>().refusals.empty());
  CHECK(values_after_restart() == "2 1 80");
}

TEST_CASE_METHOD(PumpBench, "a task aboard pops only its own changes, and they are never saved", "[parameters]") {
  publish_from("Engine", imc::PushEntityParameters{"Test.Pump"});
  publish_from("Engine", change({{"Gain", "5"}, {"Rate", "2"}}));
  set("Port", "81");
  std::string lasting = "1 1 81";
  SECTION("another key") {}
  SECTION("the same key, by an operator who confirms the value") {
    set("Gain", "5");
    lasting = "5 1 81";
  }
  SECTION("the same key, by another task") {
    publish_from("Health", change({{"Gain", "3"}}));
    lasting = "3 1 81";
  }
  receive(imc::SaveEntityParameters{"Test.Pump"});
  receive(imc::PopEntityParameters{"Test.Pump"});
  CHECK_THAT(values(), Catch::EndsWith("2 81"));
  publish_from("Engine", imc::PopEntityParameters{"Test.Pump"});
  CHECK(values() == lasting);
  CHECK(values_after_restart() == lasting);
}

}  // namespace lutra
