#include "scenario/nodes.hpp"

#include "scenario/keys.hpp"

namespace lutra::scenario {
namespace {

constexpr std::size_t max_nodes = 400;

std::vector<NorthEast> parse_grid(const std::string& text) {
  const auto numbers = parse_value<Numbers>(text);
  if (numbers.size() != 3 || numbers[0] < 1 || numbers[1] < 1 || numbers[0] * numbers[1] > max_nodes)
    throw InputError{"write ROWS, COLUMNS, SPACING, for at most {} nodes", max_nodes};
  std::vector<NorthEast> places_m;
  for (int row = 0; row < static_cast<int>(numbers[0]); ++row) {
    for (int column = 0; column < static_cast<int>(numbers[1]); ++column)
      places_m.push_back({row * numbers[2], column * numbers[2]});
  }
  return places_m;
}

std::vector<NorthEast> parse_places(const std::string& text) {
  const Names numbers = split(text, ", \t");
  if (numbers.size() % 2 != 0 || numbers.size() > 2 * max_nodes)
    throw InputError{"write NORTH EAST for each of at most {} nodes", max_nodes};
  std::vector<NorthEast> places_m;
  for (std::size_t i = 0; i < numbers.size(); i += 2)
    places_m.push_back({parse_value<double>(numbers[i]), parse_value<double>(numbers[i + 1])});
  return places_m;
}

}  // namespace

void add_nodes(Scenario& scenario, const Section& section, const std::string& prefix, const SearchPath& search_path) {
  const auto find = [&](const std::string& text) {
    return search_path.configuration(text, std::filesystem::path{section.place.file}.parent_path());
  };
  Keys keys{&section};
  const auto grid = keys.read("Grid", parse_grid);
  const auto places = keys.read("Places", parse_places);
  const auto file = keys.read("Configuration", find);
  const Integers gateways = keys.read("Gateways", parse_value<Integers>).value_or(Integers{});
  const std::string shore_name = keys.read("Shore", parse_value<std::string>).value_or("lutra-shore");
  keys.refuse_others();
  if (grid.has_value() == places.has_value()) throw InputError{section.place, "give either Grid or Places"};
  const std::vector<NorthEast> places_m = grid.value_or(places.value_or(std::vector<NorthEast>{}));
  if (std::ranges::any_of(gateways, [&](int number) { return number < 1 || number > std::ssize(places_m); }))
    throw InputError{section.place, "Gateways: the nodes are numbered from 1 to {}", places_m.size()};
  if (!contains(vessel_names(scenario), shore_name))
    throw InputError{section.place, "the nodes need a [Vessel {}] to report to", shore_name};

  // IMC gives moored sensors the ids from 0x8000.
  const std::size_t first_id = 0x8200 + scenario.vessels.size();
  Names for_all;
  Names for_shore;
  for (const NorthEast place_m : places_m) {
    const int number = static_cast<int>(for_all.size()) + 1;
    const bool is_gateway = std::ranges::find(gateways, number) != gateways.end();
    VesselSetup& node = scenario.vessels.emplace_back(
        VesselSetup{{file ? *file : find("lutra-node"), {"Simulation"}, fmt::format("{}-{}", prefix, number)},
                    displaced(scenario.origin, place_m)});
    for (const std::string& text :
         {"[Navigation.Stationary] Position = " + format_position(node.position),
          "[Transports.Mesh] Shore = " + shore_name, fmt::format("[Transports.Mesh] Gateway = {}", is_gateway),
          fmt::format("[Link Peer {}] Address = {}mesh", shore_name, is_gateway ? "udp://" + shore_name + ", " : "")})
      node.request.overrides.emplace_back(text, section.place);
    for_all.push_back(fmt::format("[IMC Addresses] {} = {:#x}", node.request.name, first_id + number));
    for_shore.push_back(fmt::format("[Link Peer {}] Role = vessel", node.request.name));
  }
  for (VesselSetup& vessel : scenario.vessels) {
    for (const std::string& text : for_all) vessel.request.overrides.emplace_back(text, section.place);
    for (const std::string& text : vessel.request.name == shore_name ? for_shore : Names{})
      vessel.request.overrides.emplace_back(text, section.place);
  }
}

}  // namespace lutra::scenario
