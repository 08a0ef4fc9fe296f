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
/// same ones, so that they cannot disagree. Its planner also follows the zones that are in force.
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
  /// called after each try, and again when the zones have changed. All tasks share one copy of the chart.
  /// With no chart configured, only the zones are prepared.
  void load(const std::function<void()>& on_tried = [] {});

  /// Null until the chart is loaded. Its deep water leaves out the zones.
  Planner planner() const { return planner_ && planner_->has_chart() ? planner_ : nullptr; }

  /// The same; but a boat with zones and no chart gets RoutePlanner::in_open_sea(). It is for guards, not for routes.
  const Planner& planner_or_open_sea() const { return planner_; }

  /// A function for offloaded work, which makes what planner_or_open_sea() would be with those zones. It throws if the
  /// chart cannot be used.
  std::function<Planner(const zones::Zones&)> planner_maker() const;

  /// Why there is no planner.
  std::string problem() const { return path().empty() ? "no chart is configured" : problem_; }

private:
  void prepare();

  Task& task_;
  Parameter<std::string> chart_;
  Parameter<double> least_depth_m_;
  Parameter<double> manual_depth_m_;
  Parameter<double> margin_m_;
  Parameter<double> turning_margin_m_;
  Parameter<double> water_level_m_;
  zones::Zones zones_;
  std::function<void()> on_tried_;
  TimerId retry_{};
  Planner planner_;
  Planner superseded_;
  std::string problem_ = "the chart is being prepared";
};

}  // namespace lutra::kit
