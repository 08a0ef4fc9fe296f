#include "scenario/picture.hpp"

#include <fmt/format.h>

#include "chart/drawing.hpp"

namespace lutra::scenario {

std::string draw_tracks(const std::string& title, const Scenario& scenario,
                        const std::vector<std::pair<std::string, const Score*>>& vessels, const Sketch& sketch) {
  const auto on_plane = [&](std::vector<NorthEast> points_m) {
    if (!scenario.sea_bed) return points_m;
    for (NorthEast& point : points_m)
      point = scenario.sea_bed->chart().plane().to_point(displaced(scenario.origin, point));
    return points_m;
  };
  chart::Box box;
  for (const VesselSetup& vessel : scenario.vessels)
    box.include(on_plane({offset_between(scenario.origin, vessel.position)}).front());
  for (const auto& [name, score] : vessels) {
    for (const chart::Point point : on_plane(score->track_m())) box.include(point);
    for (const auto& route : score->routes_m()) {
      for (const chart::Point point : on_plane(route)) box.include(point);
    }
  }
  for (const Sketch::Line& line : sketch.lines) {
    if (!line.sets_view) continue;
    for (const chart::Point point : on_plane(line.points_m)) box.include(point);
  }
  chart::Drawing drawing{box, 900};
  if (scenario.sea_bed)
    drawing.add_chart(scenario.sea_bed->chart(),
                      chart::Limits{.water_level_m = scenario.sea_bed->water_level_m()}.charted_depth_m());
  std::size_t index = 0;
  for (const auto& [name, score] : vessels) {
    const char* colour = chart::Drawing::colour(index++);
    for (const auto& route : score->routes_m()) {
      drawing.add_line(on_plane(route), R"(stroke="#6b7a86" stroke-dasharray="6 5")");
      for (const chart::Point waypoint : on_plane(route)) drawing.add_dot(waypoint, R"(r="3" fill="#6b7a86")");
    }
    const chart::Points track = on_plane(score->track_m());
    drawing.add_line(track, fmt::format(R"(stroke="{}" stroke-width="2")", colour));
    drawing.add_dot(track.front(), fmt::format(R"(r="6" fill="none" stroke="{}" stroke-width="2")", colour));
    drawing.add_dot(track.back(), fmt::format(R"(r="6" fill="{}")", colour));
    drawing.add_key(name, colour);
  }
  for (const Sketch::Line& line : sketch.lines) drawing.add_line(on_plane(line.points_m), line.style);
  for (const Sketch::Dot& dot : sketch.dots) drawing.add_dot(on_plane({dot.at_m}).front(), dot.style);
  for (const auto& [text, colour] : sketch.keys) drawing.add_key(text, colour);
  return drawing.svg(title, "dashed: plan · solid: true track, from the ring to the dot");
}

}  // namespace lutra::scenario
