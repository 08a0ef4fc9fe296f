#include "fleet/profiles.hpp"

#include <set>

#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "fleet/ids.hpp"
#include "fleet/mistakes.hpp"

namespace lutra::fleet {
namespace {

constexpr std::string_view mesh_task = "Transports.Mesh";

void load_bases(FleetFile& file) {
  std::map<std::filesystem::path, Config> loaded;
  for (System& system : file.fleet.systems) {
    const auto [base, is_new] = loaded.try_emplace(file.bases.at(system.name));
    if (is_new) read_ini_file(base->second, base->first);
    system.config = base->second;
  }
  give_ids(file.fleet);
  // The fleet alone says who is in it, or a boat that was removed could stay a peer.
  for (System& system : file.fleet.systems) {
    system.config = without_sections(system.config, [](const Section& section) {
      return section.name == "IMC Addresses" || !peer_of(section).empty();
    });
  }
}

void set_identity(System& system, const Fleet& fleet) {
  set_key(system.config, "General", "Vehicle", system.name, system.place);
  std::map<imc::SystemId, const System*> by_id;
  for (const System& each : fleet.systems) by_id[each.id] = &each;
  for (const auto& [id, each] : by_id)
    set_key(system.config, "IMC Addresses", each->name, fmt::format("{:#06x}", id), each->place);
  for (const auto& [key, file] :
       {std::pair{"Chart", &fleet.chart}, {"Tag Sheet", &fleet.tag_sheet}, {"Zones", &fleet.zones}}) {
    if (!file->path.empty()) set_key(system.config, "General", key, file->path.string(), file->place);
  }
}

// Boats that share a home take berths round it, in the order of their ids. One with a home of its own goes right there.
void set_home(System& system, const Fleet& fleet) {
  if (system.role == Role::node)
    set_key(system.config, "Navigation.Stationary", "Position", format_position(*system.home), system.place);
  if (system.role != Role::boat) return;
  int berth = 0;
  int berths = 0;
  for (const System& other : fleet.systems) {
    if (other.role != Role::boat || (system.home && other.home != system.home)) continue;
    ++berths;
    if (other.id < system.id) ++berth;
  }
  constexpr std::string_view failsafes = "Supervisors.Failsafes";
  const Place& place = system.place_of("Home");
  if (system.home) set_key(system.config, failsafes, "Home", format_position(*system.home), place);
  set_key(system.config, failsafes, "Berth", std::to_string(berth), place);
  set_key(system.config, failsafes, "Berths", std::to_string(berths), place);
}

// Where there are gateway nodes, the station needs no radio of the mesh.
void set_mesh(System& system, const FleetFile& file) {
  const Fleet& fleet = file.fleet;
  const bool is_station = system.role == Role::station;
  if (system.config.find(mesh_task) != nullptr)
    set_key(system.config, mesh_task, "Shore", fleet.station().name, fleet.station().place);
  if (!file.has_mesh || (is_station && std::ranges::any_of(fleet.systems, &System::is_gateway))) return;
  set_key(system.config, mesh_task, "Enabled", "Always", file.mesh_place);
  if (is_station || system.is_gateway) set_key(system.config, mesh_task, "Gateway", "true", system.place_of("Gateway"));
}

// Whether `caller` calls the addresses of `called`. The station, or else the lower id, is called if it has an address.
bool calls(const System& caller, const System& called) {
  if (called.addresses.empty() || (caller.role == Role::node && !caller.is_gateway)) return false;
  if (caller.addresses.empty() || called.role == Role::station) return true;
  return caller.role != Role::station && called.id < caller.id;
}

void set_peers(System& system, const FleetFile& file) {
  for (const System& other : file.fleet.systems) {
    const bool has_station = system.role == Role::station || other.role == Role::station;
    const bool are_boats = system.role == Role::boat && other.role == Role::boat;
    // Boats that cannot reach each other talk through the station.
    const bool can_reach = file.has_mesh || !system.addresses.empty() || !other.addresses.empty();
    if (&other == &system || !(has_station || (are_boats && can_reach))) continue;
    const std::string section = peer_section(other.name);
    set_key(system.config, section, "Role", other.role == Role::station ? "operator" : "vessel", other.place);
    Names addresses = calls(system, other) ? other.addresses : Names{};
    if (file.has_mesh && system.role != Role::station) addresses.emplace_back("mesh");
    if (!addresses.empty()) set_key(system.config, section, "Address", join(addresses), other.place_of("Address"));
  }
  if (system.addresses.empty()) return;
  set_key(system.config, "Transports.Link", "Port", std::to_string(dials_of(system.addresses).front().port),
          system.place_of("Address"));
}

// The sections of the tasks that a system has, or that a `[Set …]` enables for it.
std::set<std::string> tasks_of(const System& system, const FleetFile& file) {
  std::set<std::string> tasks;
  for (const Section& section : system.config.sections()) {
    if (section.find("Enabled") != nullptr) tasks.insert(section.name);
  }
  for (const Override& line : file.overrides) {
    if (is_meant(line.target, system) && line.key() == "Enabled") tasks.insert(line.section);
  }
  return tasks;
}

void apply_overrides(FleetFile& file, const std::string& target, Mistakes& mistakes) {
  std::set<std::string> tasks_of_any;
  for (const System& system : file.fleet.systems) {
    if (is_meant(target, system)) tasks_of_any.merge(tasks_of(system, file));
  }
  for (System& system : file.fleet.systems) {
    if (!is_meant(target, system)) continue;
    const std::set<std::string> own_tasks = tasks_of(system, file);
    for (const Override& line : file.overrides) {
      // `[Set all Sensors.GPS]` is meant for the systems that have that task.
      const bool is_for_others = tasks_of_any.contains(line.section) && !own_tasks.contains(line.section);
      if (line.target != target || is_for_others || line.section == peer_section(system.name)) continue;
      const Section* section = system.config.find(line.section);
      system.config.section(line.section, line.place);
      if (line.assignment.empty()) continue;
      const Setting* earlier = section != nullptr ? section->find(line.key()) : nullptr;
      if (earlier != nullptr && target != system.name && earlier->place.file == system.calibration.string()) {
        file.fleet.findings.push_back({Finding::Severity::warning, line.place,
                                       fmt::format("{} replaces the value that was measured for {}, in {}:{}",
                                                   line.key(), system.name, earlier->place.file, earlier->place.line)});
      }
      mistakes.attempt(
          [&] { apply_override(system.config, fmt::format("[{}] {}", line.section, line.assignment), line.place); });
    }
  }
}

void list_peers(System& system, const Fleet& fleet) {
  for (const Section& section : system.config.sections()) {
    const std::string peer = peer_of(section);
    if (!peer.empty() && fleet.find(peer) != nullptr) system.peers.push_back(peer);
  }
  system.has_mesh = is_enabled_in(system.config, mesh_task, "Hardware");
}

// A calibration, a hand-written profile or a `[Set …]` may have set these, and the checks must see the result.
void read_back(System& system) {
  const Setting& name = *system.config.find("General")->find("Vehicle");
  if (name.value != system.name)
    throw InputError{name.place, "this would give {} the name {}", system.name, name.value};
  if (system.role != Role::boat || system.config.value("Supervisors.Failsafes", "Home").empty()) return;
  const Setting& home = system.section["Home"] = *system.config.find("Supervisors.Failsafes")->find("Home");
  system.home = at_place(home.place, "Home", [&] { return parse_position(home.value); });
}

}  // namespace

Fleet derive_profiles(FleetFile file) {
  load_bases(file);
  Mistakes mistakes;
  Names targets{"all", "boats", "nodes"};
  for (System& system : file.fleet.systems) {
    set_identity(system, file.fleet);
    set_home(system, file.fleet);
    set_mesh(system, file);
    set_peers(system, file);
    if (!system.calibration.empty()) mistakes.attempt([&] { read_ini_file(system.config, system.calibration); });
    targets.push_back(system.name);
  }
  for (const std::string& target : targets) apply_overrides(file, target, mistakes);
  for (System& system : file.fleet.systems) mistakes.attempt([&] { read_back(system); });
  mistakes.throw_if_any();
  for (System& system : file.fleet.systems) list_peers(system, file.fleet);
  return std::move(file.fleet);
}

std::string peer_of(const Section& section) {
  const std::string start = peer_section("");
  return section.name.starts_with(start) ? std::string{trim(section.name.substr(start.size()))} : "";
}

void set_key(Config& config, std::string_view section, std::string_view key, std::string value, const Place& place) {
  Setting& setting = config.section(section, place)[key];
  setting.value = std::move(value);
  setting.place = place;
}

Config without_sections(const Config& config, const std::function<bool(const Section&)>& is_unwanted) {
  Config rest;
  rest.findings = config.findings;
  for (const Section& section : config.sections()) {
    if (!is_unwanted(section)) rest.section(section.name) = section;
  }
  return rest;
}

bool is_enabled_in(const Config& config, std::string_view section, std::string_view profile) {
  const Names profiles = split(config.value(section, "Enabled"));
  return contains(profiles, "Always") || contains(profiles, profile);
}

}  // namespace lutra::fleet
