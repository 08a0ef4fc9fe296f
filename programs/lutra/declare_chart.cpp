#include "command_line.hpp"

namespace lutra::cli {

void declare_chart_commands(const Command& program) {
  auto& flags = program.keep<ChartFlags>();
  const Command chart =
      program.add_group("chart", "Makes and reads charts, and finds routes", "lutra chart info fjord");
  // Declared only for the help. main() passes its arguments straight to the helper program.
  chart.add("import", "Makes a chart from S-57 cells, GIS layers and soundings", "", {});
  const auto add_reader = [&](const char* name, const char* about, const char* example,
                              int (*action)(const ChartFlags&)) {
    Command command = chart.add(name, about, example, [&flags, action] { return action(flags); });
    command.add_option("CHART", &flags.chart, "A chart file, or `fjord` for the built-in one").required();
    return command;
  };
  const auto add_place = [](const Command& command, const char* name, std::string& value, const char* about) {
    return command.add_option(name, &value, about).shown_as("LAT,LON");
  };
  add_reader("info", "Tells what a chart covers and holds", "lutra chart info fjord", chart_info)
      .add_flag("--json", flags.as_json, "As JSON");

  const Command depth = add_reader("depth", "Gives the depth at a place, or along a line as CSV",
                                   "lutra chart depth fjord 65,5", chart_depth);
  add_place(depth, "PLACE,--at,--from", flags.at, "The place, or the line's start").required();
  add_place(depth, "--to", flags.to, "The line's end");
  depth.add_number("--step", flags.step_m, 0.1, 1e6, "Between the line's depths; by default 10");
  depth.add_flag("--json", flags.as_json, "A place as JSON");

  const Command features =
      add_reader("features", "Lists what is near a place or a line, as GeoJSON",
                 "lutra chart features fjord 64.997,5.007 --radius 200 --kinds rock,buoy", chart_features);
  add_place(features, "PLACE,--at,--from", flags.at, "The middle, or the corridor's start").required();
  features.add_number("--radius", flags.radius_m, 0.1, 1e6, "Within a circle");
  features.add_number("--square", flags.square_m, 0.1, 1e6, "Within a square with this side");
  features.add_number("--width", flags.width_m, 0.1, 1e6, "Within a corridor this wide")
      .needs(add_place(features, "--to", flags.to, "The corridor's end"));
  features.add_list("--kinds", flags.kinds, "Only these, as `chart info` names them");

  const Command plan = add_reader("plan", "Finds the shortest safe route, as GeoJSON",
                                  "lutra chart plan fjord --from 65,4.96 --to 64.996,5.04", chart_plan);
  add_place(plan, "--from", flags.from, "The start").required();
  add_place(plan, "--to", flags.to, "The goal").required();
  plan.add_number("--speed", flags.speed_mps, 0.1, 10, "For the time and energy; by default 1.5").shown_as("M/S");

  const Command checker = add_reader("check", "Says where and why a route or plan is unsafe",
                                     "lutra chart check fjord route.geojson", chart_check);
  const Command render = add_reader("render", "Draws a chart, with routes and plans, as SVG",
                                    "lutra chart render fjord route.geojson -o fjord.svg", chart_render);
  for (const Command* each : {&checker, &render}) {
    const Command& command = *each;
    command
        .add_option("ROUTE,--route", &flags.routes,
                    "GeoJSON, a Plan.db, a PlanSpecification in JSON, or places one after another")
        .required(each == &checker);
    command.add_option("--plan", &flags.plan_id, "One plan of a Plan.db; by default all").shown_as("ID");
  }
  add_place(checker, "--from", flags.from, "Where the boat is, for the leg to a plan's first step");
  add_place(render, "--at", flags.at, "The middle; by default that of the routes, or of the chart");
  render.add_number("--radius", flags.radius_m, 1, 1e6, "How far to show round it");
  render.add_option("-o,--out", &flags.out, "By default standard output").shown_as("FILE");
  for (const Command& command : {plan, checker, render}) {
    command.add_number("--min-depth", flags.least_depth_m, 0, 11000, "The least depth; by default 5");
    command.add_number("--margin", flags.margin_m, 0, 10000, "To keep from unsafe water; by default 10");
  }
  for (const Command& command : {depth, plan, checker, render})
    command.add_number("--water-level", flags.water_level_m, -1000, 1000, "Above chart datum; by default 0");
}

}  // namespace lutra::cli
