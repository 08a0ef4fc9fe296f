#include "mission/plan_templates.hpp"

#include <numbers>

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/census.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/station_keeping.hpp"
#include "mission/plan.hpp"
#include "mission/sea_trial.hpp"

namespace lutra::mission {
namespace {

const Names templates{"go", "sk", "loiter", "rows", "listen", "hunt", "census", std::string{sea_trial_name}};

class Arguments {
public:
  explicit Arguments(std::string_view text) : values_{parse_tuples(text)} {
    // A misspelt "lat" must not quietly mean "here". The last three are DUNE's, and mean nothing on the surface.
    const Names known = split(
        "lat, lon, loc, speed, rpm, radius, duration, size, step, rot, tags, area, interval, distance, widen, home, "
        "hot_spots, shore, fade, arm, depth, d, calibrate");
    for (const std::string& item : split(text, ";")) {
      const std::size_t equals = item.find('=');
      const std::string name{trim(item.substr(0, equals))};
      if (equals == std::string::npos || !contains(known, name))
        throw InputError{"'{}' is not an argument{}", item, suggestion(name, known)};
    }
  }

  bool has(const std::string& name) const { return values_.contains(name); }

  double number(const std::string& name, double otherwise, double low, double high) const {
    if (!has(name)) return otherwise;
    const auto value = to_number(values_.at(name));
    if (!value || *value < low || *value > high)
      throw InputError{"{} is '{}', not a number from {} to {}", name, values_.at(name), low, high};
    return *value;
  }

  std::string text(const std::string& name) const { return has(name) ? values_.at(name) : ""; }

  std::vector<Position> positions(const std::string& name) const {
    const Names words = split(text(name));
    std::vector<Position> found;
    for (std::size_t i = 0; i < words.size(); i += 2) {
      const double lat_deg = to_number(words[i]).value_or(HUGE_VAL);
      const double lon_deg = to_number(i + 1 < words.size() ? words[i + 1] : "").value_or(HUGE_VAL);
      if (std::abs(lat_deg) > 90 || std::abs(lon_deg) > 180)
        throw InputError{"place {} of {} is not LAT,LON in degrees", i / 2 + 1, name};
      found.push_back(Position::from_degrees(lat_deg, lon_deg));
    }
    return found;
  }

  Position place(const TemplateDefaults& defaults) const {
    if (has("lat") != has("lon")) throw InputError{"give both lat and lon"};
    if (has("lat")) return Position::from_degrees(number("lat", 0, -90, 90), number("lon", 0, -180, 180));
    if (has("loc")) {
      const auto found = defaults.systems.find(values_.at("loc"));
      if (found == defaults.systems.end()) throw InputError{"no position of '{}' is known", values_.at("loc")};
      return found->second;
    }
    if (!defaults.own_position) throw InputError{"the vessel's own position is not known"};
    return *defaults.own_position;
  }

private:
  std::map<std::string, std::string> values_;
};

std::vector<imc::Any> vertices_of(const std::vector<Position>& places) {
  std::vector<imc::Any> vertices;
  vertices.reserve(places.size());
  for (const Position place : places) vertices.emplace_back(imc::PolygonVertex{place.lat_rad, place.lon_rad});
  return vertices;
}

// Fills in what a Hunt and a Census have in common.
template <class Maneuver>
Maneuver with_common_terms(Maneuver hunt, const Arguments& given, const TemplateDefaults& defaults) {
  // Boats hunt together only if their areas are the same, and "here" is not.
  if (!given.has("area") && !given.has("lat") && !given.has("loc"))
    throw InputError{"give an area, or lat, lon and size"};
  hunt.interval = static_cast<float>(given.number("interval", 0, 0, 600));
  hunt.speed = static_cast<float>(given.number("speed", 0, 0, 5));
  hunt.duration = static_cast<std::uint32_t>(given.number("duration", 0, 0, 1e8));
  hunt.ending = given.has("home") ? Maneuver::Ending::go_home : Maneuver::Ending::wait;
  std::vector<Position> corners = given.positions("area");
  if (!given.has("area")) {
    const double half_diagonal_m = given.number("size", 2000, 20, 20000) / std::numbers::sqrt2;
    for (const double bearing_deg : {45, 135, 225, 315})
      corners.push_back(displaced(given.place(defaults), NorthEast::polar(half_diagonal_m, radians(bearing_deg))));
  }
  hunt.area = vertices_of(corners);
  if (!given.has("home") || given.text("home") == "start") return hunt;
  const std::vector<Position> home = given.positions("home");
  if (home.size() != 1) throw InputError{"home is one LAT,LON, or 'start'"};
  hunt.lat = home.front().lat_rad;
  hunt.lon = home.front().lon_rad;
  return hunt;
}

void refuse_any_of(const Arguments& given, std::string_view names, std::string_view maneuver) {
  for (const std::string& name : split(names)) {
    if (given.has(name)) throw InputError{"a {} takes no '{}'", maneuver, name};
  }
}

imc::Hunt hunt_of(const Arguments& given, const TemplateDefaults& defaults) {
  if (!given.has("tags")) throw InputError{"give the tags, such as tags=200,201"};
  refuse_any_of(given, "hot_spots, shore, fade", "hunt");
  return with_common_terms(imc::Hunt{.tags = given.text("tags"),
                                     .distance = static_cast<float>(given.number("distance", 0, 0, 300)),
                                     .widen = static_cast<float>(given.number("widen", 0, 0, 2000))},
                           given, defaults);
}

imc::Census census_of(const Arguments& given, const TemplateDefaults& defaults) {
  refuse_any_of(given, "distance, widen", "census");
  return with_common_terms(
      imc::Census{.tags = given.has("tags") ? given.text("tags") : "any",
                  .hot_spots = given.text("hot_spots") == "none" ? std::vector<imc::Any>{}
                                                                 : vertices_of(given.positions("hot_spots")),
                  .shore = static_cast<float>(given.number("shore", 0, 1, 100)),
                  .fade = static_cast<float>(given.number("fade", 0, 600, 1e6))},
      given, defaults);
}

imc::PlanSpecification trial_of(const Arguments& given, const TemplateDefaults& defaults) {
  // Whoever gives one of these expects a slower or smaller trial, and must not get the usual one.
  for (const std::string& name : split("speed, rpm, radius, duration, size, step, area")) {
    if (given.has(name)) throw InputError{"the sea trial has its own speeds and size, so it takes no '{}'", name};
  }
  return sea_trial(given.place(defaults), radians(given.number("rot", 0, -360, 360)));
}

}  // namespace

bool is_template(const std::string& name) { return contains(templates, name); }

bool may_arm(std::string_view arguments) {
  const std::string word = Arguments{arguments}.text("arm");
  if (!word.empty() && word != "true" && word != "false") throw InputError{"arm is '{}', not true or false", word};
  return word != "false";
}

imc::PlanSpecification generate_plan(const std::string& name, std::string_view arguments,
                                     const TemplateDefaults& defaults) {
  if (!is_template(name)) throw InputError{"'{}' is none of the templates {}", name, join(templates)};
  const Arguments given{arguments};
  const auto number = [&](const char* key, double otherwise, double high) {
    return static_cast<float>(given.number(key, otherwise, 0, high));
  };
  const auto plan = [&](auto maneuver) {
    const Position place = given.place(defaults);
    maneuver.lat = place.lat_rad;
    maneuver.lon = place.lon_rad;
    if constexpr (requires { maneuver.z_units; }) maneuver.z_units = imc::ZUnits::depth;
    maneuver.speed = given.has("speed") ? number("speed", 0, 10) : number("rpm", defaults.speed_rpm, 10000);
    maneuver.speed_units = given.has("speed") ? imc::SpeedUnits::meters_ps : imc::SpeedUnits::rpm;
    return plan_of(name, {std::move(maneuver)});
  };
  if (name == sea_trial_name) return trial_of(given, defaults);
  if (name == "hunt") return plan_of(name, {hunt_of(given, defaults)});
  if (name == "census") return plan_of(name, {census_of(given, defaults)});
  const float radius_m = number("radius", defaults.radius_m, 10000);
  const auto duration_s = static_cast<std::uint16_t>(number("duration", 0, 65535));

  if (name == "go") return plan(imc::Goto{});
  if (name == "sk") return plan(imc::StationKeeping{.radius = radius_m, .duration = duration_s});
  if (name == "listen") return plan(imc::Listen{.radius = number("radius", 50, 10000), .duration = duration_s});
  if (name == "loiter")
    return plan(imc::Loiter{.duration = duration_s, .type = imc::Loiter::Type::circular, .radius = radius_m});
  const float size_m = number("size", 50, 10000);
  return plan(imc::Rows{.bearing = radians(given.number("rot", 0, -360, 360)),
                        .width = size_m,
                        .length = size_m,
                        .hstep = number("step", 25, 10000),
                        .alternation = 100,
                        .flags = imc::Rows::Flags::square_curve | imc::Rows::Flags::curve_right});
}

}  // namespace lutra::mission
