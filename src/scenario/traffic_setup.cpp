#include "scenario/traffic_setup.hpp"

#include "scenario/keys.hpp"

namespace lutra::scenario {
namespace {

constexpr std::size_t max_ships = 500;
constexpr std::uint32_t first_mmsi = 257000101;

std::vector<NorthEast> parse_route(const std::string& text) {
  constexpr double farthest_m = 500e3;
  const auto numbers = parse_value<Numbers>(text);
  if (numbers.empty() || numbers.size() % 2 != 0) throw InputError{"write NORTH, EAST for each place, in metres"};
  std::vector<NorthEast> route_m = to_points(numbers);
  if (!std::ranges::all_of(route_m, [](NorthEast place_m) { return place_m.length() <= farthest_m; }))
    throw InputError{"a place is more than {} km off", farthest_m / 1000};
  return route_m;
}

std::pair<double, double> parse_start(const std::string& text) {
  const Names words = split(to_lower(text), " \t");
  const bool is_span = words.size() == 4 && words[0] == "from" && words[2] == "to";
  if (!is_span && words.size() != 1) throw InputError{"'{}' is neither seconds nor 'from X to Y'", text};
  const std::pair span{parse_value<double>(words[is_span ? 1 : 0]), parse_value<double>(words.back())};
  if (span.first > span.second) throw InputError{"{} comes after {}", span.first, span.second};
  return span;
}

Names parse_hearers(const std::string& text, const Names& vessels) {
  if (text == "all") return vessels;
  if (text == "none") return {};
  Names names = parse_value<Names>(text);
  for (const std::string& name : names) checked_vessel(name, vessels);
  return names;
}

ShipSetup read_ship(const Section& section, ShipSetup setup, const Names& vessels) {
  Keys keys{&section};
  world::Ship& ship = setup.ship;
  ship.mmsi =
      static_cast<std::uint32_t>(keys.read("MMSI",
                                           [](const std::string& text) {
                                             const int mmsi = parse_value<int>(text);
                                             if (mmsi < 1 || mmsi > 999'999'999)
                                               throw InputError{"{} is not a number of up to nine digits", mmsi};
                                             return mmsi;
                                           })
                                     .value_or(ship.mmsi));
  ship.length_m = keys.number("Length", 2, 1000).value_or(ship.length_m);
  ship.beam_m = keys.number("Beam", 1, 120).value_or(ship.beam_m);
  ship.route_m = keys.read("Route", parse_route).value_or(ship.route_m);
  ship.speed_mps = keys.number("Speed", 0.1, 50).value_or(ship.speed_mps);
  std::tie(setup.earliest_start_s, setup.latest_start_s) = keys.read("Start", parse_start).value_or(std::pair{0, 0});
  ship.shuttles = keys.read("Shuttle", parse_value<bool>).value_or(false);
  ship.wait_s = keys.number("Wait", 0, 86400).value_or(ship.wait_s);
  setup.report_interval_s = keys.number("Report Interval", 1, 3600).value_or(setup.report_interval_s);
  setup.loss = keys.number("Loss", 0, 100).value_or(0) / 100;
  setup.heard_by =
      keys.read("Heard By", [&](const std::string& text) { return parse_hearers(text, vessels); }).value_or(vessels);
  keys.refuse_others();
  if (ship.route_m.empty()) throw InputError{section.place, "[{}] needs a Route", section.name};
  return setup;
}

}  // namespace

std::vector<ShipSetup> read_ships(const Config& config, const Scenario& scenario) {
  const Names vessels = vessel_names(scenario);
  std::vector<ShipSetup> ships;
  for (const Section& section : config.sections()) {
    const auto [kind, name] = first_word_and_rest(section.name);
    if (kind != "Ship") continue;
    if (ships.size() == max_ships) throw InputError{section.place, "a scenario has at most {} ships", max_ships};
    const auto mmsi = static_cast<std::uint32_t>(first_mmsi + ships.size());
    ShipSetup setup = read_ship(section, {{.name = name, .mmsi = mmsi, .origin = scenario.origin}}, vessels);
    for (const ShipSetup& other : ships) {
      if (other.ship.mmsi == setup.ship.mmsi)
        throw InputError{section.place, "[Ship {}] has the MMSI {} too", other.ship.name, other.ship.mmsi};
    }
    ships.push_back(std::move(setup));
  }
  return ships;
}

}  // namespace lutra::scenario
