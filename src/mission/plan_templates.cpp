#include "mission/plan_templates.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/station_keeping.hpp"
#include "mission/plan.hpp"

namespace lutra::mission {
namespace {

class Arguments {
public:
  explicit Arguments(std::string_view text) : values_{parse_tuples(text)} {
    // A misspelt "lat" must not quietly mean "here". The last three are DUNE's, and mean nothing on the surface.
    const Names known{"lat",  "lon",  "loc", "speed", "rpm", "radius",   "duration",
                      "size", "step", "rot", "depth", "d",   "calibrate"};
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

}  // namespace

imc::PlanSpecification generate_plan(const std::string& name, std::string_view arguments,
                                     const TemplateDefaults& defaults) {
  const Names templates{"go", "sk", "loiter", "rows"};
  if (!contains(templates, name)) throw InputError{"'{}' is none of the templates {}", name, join(templates)};
  const Arguments given{arguments};
  const auto number = [&](const char* key, double otherwise, double high) {
    return static_cast<float>(given.number(key, otherwise, 0, high));
  };
  const auto plan = [&](auto maneuver) {
    const Position place = given.place(defaults);
    maneuver.lat = place.lat_rad;
    maneuver.lon = place.lon_rad;
    maneuver.z_units = imc::ZUnits::depth;
    maneuver.speed = given.has("speed") ? number("speed", 0, 10) : number("rpm", defaults.speed_rpm, 10000);
    maneuver.speed_units = given.has("speed") ? imc::SpeedUnits::meters_ps : imc::SpeedUnits::rpm;
    return plan_of(name, {std::move(maneuver)});
  };
  const float radius_m = number("radius", defaults.radius_m, 10000);
  const auto duration_s = static_cast<std::uint16_t>(number("duration", 0, 65535));

  if (name == "go") return plan(imc::Goto{});
  if (name == "sk") return plan(imc::StationKeeping{.radius = radius_m, .duration = duration_s});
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
