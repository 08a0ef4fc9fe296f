#include "runtime/neptus_parameters.hpp"

#include <cmath>

#include <catch2/catch.hpp>
#include <pugixml.hpp>

#include "testing/task_bench.hpp"

namespace lutra {
namespace {

// Each key is declared in a way that Neptus's loader or editors would get wrong.
struct Winch final : Task {
  explicit Winch(Context& context) : Task{context} {}

  Parameter<std::string> mode{this, "Mode", {.initial = "haul", .choices = "haul, pay out"}};
  Parameter<bool> brake{this, "Brake", {.choices = "on, off"}};
  Parameter<Names> sides{this, "Sides", {.choices = "port, starboard"}};
  Parameter<Numbers> gains{this, "Gains", {.initial = {1, 2}, .min = 0, .size = 2}};
  Parameter<Integers> pins{this, "Pins", {.initial = {4}, .max = 27}};
  Parameter<Numbers> loads{this, "Loads", {.initial = {1}, .min = 0, .max = HUGE_VAL}};
  Parameter<Numbers> stops{this, "Stops", {.min = 0}};
  Parameter<double> height{this, "Height", {.initial = -1, .max = 0}};
  Parameter<double> speed{this, "Speed", {.initial = 1, .min = 0}};
  Parameter<double> limit{this, "Limit", {.initial = HUGE_VAL, .min = 0}};
  Parameter<std::string> greeting{this, "Greeting", {.initial = "\2go", .unit = "\xB0", .about = "If a<b & c"}};
};
LUTRA_TASK(Winch, "Test.Winch");

TEST_CASE("the form of any task keeps the rules of Neptus's loader") {
  TaskBench bench{"Test.Winch"};
  pugi::xml_document form;
  REQUIRE(form.load_string(neptus_parameters(bench.vessel()).c_str()));
  const auto param = [&](const char* name) {
    return form.child("config").find_child_by_attribute("name", "Test.Winch").find_child_by_attribute("name", name);
  };
  // The type, and then all that follows the description.
  const auto rules_of = [&](const char* name) {
    Names parts{param(name).child_value("type")};
    for (auto node = param(name).child("desc").next_sibling(); !node.empty(); node = node.next_sibling())
      parts.push_back(fmt::format("{}={}", node.name(), node.child_value()));
    return join(parts, " | ");
  };

  CHECK(rules_of("Mode") == "string | values=haul, pay out | values-i18n=haul, pay out");
  CHECK(rules_of("Brake") == "boolean");
  CHECK(rules_of("Sides") == "list:string");
  CHECK(rules_of("Gains") == "list:real | min=0 | max=1.7976931348623157e+308 | size=2");
  CHECK(rules_of("Pins") == "list:integer | min=-2147483647 | max=27");
  CHECK(rules_of("Loads") == "list:real | min=0 | max=1.7976931348623157e+308");
  CHECK(rules_of("Stops") == "list:string");
  CHECK(rules_of("Height") == "real | min=-1.7976931348623157e+308 | max=0");
  CHECK(rules_of("Speed") == "real | min=0");
  CHECK(rules_of("Limit") == "string");
  CHECK(std::string{param("Greeting").child_value("default")} == " go");
  CHECK(std::string{param("Greeting").child_value("units")} == "°");
  CHECK(std::string{param("Greeting").child_value("desc")} == "If a&lt;b &amp; c");
}

}  // namespace
}  // namespace lutra
