#include "scenario/viewer_station.hpp"

#include "config/value.hpp"

namespace lutra::scenario {
namespace {

constexpr std::string_view station_name = "lutra-shore";

VesselInfo preview(VesselRequest request, const Names& overrides) {
  // Use a path with no saved parameters under it, since a run starts without any.
  request.db_root = request.config_file;
  for (const std::string& text : overrides) request.overrides.emplace_back(text, Place{"--set"});
  return load_vessel(request);
}

bool serves_page(const VesselInfo& vessel) {
  const Names enabled = split(to_lower(vessel.config.value("Transports.Console", "Enabled")));
  return contains(enabled, "always") || std::ranges::any_of(vessel.profiles, [&](const std::string& name) {
           return contains(enabled, to_lower(name));
         });
}

}  // namespace

void add_viewer_station(Scenario& scenario, const Names& overrides, const SearchPath& search_path) {
  std::vector<VesselInfo> fleet;
  for (const VesselSetup& vessel : scenario.vessels) {
    const VesselInfo& info = fleet.emplace_back(preview(vessel.request, overrides));
    if (serves_page(info) || info.name == station_name) return;
  }
  const std::string name{station_name};
  VesselSetup station{{search_path.configuration(name), {"Simulation"}, name, scenario.shared_keys}, scenario.origin};
  const auto set = [](VesselSetup& vessel, std::string text) {
    vessel.request.overrides.emplace_back(std::move(text), Place{"--serve"});
  };
  const imc::SystemId station_id = preview(station.request, overrides).id;
  set(station, "[Transports.Link] Relay = false");
  set(station, "[Link Rules] OperatorPresent = send off");
  for (std::size_t place = 0; place < fleet.size(); ++place) {
    set(station, fmt::format("[IMC Addresses] {} = {:#x}", fleet[place].name, fleet[place].id));
    set(station, fmt::format("[Link Peer {}] Role = vessel", fleet[place].name));
    set(scenario.vessels[place], "[Transports.Link] Enabled = Always");
    set(scenario.vessels[place], fmt::format("[IMC Addresses] {} = {:#x}", name, station_id));
    set(scenario.vessels[place], fmt::format("[Link Peer {0}] Address = {0}", name));
  }
  station.is_viewer_station = true;
  scenario.vessels.push_back(std::move(station));
}

}  // namespace lutra::scenario
