#include <fstream>

#include "commands.hpp"
#include "platform/threaded_executor.hpp"
#include "task_reference.hpp"

namespace lutra::cli {
namespace {

constexpr const char* task_template = R"(#include "imc/msg/temperature.hpp"
#include "runtime/task.hpp"

namespace lutra {{
namespace {{

class {0} final : public Task {{
public:
  explicit {0}(Context& context) : Task{{context}} {{
    subscribe<imc::Temperature>([this](const imc::Temperature& reading) {{ check(reading.value); }});
  }}

  void on_start() override {{ log_info("watching for more than {{}} °C", *limit_c_); }}

private:
  void check(double temperature_c) {{
    if (temperature_c > limit_c_) return report_fault("{{:.1f}} °C is too warm", temperature_c);
    report_ok();
  }}

  Parameter<double> limit_c_{{this, "Limit", {{.initial = 70, .unit = "°C", .about = "Warmest safe reading"}}}};
}};
LUTRA_TASK({0}, "{1}", "Says in one sentence what it does.");

}}  // namespace
}}  // namespace lutra
)";

constexpr const char* test_template = R"(#include <catch2/catch.hpp>

#include "imc/msg/temperature.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;

TEST_CASE("{1} is at fault while it is too warm") {{
  TaskBench bench{{"{1}", {{{{"Limit", "15"}}}}}};
  bench.publish(imc::Temperature{{.value = 16}});
  CHECK(bench.health() == Health::fault);

  bench.publish(imc::Temperature{{.value = 14}});
  CHECK(bench.health() == Health::normal);
}}
)";

bool is_identifier(const std::string& word) {
  return std::isupper(static_cast<unsigned char>(word[0])) != 0 &&
         std::ranges::all_of(word, [](unsigned char letter) { return std::isalnum(letter) != 0; });
}

std::string snake_case(std::string_view name) {
  std::string snake;
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (i > 0 && std::isupper(name[i]) != 0 && std::isupper(name[i - 1]) == 0) snake += '_';
    snake += name[i];
  }
  return to_lower(snake);
}

}  // namespace

int tasks(const std::string& name, bool as_reference) {
  platform::ThreadedExecutor executor;
  if (as_reference) {
    fmt::print("{}", describe_all_tasks(executor));
  } else if (name.empty()) {
    for (const TaskKind& kind : task_kinds()) fmt::print("{:<34}{}\n", kind.names.front(), kind.about);
  } else if (const TaskKind* kind = find_task_kind(name.substr(0, name.find('/')))) {
    fmt::print("{}", describe_task(*kind, executor));
  } else {
    throw InputError{"there is no task '{}'{}", name, suggestion(name, task_names())};
  }
  return exit_yes;
}

int new_task(const std::string& name) {
  const Names parts = split(name, ".");
  if (parts.empty() || join(parts, ".") != name || !std::ranges::all_of(parts, is_identifier)) {
    throw InputError{"'{}' cannot name a task: use words with capitals between dots, such as User.DepthAlarm", name};
  }
  const std::string task_name = parts.size() == 1 ? "User." + name : name;
  if (find_task_kind(task_name) != nullptr) throw InputError{"there is a task called {} already", task_name};
  const std::filesystem::path checkout = search_path().checkout();
  if (checkout.empty())
    throw InputError{"new-task needs a checkout; without one, copy /usr/share/doc/lutra-dev/example"};

  const std::string stem = "user/" + snake_case(parts.back());
  const std::array files{std::pair{stem + ".cpp", task_template}, std::pair{stem + "_test.cpp", test_template}};
  for (const auto& [file, text] : files) {
    if (std::filesystem::exists(checkout / file)) throw InputError{"{} exists already", (checkout / file).string()};
  }
  // The suffix keeps a task called Context or Health from hiding the runtime's own names.
  for (const auto& [file, text] : files) {
    if (!(std::ofstream{checkout / file} << fmt::format(fmt::runtime(text), parts.back() + "Task", task_name)
                                         << std::flush))
      throw Error{"cannot write {}", (checkout / file).string()};
  }
  fmt::print(
      "Wrote {0}.cpp and {0}_test.cpp. Test it, then run it on a simulated boat:\n\n  ./dev test user\n"
      "  build/lutra -c ntnu-otter-01 -p Simulation --set '[{1}] Enabled = Always'\n",
      stem, task_name);
  return exit_yes;
}

}  // namespace lutra::cli
