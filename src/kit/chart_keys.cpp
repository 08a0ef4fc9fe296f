#include "kit/chart_keys.hpp"

#include <mutex>

#include "chart/built_in.hpp"
#include "chart/fjord.hpp"
#include "kit/general_keys.hpp"
#include "storage/file.hpp"

namespace lutra::kit {
namespace {

Declaration<double> metres(double initial, std::string_view about, double min) {
  return {.initial = initial, .unit = "m", .about = about, .min = min, .max = 1000, .lookup = Lookup::general};
}

// One planner serves all tasks that have the same chart and rules, even across the boats of a simulated fleet.
ChartKeys::Planner shared_planner(const std::filesystem::path& path, const routing::RouteRules& rules,
                                  const routing::GraphCache& store) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<const routing::RoutePlanner>> in_use;
  const std::scoped_lock lock{mutex};
  std::erase_if(in_use, [](const auto& entry) { return entry.second.expired(); });
  std::shared_ptr<const chart::Chart> chart;
  if (!chart::is_built_in(path)) chart = std::make_shared<chart::Chart>(path);
  auto& entry = in_use[fmt::format("{} {} {} {} {} {}", chart ? chart->digest() : path.string(),
                                   rules.limits.least_depth_m, rules.limits.margin_m, rules.limits.water_level_m,
                                   rules.manual_depth_m, rules.turning_margin_m)];
  if (auto planner = entry.lock()) return planner;
  const auto planner = chart ? std::make_shared<const routing::RoutePlanner>(chart, rules, store)
                             : std::make_shared<const routing::RoutePlanner>(
                                   std::make_shared<chart::Chart>(chart::open_chart(path)), rules);
  entry = planner;
  return planner;
}

}  // namespace

std::filesystem::path chart_path(const Config& config, std::string_view section, std::string_view key) {
  const std::filesystem::path name = config.value(section, key);
  return chart::is_built_in(name) ? name : named_file(config, section, key);
}

std::filesystem::path chart_path(const Config& config) {
  const std::filesystem::path guards = chart_path(config, "Supervisors.Grounding", "Digital Map Path");
  return guards.empty() ? chart_path(config, "General", "Chart") : guards;
}

ChartKeys::ChartKeys(Task* task)
    : task_{*task},
      chart_{task,
             "Chart",
             {.about = "A file from `lutra chart import`, or `fjord`; empty means none", .lookup = Lookup::general}},
      least_depth_m_{task, "Least Depth", metres(5, "For plans and references", 0)},
      manual_depth_m_{task, "Least Depth By Hand", metres(1, "For teleoperation", 0)},
      margin_m_{task, "Safety Margin", metres(10, "What a plan must keep from unsafe water", 1)},
      turning_margin_m_{task, "Turning Margin", metres(5, "What the boat's own routes keep on top of that", 1)},
      water_level_m_{task, "Water Level", metres(0, "Above chart datum, at its lowest during the mission", -1000)} {}

std::filesystem::path ChartKeys::path() const { return chart_path(task_.vessel().config); }

// NOLINTNEXTLINE(misc-no-recursion): the next try is made from a timer.
void ChartKeys::load(const std::function<void()>& on_tried) {
  struct Outcome {
    Planner planner;
    std::string problem;
    Names troubles;
  };
  task_.offload(
      [path = path(), rules = rules(), folder = task_.vessel().db_folder / "Water"] {
        const auto troubles = std::make_shared<Names>();
        routing::GraphCache store{folder};
        store.on_trouble = [troubles](const std::string& text) { troubles->push_back(text); };
        Planner planner;
        const auto problem = storage::attempt([&] { planner = shared_planner(path, rules, store); });
        return Outcome{planner, problem.value_or(""), *troubles};
      },
      [this, on_tried](const Outcome& outcome) {
        for (const std::string& trouble : outcome.troubles) task_.log_warning("{}", trouble);
        planner_ = outcome.planner;
        problem_ = outcome.problem;
        if (!planner_) task_.after(10s, [this, on_tried] { load(on_tried); });
        on_tried();
      },
      500ms);
}

}  // namespace lutra::kit
