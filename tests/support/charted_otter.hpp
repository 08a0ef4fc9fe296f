#pragma once

#include "imc/msg/plan_generation.hpp"
#include "imc/msg/remote_actions.hpp"
#include "support/charts.hpp"
#include "support/otter.hpp"

namespace lutra::test {

/// An island 100 m north of home, with water 2 m deep for 30 m before it.
inline const std::string& bay_chart() {
  static const storage::ScratchFolder folder;
  static const std::string path = [] {
    sea_with({{chart::Kind::land, rectangle(100, -50, 200, 50), {}, {}, "Holm"},
              {chart::Kind::depth_area, rectangle(70, -50, 100, 50), 2, 5}},
             home)
        ->save(folder / "bay.chart");
    return (folder / "bay.chart").string();
  }();
  return path;
}

/// An Otter with that chart, which is also the sea bed.
struct ChartedOtter : Otter {
  explicit ChartedOtter(Keys keys = {}) : Otter{(keys.emplace(keys.begin(), "[General] Chart", bay_chart()), keys)} {}

  std::string refusal(const std::vector<imc::Any>& maneuvers, std::uint16_t flags = 0) {
    const imc::PlanControl reply = ask({.plan_id = "test", .flags = flags, .arg = mission::plan_of("test", maneuvers)});
    return reply.type == imc::PlanControl::Type::failure ? reply.info : "accepted";
  }

  void hold_stick(const std::string& actions, Duration span) {
    for (; span > 0s; span -= 200ms) {
      receive(imc::RemoteActions{actions});
      advance(200ms);
    }
  }

  imc::PlanGeneration generation(double north_m, double east_m) const {
    const Position goal = at(north_m, east_m);
    return {.cmd = imc::PlanGeneration::Cmd::execute,
            .plan_id = "go",
            .params = fmt::format("lat={};lon={};speed=2", degrees(goal.lat_rad), degrees(goal.lon_rad))};
  }

  double least_room_m() { return *boat().truth().least_room_m; }
};

}  // namespace lutra::test
