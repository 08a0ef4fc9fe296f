#include <set>

#include <nlohmann/json.hpp>
#include <unistd.h>

#include "base/csv.hpp"
#include "chart/fjord.hpp"
#include "chart/queries.hpp"
#include "chart_places.hpp"
#include "commands.hpp"
#include "config/value.hpp"
#include "imc/json.hpp"

namespace lutra::cli {
namespace {

using chart::Point;
using chart::Shape;
using imc::Json;

Json or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

Json geometry_of(const Shape& shape, const chart::Plane& plane) {
  Json paths = Json::array();
  for (const chart::Points& path : shape.paths()) paths.push_back(coordinates_of(path, plane));
  if (shape.dimension() == 2) return {{"type", "Polygon"}, {"coordinates", paths}};
  if (shape.dimension() == 1) return {{"type", "LineString"}, {"coordinates", paths.at(0)}};
  return {{"type", "Point"}, {"coordinates", paths.at(0).at(0)}};
}

chart::Depth at_level(chart::Depth depth, double water_level_m) {
  if (depth.least_m) *depth.least_m += water_level_m;
  if (depth.most_m) *depth.most_m += water_level_m;
  return depth;
}

int print_transect(const chart::Chart& chart, Point from, Point to, const ChartFlags& flags) {
  const auto cell = [](std::optional<double> depth_m) { return depth_m ? fmt::format("{:g}", *depth_m) : ""; };
  const auto points = chart::transect(chart, from, to, flags.step_m);
  fmt::print("along_m,lat,lon,least_depth_m,most_depth_m,charted\n");
  for (const chart::TransectPoint& point : points) {
    const chart::Depth depth = at_level(point.depth, flags.water_level_m);
    fmt::print("{:.1f},{},{},{},{}\n", point.along_m, format_position(chart.plane().to_position(point.point)),
               cell(depth.least_m), cell(depth.most_m), csv_text(depth.what));
  }
  return exit_yes;
}

}  // namespace

Json coordinates_of(const chart::Points& points, const chart::Plane& plane) {
  const auto rounded = [](double angle_rad) { return std::round(degrees(angle_rad) * 1e8) / 1e8; };
  Json coordinates = Json::array();
  for (const Point point : points) {
    const Position position = plane.to_position(point);
    coordinates.push_back({rounded(position.lon_rad), rounded(position.lat_rad)});
  }
  return coordinates;
}

Point point_of(const chart::Chart& chart, const char* flag, const std::string& text) {
  return chart.plane().to_point(at_place({}, flag, [&] { return parse_position(text); }));
}

int chart_import(const Names& arguments) {
  const std::string helper = std::filesystem::read_symlink("/proc/self/exe").replace_filename("lutra-chart-import");
  std::vector<char*> words{const_cast<char*>(helper.c_str())};
  for (const std::string& argument : arguments) words.push_back(const_cast<char*>(argument.c_str()));
  words.push_back(nullptr);
  ::execv(helper.c_str(), words.data());
  // An executable built outside this tree has no helper program beside it, so the PATH is searched too.
  if (errno == ENOENT) ::execvp("lutra-chart-import", words.data());
  throw Error{"cannot run {}: {}; it is in the package lutra-chart-import", helper,
              std::generic_category().message(errno)};
}

int chart_info(const ChartFlags& flags) {
  const chart::Chart chart = chart::open_chart(flags.chart);
  Json info{{"digest", chart.digest()}, {"area_m2", std::round(chart.coverage().area_m2())}};
  for (const auto& [name, edition, scale] : chart.sources())
    info["sources"].push_back({{"name", name}, {"edition", edition}, {"scale", scale > 0 ? Json(scale) : Json()}});
  for (const auto& [kind, count] : chart.counts()) info["features"][name_of(kind)] = count;
  fmt::print("{}\n",
             flags.as_json ? imc::to_line(info) : fmt::format("{}Digest: {}", summarise(chart), chart.digest()));
  return exit_yes;
}

int chart_depth(const ChartFlags& flags) {
  const chart::Chart chart = chart::open_chart(flags.chart);
  const Point point = point_of(chart, "PLACE", flags.at);
  if (!flags.to.empty()) return print_transect(chart, point, point_of(chart, "--to", flags.to), flags);
  const chart::Depth depth = at_level(chart::depth_at(chart, point), flags.water_level_m);
  Json json{
      {"least_depth_m", or_null(depth.least_m)}, {"most_depth_m", or_null(depth.most_m)}, {"charted", depth.what}};
  std::string text = depth.least_m ? fmt::format("{:g} m at least: the chart has {}", *depth.least_m, depth.what)
                                   : "No depth: " + depth.what;
  if (const auto nearest = chart::nearest_sounding(chart, point); nearest && point.length() <= chart::Plane::reach_m) {
    const double depth_m = nearest->feature.least_depth_m.value_or(0) + flags.water_level_m;
    const Position position = chart.plane().to_position(nearest->feature.shape.bounds().low);
    json["nearest_sounding"] = {{"depth_m", depth_m},
                                {"distance_m", std::round(nearest->distance_m * 10) / 10},
                                {"lat", degrees(position.lat_rad)},
                                {"lon", degrees(position.lon_rad)}};
    text += fmt::format("\nNearest sounding: {:g} m at {}, {:.0f} m away", depth_m, format_position(position),
                        nearest->distance_m);
  }
  fmt::print("{}\n", flags.as_json ? imc::to_line(json) : text);
  return depth.least_m ? exit_yes : exit_no;
}

int chart_features(const ChartFlags& flags) {
  if (std::ranges::count(std::array{flags.radius_m, flags.square_m, flags.width_m}, 0) != 2 ||
      flags.to.empty() != (flags.width_m == 0))
    throw InputError{"give one of --radius, --square, or --to with --width"};
  std::set<chart::Kind> kinds;
  for (const std::string& name : flags.kinds) {
    const auto kind = chart::find_kind(name);
    if (!kind) throw InputError{"--kinds: '{}' is none of {}", name, join(chart::kind_names())};
    kinds.insert(*kind);
  }
  const chart::Chart chart = chart::open_chart(flags.chart);
  const Point point = point_of(chart, "PLACE", flags.at);
  const Shape middle = flags.to.empty() ? Shape::point(point) : Shape::line({point, point_of(chart, "--to", flags.to)});
  const Shape place = flags.square_m > 0 ? Shape::rectangle(chart::Box::around(point, flags.square_m / 2)) : middle;
  Json features = Json::array();
  for (const auto& [feature, gap_m] : chart::features_near(chart, place, flags.radius_m + flags.width_m / 2)) {
    if (!kinds.empty() && !kinds.contains(feature.kind)) continue;
    features.push_back({{"type", "Feature"},
                        {"properties",
                         {{"kind", name_of(feature.kind)},
                          {"name", feature.name},
                          {"depth", or_null(feature.least_depth_m)},
                          {"layer", feature.layer},
                          {"distance_m", std::round(feature.shape.distance_m(middle) * 10) / 10}}},
                        {"geometry", geometry_of(feature.shape, chart.plane())}});
  }
  fmt::print("{}\n", imc::to_line({{"type", "FeatureCollection"}, {"features", features}}));
  return exit_yes;
}

}  // namespace lutra::cli
