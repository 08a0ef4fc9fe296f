#pragma once

#include <filesystem>
#include <memory>

#include "routing/route_planner.hpp"
#include "runtime/task.hpp"

namespace lutra::kit {

/// The chart file that a key names, relative to the .ini file that it stands in; empty if the key is.
std::filesystem::path chart_path(const Config& config, std::string_view section, std::string_view key);

/// The keys of [General] that say which chart the boat has and what it keeps to. The guard and the planner read the
/// same ones, so that they cannot disagree.
class ChartKeys {
public:
  using Pilot = std::shared_ptr<const routing::RoutePlanner>;

  explicit ChartKeys(Task* task);

  /// Empty if no chart is configured.
  std::filesystem::path path() const;
  routing::RouteRules rules() const {
    return {{least_depth_m_, margin_m_, water_level_m_}, manual_depth_m_, turning_margin_m_};
  }

  /// Reads and prepares the chart off the task's thread, and calls `done` with it or else with what is wrong. Tasks
  /// share one copy.
  void load(const std::function<void(Pilot, const std::string& problem)>& done) const;

private:
  Task& task_;
  Parameter<std::string> chart_;
  Parameter<double> least_depth_m_;
  Parameter<double> manual_depth_m_;
  Parameter<double> margin_m_;
  Parameter<double> turning_margin_m_;
  Parameter<double> water_level_m_;
};

}  // namespace lutra::kit
