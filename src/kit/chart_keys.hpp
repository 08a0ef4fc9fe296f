#pragma once

#include <filesystem>
#include <memory>

#include "routing/route_planner.hpp"
#include "runtime/task.hpp"

namespace lutra::kit {

/// The chart file that a key names, relative to the .ini file that it stands in; empty if the key is.
std::filesystem::path chart_path(const Config& config, std::string_view section, std::string_view key);

/// The chart that a vessel with that configuration steers by; empty if it has none.
std::filesystem::path chart_path(const Config& config);

/// The keys of [General] that say which chart the boat has and what it keeps to. The guard and the planner read the
/// same ones, so that they cannot disagree.
class ChartKeys {
public:
  using Planner = std::shared_ptr<const routing::RoutePlanner>;

  explicit ChartKeys(Task* task);

  /// Empty if no chart is configured.
  std::filesystem::path path() const;
  routing::RouteRules rules() const {
    return {{least_depth_m_, margin_m_, water_level_m_}, manual_depth_m_, turning_margin_m_};
  }

  /// Reads and prepares the chart off the task's thread, and tries again every 10 s until that succeeds. `on_tried` is
  /// called after each try. All tasks share one copy of the chart.
  void load(const std::function<void()>& on_tried = [] {});

  /// Null until the chart is loaded.
  const Planner& planner() const { return planner_; }

  /// Why there is no planner.
  std::string problem() const { return path().empty() ? "no chart is configured" : problem_; }

private:
  Task& task_;
  Parameter<std::string> chart_;
  Parameter<double> least_depth_m_;
  Parameter<double> manual_depth_m_;
  Parameter<double> margin_m_;
  Parameter<double> turning_margin_m_;
  Parameter<double> water_level_m_;
  Planner planner_;
  std::string problem_ = "the chart is being prepared";
};

}  // namespace lutra::kit
