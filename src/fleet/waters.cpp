#include "fleet/waters.hpp"

#include "chart/fjord.hpp"
#include "chart/queries.hpp"
#include "chart/water.hpp"
#include "zones/zone_map.hpp"

namespace lutra::fleet {
namespace {

constexpr double boat_spacing_m = 40;

// Enough for a formation round a fish. More makes a place no better.
constexpr double ample_room_m = 400;

// The first free place on ever wider rings round the middle.
std::optional<Position> free_place_near(Position middle, const Waters& waters, const std::vector<Position>& taken) {
  constexpr int most_rings = 15;
  constexpr double least_room_m = 5;
  for (int ring = 0; ring <= most_rings; ++ring) {
    const int count = std::max(1, 6 * ring);
    for (int step = 0; step < count; ++step) {
      const Position place = displaced(middle, NorthEast::polar(ring * boat_spacing_m, pi / 2 + 2 * pi * step / count));
      const auto is_near = [&](Position other) { return distance_m(other, place) < boat_spacing_m - 1; };
      if (waters.room_m(place) >= least_room_m && std::ranges::none_of(taken, is_near)) return place;
    }
  }
  return std::nullopt;
}

// Near enough to be found within minutes.
Position place_for_fish(Position boat, const Waters& waters) {
  Position best = boat;
  double best_room_m = -HUGE_VAL;
  for (const double range_m : {250.0, 100.0}) {
    for (int step = 0; step < 16; ++step) {
      const Position place = displaced(boat, NorthEast::polar(range_m, step * pi / 8));
      const double room_m = std::min(waters.room_m(place), ample_room_m);
      if (room_m <= std::max(best_room_m, 0.0) || !waters.has_straight_way(boat, place)) continue;
      best = place;
      best_room_m = room_m;
    }
    if (best_room_m > 0) break;
  }
  return best;
}

}  // namespace

Waters::Waters(const Fleet& fleet) : zones_{fleet.geofence} {
  const System& boat = *std::ranges::find(fleet.systems, Role::boat, &System::role);
  chart::Limits& limits = rules_.limits;
  // A value that the boat would refuse is told of by its own check.
  for (const auto& [key, value_m] : {std::pair{"Least Depth", &limits.least_depth_m},
                                     {"Safety Margin", &limits.margin_m},
                                     {"Water Level", &limits.water_level_m},
                                     {"Turning Margin", &rules_.turning_margin_m}})
    *value_m = std::clamp(to_number(boat.config.value("General", key)).value_or(*value_m), -1000.0, 1000.0);
  std::optional<chart::Shape> water;
  if (!fleet.chart.path.empty()) {
    chart_ = at_place(fleet.chart.place, "Chart",
                      [&] { return std::make_shared<const chart::Chart>(chart::open_chart(fleet.chart.path)); });
    plane_ = chart_->plane();
    water = chart::safe_water(*chart_, limits.charted_depth_m());
  }
  if (!zones_.empty()) {
    if (!chart_) plane_ = {zones_.all().front().corners.front()};
    const chart::Shape permitted = zones::ZoneMap{zones_, plane_}.permitted_shape();
    water = water ? water->intersection(permitted).areas() : permitted;
  }
  if (!water) return;
  water_.emplace(*water);
  if (!water->is_empty()) bounds_ = water->bounds();
}

double Waters::room_m(Position place) const {
  return water_ ? water_->clearance_m(plane_.to_point(place)) - rules_.limits.margin_m : HUGE_VAL;
}

bool Waters::has_straight_way(Position from, Position to) const {
  return !water_ || !water_->first_breach(plane_.to_point(from), plane_.to_point(to), 1);
}

std::optional<routing::ZoneRefusal> Waters::refuse_zones(const std::vector<routing::Homecoming>& homes) const {
  if (zones_.empty()) return std::nullopt;
  return routing::check_zones(zones_, chart_ ? std::make_shared<const routing::RoutePlanner>(chart_, rules_) : nullptr,
                              homes);
}

std::string Waters::why_not_afloat(Position place) const {
  if (!chart_) return "";
  const chart::Point point = plane_.to_point(place);
  if (!chart::Outline{chart_->coverage()}.contains(point)) return "outside the chart";
  const chart::Depth depth = chart::depth_at(*chart_, point);
  return depth.least_m ? "" : fmt::format("not in charted water ({})", depth.what);
}

std::optional<Position> Waters::roomy_place() const {
  constexpr int steps = 100;
  if (!water_) return Position::from_degrees(63.4470, 10.3650);
  std::optional<Position> best;
  std::pair best_rank{0.0, 0.0};
  for (int row = 0; row < steps && !bounds_.is_empty(); ++row) {
    for (int column = 0; column < steps; ++column) {
      const chart::Point span = bounds_.span() * (1.0 / steps);
      const chart::Point point = bounds_.low + chart::Point{span.north * (row + 0.5), span.east * (column + 0.5)};
      const std::pair rank{std::min(water_->clearance_m(point) - rules_.limits.margin_m, ample_room_m),
                           -(point - bounds_.middle()).length()};
      if (rank <= best_rank) continue;
      best_rank = rank;
      best = plane_.to_position(point);
    }
  }
  return best;
}

StartPlaces choose_start_places(const Fleet& fleet, const Waters& waters) {
  const RehearsalKeys& keys = fleet.rehearsal;
  const auto has_home = [](const System& system) { return system.role == Role::boat && system.home; };
  const auto housed = std::ranges::find_if(fleet.systems, has_home);
  const auto middle = keys.start ? keys.start : housed != fleet.systems.end() ? housed->home : waters.roomy_place();
  if (!middle) {
    throw InputError{fleet.chart.place,
                     "no water of {} m has room for a boat; see to the zones, or lower [General] Least Depth",
                     waters.least_depth_m()};
  }
  StartPlaces places{.middle = *middle};
  std::vector<Position> boats;
  for (const System& system : fleet.systems) {
    const bool starts_at_home = system.home && (system.role == Role::node || !keys.start);
    const Position wanted = starts_at_home ? *system.home : *middle;
    const auto place = system.role == Role::boat ? free_place_near(wanted, waters, boats) : wanted;
    if (!place) {
      throw InputError{keys.start ? keys.start_place : system.place_of("Home"),
                       "a rehearsal finds no room for {} in water of {} m near {}; choose a Start under [Rehearsal]",
                       system.name, waters.least_depth_m(), format_position(wanted)};
    }
    places.of_systems[system.name] = *place;
    if (system.role == Role::boat) boats.push_back(*place);
  }
  if (keys.fish_start && waters.room_m(*keys.fish_start) < 0)
    throw InputError{keys.fish_start_place, "Fish Start: it is not in water of {} m", waters.least_depth_m()};
  places.fish = keys.fish_start ? *keys.fish_start : place_for_fish(boats.front(), waters);
  return places;
}

}  // namespace lutra::fleet
