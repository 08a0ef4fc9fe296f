#include "fleet/rehearsal.hpp"

#include "fleet/profiles.hpp"
#include "fleet/system_folder.hpp"
#include "storage/file.hpp"
#include "study/tag_sheet.hpp"

namespace lutra::fleet {
namespace {

using AddressOf = std::function<std::string(const std::string& name)>;

// The list says which transports may run, so that one that is added later is off until someone has judged it.
bool may_rehearse(std::string_view task, bool serves_consoles) {
  const Names inward{"Cache", "Fragments", "Link", "LogBook", "LogFetch", "Logging", "Mesh"};
  const Names for_consoles{"Announce", "Console", "Discovery", "FTP", "HTTP", "TCP.Server", "UDP"};
  constexpr std::string_view family = "Transports.";
  if (!task.starts_with(family)) return true;
  task.remove_prefix(family.size());
  return contains(inward, task) || (serves_consoles && contains(for_consoles, task));
}

// Empties the keys that lead to real files and other computers, and keeps the sockets on loopback.
void confine(System& system, bool serves_consoles) {
  const Names outward{"Static Destinations", "DB Path",  "Rawlogfile folder", "Users File",
                      "Certificate File",    "Key File", "Token File"};
  for (const Section& section : Config::Sections{system.config.sections()}) {
    const std::string task = section.name.substr(0, section.name.find('/'));
    if (!may_rehearse(task, serves_consoles)) set_key(system.config, section.name, "Enabled", "Never", section.place);
    for (const Setting& setting : section.settings) {
      const bool adds_interfaces =
          setting.key.starts_with("Interfaces --") || setting.key.starts_with("Network Interfaces --");
      if (adds_interfaces || contains(outward, setting.key))
        set_key(system.config, section.name, setting.key, "", setting.place);
    }
    if (task == "Transports.Link" || task == "Transports.Console" || task == "Transports.Mesh")
      set_key(system.config, section.name, "Interfaces", "lo", section.place);
  }
  set_key(system.config, "General", "Network Interfaces", "lo", system.place);
}

// Each system calls those that it would call at sea. A station that has no address yet is called all the same.
void readdress(System& system, const Fleet& real, const AddressOf& address_of) {
  system.config = without_sections(system.config, [&](const Section& section) {
    return !peer_of(section).empty() && real.find(peer_of(section)) == nullptr;
  });
  for (const std::string& name : system.peers) {
    const System& peer = real.at(name);
    const Names given = split(to_lower(system.config.value(peer_section(name), "Address")));
    const bool has_mesh = contains(given, "mesh");
    const bool is_called = !peer.config.value(peer_section(system.name), "Address").empty();
    const bool lacks_address = peer.role == Role::station && !is_called && (given.empty() || system.is_gateway);
    Names addresses;
    if (given.size() > (has_mesh ? 1U : 0U) || lacks_address) addresses.push_back(address_of(name));
    if (has_mesh) addresses.emplace_back("mesh");
    set_key(system.config, peer_section(name), "Address", join(addresses), peer.place);
  }
}

// The emulated nRF24 reaches no other process, so the mesh's frames go by UDP.
void set_loopback_radio(System& system, const Fleet& fleet, const std::function<int(const System&)>& port_of) {
  Names others;
  for (const System& other : fleet.systems) {
    if (other.has_mesh && other.name != system.name) others.push_back(fmt::format("127.0.0.1:{}", port_of(other)));
  }
  const auto set = [&](const char* key, std::string value) {
    set_key(system.config, "Transports.Mesh", key, std::move(value), system.place);
  };
  set("Enabled", system.has_mesh ? "Always" : "Never");
  if (!system.has_mesh) return;
  set("Radio", "UDP");
  set("Port", std::to_string(port_of(system)));
  set("Addresses", join(others));
}

void set_sea(System& boat, const Rehearsal& rehearsal) {
  const auto set = [&](const char* section, const char* key, std::string value) {
    set_key(boat.config, section, key, std::move(value), boat.place);
  };
  // This computer's temperature is not the boat's, and must not trip its failsafe.
  if (boat.config.find("Sensors.ThermalZone") != nullptr) set("Sensors.ThermalZone", "Enabled", "Never");
  set("Simulators.GPS", "Initial Position", format_position(rehearsal.places.of_systems.at(boat.name)));
  set("Simulators.Fish", "Enabled", "Simulation");
  set("Simulators.Fish", "Entity Label", "Simulated Fish");
  set("Simulators.Fish", "Tags", join(rehearsal.fish));
  set("Simulators.Fish", "Start", format_position(rehearsal.places.fish));
  set("Simulators.Fish", "Start Time", fmt::format("{:.0f}", rehearsal.start_time_s));
  set("Simulators.Fish", "Seed", std::to_string(rehearsal.seed));
}

}  // namespace

Names rehearsed_fish(const Fleet& fleet) {
  if (!fleet.rehearsal.fish.empty()) return fleet.rehearsal.fish;
  if (!fleet.tag_sheet.path.empty()) {
    const study::TagSheet sheet = study::TagSheet::read(fleet.tag_sheet.path);
    for (const study::TagRow& row : sheet.rows()) {
      if (!storage::attempt([&] { study::parse_thelma_tag(row.tag.name()); })) return {row.tag.name()};
    }
  }
  return {"S256-200"};
}

Fleet on_loopback(Fleet fleet, const Rehearsal& rehearsal) {
  const Fleet real = fleet;
  const auto port_of = [&](const std::string& name, std::size_t which) {
    return rehearsal.ports.at(2 * static_cast<std::size_t>(&real.at(name) - real.systems.data()) + which);
  };
  for (System& system : fleet.systems) {
    confine(system, system.role == Role::station);
    readdress(system, real, [&](const std::string& name) { return fmt::format("127.0.0.1:{}", port_of(name, 0)); });
    set_key(system.config, "Transports.Link", "Port", std::to_string(port_of(system.name, 0)), system.place);
    set_loopback_radio(system, real, [&](const System& each) { return port_of(each.name, 1); });
    if (system.role == Role::boat) set_sea(system, rehearsal);
  }
  System& station = fleet.systems.front();
  set_key(station.config, "Transports.Console", "Enabled", "Always", station.place);
  set_key(station.config, "Transports.Console", "Port", std::to_string(rehearsal.page_port), station.place);
  return fleet;
}

void write_rehearsal(const Fleet& fleet) {
  const Keyring keys = Keyring::throwaway(fleet);
  for (const System& system : fleet.systems) {
    const std::filesystem::path folder = rehearsal_folder(fleet, system);
    // Only what a rehearsal wrote is removed.
    for (const char* name : {profile_name, choices_name, "files", "keys"}) std::filesystem::remove_all(folder / name);
    write_system(fleet, system, keys, folder);
    keep_out_of_git(folder.parent_path());
    // The boats are launched anew, so none may go on with the last voyage. Plans, users and logs stay.
    for (const char* name : {"Armed", "Home", "Track", "Jump", "Resume.lsf", "Hunt.lsf", "Census.lsf", "Console.db",
                             "Console.db-wal", "Console.db-shm"})
      std::filesystem::remove(folder.parent_path() / "db" / system.name / name);
  }
}

Fleet on_virtual_network(Fleet fleet) {
  // A scenario sets keys of its own, so no configuration is as the fleet's file gives it.
  fleet.compares_configurations = false;
  const Fleet real = fleet;
  for (System& system : fleet.systems) {
    confine(system, true);
    readdress(system, real, [](const std::string& name) { return name; });
    set_key(system.config, "Transports.Link", "Port", std::to_string(link::usual_port), system.place);
    // Only the nRF24's air has a range in a scenario.
    if (system.has_mesh) set_key(system.config, "Transports.Mesh", "Radio", "nRF24", system.place);
  }
  return fleet;
}

}  // namespace lutra::fleet
