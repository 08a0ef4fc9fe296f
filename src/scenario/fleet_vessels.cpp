#include "scenario/fleet_vessels.hpp"

#include "chart/fjord.hpp"
#include "fleet/rehearsal.hpp"
#include "fleet/system_folder.hpp"
#include "scenario/keys.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::scenario {
namespace {

// They repeat what the written profile says, so that a mistake among them is told with its line in fleet.ini.
std::vector<std::pair<std::string, Place>> keys_from_fleet_file(const fleet::Fleet& fleet,
                                                                const fleet::System& system) {
  std::vector<std::pair<std::string, Place>> keys;
  for (const Section& section : system.config.sections()) {
    for (const Setting& setting : section.settings) {
      if (setting.place.file != fleet.file().string() || setting.key == "Key File" ||
          !fleet::file_to_copy(fleet, setting).empty())
        continue;
      keys.emplace_back(fmt::format("[{}] {} = {}", section.name, setting.key, setting.value), setting.place);
    }
  }
  return keys;
}

}  // namespace

std::optional<FleetVessels> FleetVessels::read(const Config& config, const SearchPath& search_path) {
  const Section* section = config.find("Fleet");
  if (section == nullptr) return std::nullopt;
  Keys keys{section};
  const auto folder = keys.read("Folder", [&](const std::string& text) {
    return (std::filesystem::path{section->find("Folder")->place.file}.parent_path() / text).lexically_normal();
  });
  keys.refuse_others();
  if (!folder) throw InputError{section->place, "[Fleet] needs the Folder that holds fleet.ini"};
  fleet::Fleet fleet =
      at_place(section->find("Folder")->place, "Folder", [&] { return fleet::read_fleet(*folder, search_path); });
  // On another chart, the fleet's homes and places mean nothing.
  if (const Section* world = config.find("World"); world != nullptr && !world->value("Chart").empty())
    throw InputError{world->find("Chart")->place, "Chart: a scenario with a [Fleet] has that fleet's chart"};
  fleet::StartPlaces places = fleet::choose_start_places(fleet, fleet::Waters{fleet});
  return FleetVessels{fleet::on_virtual_network(std::move(fleet)), std::move(places)};
}

void FleetVessels::fill_in_world(Scenario& scenario, const Config& config) const {
  if (config.value("World", "Origin").empty()) scenario.origin = places_.middle;
  if (scenario.sea_bed || fleet_.chart.path.empty()) return;
  const fleet::System& boat = *std::ranges::find(fleet_.systems, fleet::Role::boat, &fleet::System::role);
  const double believed_m = to_number(boat.config.value("General", "Water Level")).value_or(0);
  scenario.sea_bed = std::make_shared<world::SeaBed>(
      chart::open_chart(fleet_.chart.path), to_number(config.value("World", "Water Level")).value_or(believed_m));
}

void FleetVessels::add_to(Scenario& scenario) const {
  const auto profiles = std::make_shared<storage::ScratchFolder>();
  scenario.fleet_profiles = profiles;
  const fleet::Keyring keys = fleet::Keyring::throwaway(fleet_);
  // A run's plain figures are those of its first vessel, which must be a boat.
  for (const fleet::Role role : {fleet::Role::boat, fleet::Role::node, fleet::Role::station}) {
    for (const fleet::System& system : fleet_.systems) {
      if (system.role != role) continue;
      fleet::write_system(fleet_, system, keys, *profiles / system.name);
      VesselSetup vessel{{*profiles / system.name / fleet::profile_name,
                          {"Simulation"},
                          system.name,
                          keys_from_fleet_file(fleet_, system)},
                         places_.of_systems.at(system.name)};
      std::ranges::copy(scenario.shared_keys, std::back_inserter(vessel.request.overrides));
      if (role == fleet::Role::boat) vessel.shore = fleet_.station().name;
      scenario.vessels.push_back(std::move(vessel));
    }
  }
}

}  // namespace lutra::scenario
