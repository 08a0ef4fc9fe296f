#include "kit/chart_keys.hpp"

#include <mutex>
#include <utility>

#include "chart/built_in.hpp"
#include "chart/fjord.hpp"
#include "kit/general_keys.hpp"
#include "storage/file.hpp"
#include "zones/zone_message.hpp"

namespace lutra::kit {
namespace {

Declaration<double> metres(double initial, std::string_view about, double min) {
  return {.initial = initial, .unit = "m", .about = about, .min = min, .max = 1000, .lookup = Lookup::general};
}

// One planner serves all tasks that have the same chart, rules and zones, even across the boats of a simulated fleet.
ChartKeys::Planner shared_planner(const std::filesystem::path& path, const routing::RouteRules& rules,
                                  const zones::Zones& zones, const routing::GraphCache& store) {
  using routing::RoutePlanner;
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<const RoutePlanner>> in_use;
  if (path.empty() && zones.empty()) return nullptr;
  const std::scoped_lock lock{mutex};
  std::erase_if(in_use, [](const auto& entry) { return entry.second.expired(); });
  std::shared_ptr<const chart::Chart> chart;
  if (!path.empty() && !chart::is_built_in(path)) chart = std::make_shared<chart::Chart>(path);
  const auto shared = [&](const std::string& zones_digest, const auto& make) {
    auto& entry = in_use[fmt::format("{} {} {} {} {} {} {}", chart ? chart->digest() : path.string(), zones_digest,
                                     rules.limits.least_depth_m, rules.limits.margin_m, rules.limits.water_level_m,
                                     rules.manual_depth_m, rules.turning_margin_m)];
    ChartKeys::Planner planner = entry.lock();
    if (!planner) entry = planner = std::make_shared<const RoutePlanner>(make());
    return planner;
  };
  if (path.empty()) return shared(zones.digest(), [&] { return RoutePlanner::in_open_sea(zones, rules); });
  const routing::GraphCache cache = chart ? store : routing::GraphCache{};
  auto charted = shared("", [&] {
    return RoutePlanner{chart ? chart : std::make_shared<chart::Chart>(chart::open_chart(path)), rules, cache};
  });
  return zones.empty() ? charted : shared(zones.digest(), [&] { return RoutePlanner{charted, zones, cache}; });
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
      water_level_m_{task, "Water Level", metres(0, "Above chart datum, at its lowest during the mission", -1000)} {
  task->subscribe<imc::Zones>([this](const imc::Zones& message) {
    const zones::Zones before = std::exchange(zones_, zones::from_message(message));
    if (on_tried_ && zones_ != before) prepare();
  });
}

std::filesystem::path ChartKeys::path() const { return chart_path(task_.vessel().config); }

std::function<ChartKeys::Planner(const zones::Zones&)> ChartKeys::planner_maker() const {
  return [path = path(), rules = rules(), store = routing::GraphCache{task_.vessel().db_folder / "Water"}](
             const zones::Zones& zones) { return shared_planner(path, rules, zones, store); };
}

void ChartKeys::load(const std::function<void()>& on_tried) {
  on_tried_ = on_tried;
  if (!path().empty() || !zones_.empty()) prepare();
}

// NOLINTNEXTLINE(misc-no-recursion): the next try is made from a timer.
void ChartKeys::prepare() {
  struct Outcome {
    Planner planner;
    std::optional<std::string> problem;
    Names troubles;
  };
  task_.cancel(retry_);
  task_.offload(
      [path = path(), rules = rules(), zones = zones_, folder = task_.vessel().db_folder / "Water"] {
        const auto troubles = std::make_shared<Names>();
        routing::GraphCache store{folder};
        store.on_trouble = [troubles](const std::string& text) { troubles->push_back(text); };
        Planner planner;
        const auto problem = storage::attempt([&] { planner = shared_planner(path, rules, zones, store); });
        return Outcome{planner, problem, *troubles};
      },
      [this, zones = zones_](const Outcome& outcome) {
        for (const std::string& trouble : outcome.troubles) task_.log_warning("{}", trouble);
        // Newer zones are being prepared. The planner is held meanwhile, so that its chart is not loaded twice.
        superseded_ = zones != zones_ ? outcome.planner : nullptr;
        if (zones != zones_) return;
        problem_ = outcome.problem.value_or("");
        if (outcome.problem) retry_ = task_.after(10s, [this] { prepare(); });
        // A chart that has become unreadable is no reason to stop guarding with the one in memory.
        if (outcome.problem && planner_) return task_.log_warning("the new zones are not in force: {}", problem_);
        planner_ = outcome.planner;
        on_tried_();
      },
      500ms);
}

}  // namespace lutra::kit
