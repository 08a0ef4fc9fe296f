#include "routing/route_files.hpp"

#include <nlohmann/json.hpp>

#include "base/text_file.hpp"
#include "config/value.hpp"
#include "imc/json.hpp"
#include "mission/plan_store.hpp"
#include "storage/file.hpp"

namespace lutra::routing {
namespace {

using imc::Json;

GivenRoute route_of(const imc::PlanSpecification& specification) {
  const std::string name = fmt::format("plan '{}'", one_line(specification.plan_id));
  GivenRoute route{
      name, {}, at_place({}, name, [&] { return mission::Plan{specification, mission::Abilities::any(), {}}; })};
  for (const mission::Plan::Step& step : route.plan->steps())
    std::ranges::copy(mission::route_of(step.maneuver.data).value_or(mission::Route{}).waypoints,
                      std::back_inserter(route.waypoints));
  return route;
}

std::vector<Position> line_of(const Json& coordinates) {
  std::vector<Position> line;
  for (const Json& pair : coordinates) {
    line.push_back(Position::from_degrees(pair.at(1).get<double>(), pair.at(0).get<double>()));
    if (!line.back().is_valid()) throw InputError{"{} is not a longitude and latitude in degrees", pair.dump()};
  }
  if (line.empty()) throw InputError{"a line has no points"};
  return line;
}

void add_lines(const Json& json, std::vector<GivenRoute>& routes, int depth = 0) {
  const std::string type = json.at("type").get<std::string>();
  if (depth > 2) throw InputError{"its features lie within each other"};
  if (type == "FeatureCollection") {
    for (const Json& feature : json.at("features")) add_lines(feature, routes, depth + 1);
  } else if (type == "Feature") {
    add_lines(json.at("geometry"), routes, depth + 1);
  } else if (type == "MultiLineString") {
    for (const Json& line : json.at("coordinates")) routes.push_back({"", line_of(line)});
  } else if (type == "LineString" || type == "Point") {
    routes.push_back({"", line_of(type == "Point" ? Json::array({json.at("coordinates")}) : json.at("coordinates"))});
  } else if (type == "PlanSpecification") {
    routes.push_back(route_of(*imc::from_json(json).body.as<imc::PlanSpecification>()));
  } else {
    throw InputError{"it holds a {}, where a LineString or PlanSpecification is expected", one_line(type)};
  }
}

std::vector<GivenRoute> read_route_file(const std::string& file, const std::string& plan_id) {
  std::vector<GivenRoute> routes;
  if (as_text(storage::File{file, storage::File::Mode::read}.read_at(0, 6)) == "SQLite") {
    for (const imc::PlanSpecification& plan : mission::read_stored_plans(file, plan_id))
      routes.push_back(route_of(plan));
  } else {
    const std::string text = read_text_file(file);
    at_place({file}, "it is not a route", [&] {
      try {
        add_lines(imc::parse_json(text), routes);
      } catch (const Json::exception& error) {
        const std::string_view why = error.what();
        throw InputError{"{}", one_line(why.substr(why.find(']') + 2))};
      }
    });
  }
  if (routes.empty()) throw InputError{Place{file}, "it holds no route{}", plan_id.empty() ? "" : " called " + plan_id};
  for (std::size_t i = 0; i < routes.size(); ++i) {
    if (routes[i].name.empty()) routes[i].name = routes.size() == 1 ? file : fmt::format("{}, line {}", file, i + 1);
  }
  return routes;
}

}  // namespace

std::vector<GivenRoute> read_routes(const Names& words, const std::string& plan_id) {
  std::vector<GivenRoute> routes;
  bool follows_place = false;
  for (const std::string& word : words) {
    const bool is_place = word.find_first_not_of("0123456789+-., ") == std::string::npos;
    if (is_place && !follows_place) routes.push_back({"the route"});
    if (is_place) routes.back().waypoints.push_back(parse_position(word));
    if (!is_place) std::ranges::move(read_route_file(word, plan_id), std::back_inserter(routes));
    follows_place = is_place;
  }
  return routes;
}

}  // namespace lutra::routing
