#include "fleet/fleet_file.hpp"

#include <set>

#include "chart/built_in.hpp"
#include "config/ini_lines.hpp"
#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "fleet/ids.hpp"
#include "fleet/mistakes.hpp"
#include "fleet/sheet_parts.hpp"
#include "fleet/ssh_destination.hpp"
#include "link/dials.hpp"
#include "study/tag.hpp"
#include "zones/zone_file.hpp"

namespace lutra::fleet {
namespace {

namespace fs = std::filesystem;

std::pair<std::string, std::string> word_and_rest(std::string_view text) {
  const std::size_t end = std::min(text.find_first_of(" \t"), text.size());
  return {std::string{text.substr(0, end)}, std::string{trim(text.substr(end))}};
}

// A name goes into paths, section names and commands on other computers.
void check_system_name(const std::string& name) {
  constexpr std::size_t longest = 40;
  const Names reserved{"all", "any", "boats", "nodes", "keys", "mesh", "neptus"};
  if (name.empty()) throw InputError{"it needs a name, as in [Boat otter-1]"};
  if (name.size() > longest || name.starts_with('-') ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos)
    throw InputError{"a name is up to {} of a-z, 0-9, '-' and '_', and does not start with '-'", longest};
  if (contains(reserved, name)) throw InputError{"a system may be called none of: {}", join(reserved)};
}

fs::path existing_file(const Setting& setting) {
  fs::path path = fs::path{setting.place.file}.parent_path() / setting.value;
  if (std::error_code ignored; !fs::is_regular_file(path, ignored))
    throw InputError{"there is no file {}", path.string()};
  return path;
}

class FleetReader {
public:
  FleetReader(const fs::path& folder, const SearchPath& search_path) : search_path_{search_path} {
    file_.fleet.folder = folder;
  }

  FleetFile read(std::string_view text) && {
    Fleet& fleet = file_.fleet;
    for (const IniLine& line : read_ini_lines(text, fleet.file(), fleet.findings))
      mistakes_.attempt([&] { sort_line(line); });
    read_head();
    for (const Section& section : own_.sections()) mistakes_.attempt([&] { add_system(section); });
    mistakes_.attempt([&] { check_roles(); });
    for (const Override& line : file_.overrides) mistakes_.attempt([&] { check_override(line); });
    read_rehearsal();
    mistakes_.attempt([&] { read_zones(); });
    mistakes_.throw_if_any();
    std::ranges::stable_partition(fleet.systems, [](const System& system) { return system.role == Role::station; });
    return std::move(file_);
  }

private:
  using KeyReaders = std::vector<std::pair<std::string, std::function<void(const Setting&)>>>;

  void sort_line(const IniLine& line) {
    constexpr std::size_t max_overrides = 5000;
    const auto [kind, rest] = word_and_rest(line.section);
    if (kind == "Set") {
      if (file_.overrides.size() == max_overrides)
        throw InputError{Place{line.place.file}, "a fleet has at most {} lines under [Set …]", max_overrides};
      const auto [target, section] = word_and_rest(rest);
      return refuse_twin(file_.overrides.emplace_back(Override{target, section, line.assignment, line.place}));
    }
    if (zones::is_zone_section(line.section)) return merge(zone_sections_, line.section, line);
    const Names kinds{"Fleet", "Rehearsal", "Station", "Boat", "Node", "Set"};
    if (!contains(kinds, kind) || (!rest.empty() && (kind == "Fleet" || kind == "Rehearsal"))) {
      if (!line.assignment.empty()) return;
      const std::string hint = suggestion(kind, kinds);
      throw InputError{line.place, "a fleet has no section [{}]{}", line.section,
                       !hint.empty() ? hint : fmt::format("; ordinary keys go under [Set all {}]", line.section)};
    }
    merge(own_, rest.empty() ? kind : kind + ' ' + rest, line);
  }

  // `Key+` and `Key-` may follow each other, but of two plain values one would be lost.
  void refuse_twin(const Override& line) {
    const std::string_view written = trim(std::string_view{line.assignment}.substr(0, line.assignment.find('=')));
    if (line.assignment.empty() || written != line.key()) return;
    const auto [twin, is_new] = set_places_.try_emplace({line.target, line.section, line.key()}, line.place);
    if (!is_new && twin->second.file == line.place.file)
      throw InputError{line.place, "{} is set on line {} already", line.key(), twin->second.line};
  }

  // A section that was copied and not renamed would silently leave the fleet a boat short.
  static void merge(Config& config, const std::string& name, const IniLine& line) {
    const Section* earlier = config.find(name);
    if (line.assignment.empty()) {
      if (earlier != nullptr && earlier->place.file == line.place.file)
        throw InputError{line.place, "[{}] is on line {} already", name, earlier->place.line};
      config.section(name, line.place);
      return;
    }
    const std::string key{trim(std::string_view{line.assignment}.substr(0, line.assignment.find('=')))};
    if (const Setting* twin = earlier != nullptr ? earlier->find(key) : nullptr;
        twin != nullptr && twin->place.file == line.place.file)
      throw InputError{line.place, "{} is set on line {} already", key, twin->place.line};
    apply_override(config, fmt::format("[{}] {}", name, line.assignment), line.place);
  }

  void read_keys(const Section* section, const KeyReaders& readers) {
    if (section == nullptr) return;
    Names known;
    for (const auto& [key, reader] : readers) known.push_back(key);
    for (const Setting& setting : section->settings) {
      mistakes_.attempt([&] {
        const auto found = std::ranges::find(readers, setting.key, &KeyReaders::value_type::first);
        if (found == readers.end()) {
          const std::string hint = suggestion(setting.key, known);
          throw InputError{setting.place, "[{}] has no key '{}'{}", section->name, setting.key,
                           !hint.empty() ? hint : "; it has " + join(known) + ", and other keys go under [Set …]"};
        }
        if (!setting.value.empty()) at_place(setting.place, setting.key, [&] { found->second(setting); });
      });
    }
  }

  void read_head() {
    Fleet& fleet = file_.fleet;
    const auto named = [](const Setting& setting) {
      return NamedFile{fs::absolute(existing_file(setting)), setting.place};
    };
    read_keys(own_.find("Fleet"), {{"Chart",
                                    [&](const Setting& setting) {
                                      fleet.chart = chart::is_built_in(setting.value)
                                                        ? NamedFile{setting.value, setting.place}
                                                        : named(setting);
                                    }},
                                   {"Tag Sheet",
                                    [&](const Setting& setting) {
                                      fleet.tag_sheet = named(setting);
                                      sheet_parts(existing_file(setting));
                                    }},
                                   {"Zones", [&](const Setting& setting) { fleet.zones = named(setting); }},
                                   {"Home",
                                    [&](const Setting& setting) {
                                      parse_position(setting.value);
                                      shared_home_ = setting;
                                    }},
                                   {"Mesh", [&](const Setting& setting) {
                                      file_.has_mesh = parse_value<bool>(setting.value);
                                      file_.mesh_place = setting.place;
                                    }}});
  }

  void read_zones() {
    Fleet& fleet = file_.fleet;
    Config of_file;
    if (!fleet.zones.path.empty()) {
      if (zones::read_zones(fleet.zones.path).empty())
        fleet.findings.push_back({Finding::Severity::warning, fleet.zones.place, "Zones: that file has no zone"});
      read_ini_file(of_file, fleet.zones.path);
    }
    for (const Config* config : {&of_file, &zone_sections_}) {
      for (const Section& section : config->sections()) {
        zones::Zones alone;
        zones::add_section(alone, section);
        const zones::Zone& zone = alone.all().front();
        if (const auto [twin, is_new] = fleet.zone_places.try_emplace(zone.name, section.place); !is_new)
          throw InputError{section.place, "{} is also in {}:{}", zone.describe(), twin->second.file, twin->second.line};
        at_place(section.place, section.name, [&] { fleet.geofence.add(zone); });
      }
    }
    std::set<std::string> files;
    for (const Section& section : zone_sections_.sections()) files.insert(section.place.file);
    for (const std::string& file : files) zones::refuse_lost_corners(file);
  }

  void read_rehearsal() {
    RehearsalKeys& keys = file_.fleet.rehearsal;
    read_keys(own_.find("Rehearsal"), {{"Start",
                                        [&](const Setting& setting) {
                                          keys.start = parse_position(setting.value);
                                          keys.start_place = setting.place;
                                        }},
                                       {"Fish",
                                        [&](const Setting& setting) {
                                          constexpr std::size_t most_fish = 100;
                                          keys.fish = split(setting.value);
                                          if (keys.fish.size() > most_fish)
                                            throw InputError{"there are at most {}", most_fish};
                                          for (const std::string& tag : keys.fish) study::parse_thelma_tag(tag);
                                        }},
                                       {"Fish Start", [&](const Setting& setting) {
                                          keys.fish_start = parse_position(setting.value);
                                          keys.fish_start_place = setting.place;
                                        }}});
  }

  void add_system(const Section& section) {
    const auto [kind, name] = word_and_rest(section.name);
    if (kind == "Fleet" || kind == "Rehearsal") return;
    Fleet& fleet = file_.fleet;
    if (fleet.systems.size() == max_systems)
      throw InputError{Place{section.place.file}, "a fleet has at most {} systems", max_systems};
    if (const System* twin = fleet.find(name))
      throw InputError{section.place, "the system on line {} is also called {}", twin->place.line, name};
    const Role role = kind == "Station" ? Role::station : kind == "Boat" ? Role::boat : Role::node;
    System& system = fleet.systems.emplace_back(System{.name = name, .role = role, .place = section.place});
    system.section = section;
    at_place(section.place, '[' + section.name + ']', [&] { check_system_name(system.name); });
    read_system_keys(system);
  }

  void read_system_keys(System& system) {
    if (system.role == Role::boat && shared_home_ && system.section.value("Home").empty())
      system.section["Home"] = *shared_home_;
    fs::path& base = file_.bases[system.name];
    const auto read_home = [&](const Setting& setting) { system.home = parse_position(setting.value); };
    KeyReaders readers{{"Address",
                        [&](const Setting& setting) {
                          const std::vector<link::Dial> dials = dials_of(split(setting.value));
                          system.addresses = split(setting.value);
                          if (system.ssh.empty() && !dials.empty()) system.ssh = checked_ssh(dials.front().host);
                        }},
                       {"SSH", [&](const Setting& setting) { system.ssh = checked_ssh(setting.value); }},
                       {"Id", [&](const Setting& setting) { system.id = parse_id(setting.value, system.role); }},
                       {"Configuration", [&](const Setting& setting) {
                          base = search_path_.configuration(setting.value, fs::path{setting.place.file}.parent_path());
                        }}};
    if (system.role == Role::boat) {
      readers.emplace_back("Home", read_home);
      readers.emplace_back("Calibration", [&](const Setting& setting) { system.calibration = existing_file(setting); });
    } else if (system.role == Role::node) {
      readers.emplace_back("Position", read_home);
      readers.emplace_back("Gateway",
                           [&](const Setting& setting) { system.is_gateway = parse_value<bool>(setting.value); });
    }
    read_keys(&system.section, readers);
    constexpr std::array usual_bases{"lutra-shore", "otter", "lutra-node"};
    if (base.empty()) base = search_path_.configuration(usual_bases.at(static_cast<std::size_t>(system.role)));
    if (system.role != Role::node) return;
    if (!file_.has_mesh) throw InputError{system.place, "a node relays for the mesh; set Mesh = true under [Fleet]"};
    if (system.section.value("Position").empty())
      throw InputError{system.place, "a node needs Position = LAT,LON, where it is moored"};
  }

  static imc::SystemId parse_id(const std::string& text, Role role) {
    const int id = parse_value<int>(text);
    const auto [least, most] = id_range(role);
    if (id < least || id > most) throw InputError{"{} is not from {:#06x} to {:#06x}", text, least, most};
    return static_cast<imc::SystemId>(id);
  }

  void check_roles() const {
    const Fleet& fleet = file_.fleet;
    const System* station = nullptr;
    for (const System& system : fleet.systems) {
      if (system.role != Role::station) continue;
      if (station != nullptr)
        throw InputError{system.place, "a fleet has one station, and {} is on line {}", station->name,
                         station->place.line};
      station = &system;
    }
    const Place whole{fleet.file().string()};
    if (station == nullptr) throw InputError{whole, "a fleet needs a station, such as [Station lutra-shore]"};
    const auto boats = std::ranges::count(fleet.systems, Role::boat, &System::role);
    if (boats == 0) throw InputError{whole, "a fleet needs a boat, such as [Boat ntnu-otter-01]"};
    if (boats > max_boats) throw InputError{whole, "a fleet has at most {} boats", max_boats};
  }

  void check_override(const Override& line) const {
    if (line.assignment.empty()) {
      Names targets{"all", "boats", "nodes"};
      for (const System& system : file_.fleet.systems) targets.push_back(system.name);
      if (line.section.empty())
        throw InputError{line.place, "write [Set WHO SECTION], where WHO is all, boats, nodes or a system's name"};
      if (!contains(targets, line.target))
        throw InputError{line.place, "no system is called '{}'{}", line.target, suggestion(line.target, targets)};
      return;
    }
    const std::string key = line.key();
    const auto [link, peer] = word_and_rest(word_and_rest(line.section).second);
    if (line.section == "General" && key == "Vehicle")
      throw InputError{line.place, "a system is named by its own section, as in [Boat NAME]"};
    if (line.section == "IMC Addresses" && file_.fleet.find(key) != nullptr)
      throw InputError{line.place, "give the id as the key Id in the section of {}", key};
    const bool is_fleets_key = line.section == "Transports.Mesh" || (link == "Peer" && file_.fleet.find(peer));
    if (key == "Key File" && is_fleets_key)
      throw InputError{line.place, "the fleet makes this key itself, so that it can lock out a boat that is removed"};
  }

  const SearchPath& search_path_;
  FleetFile file_;
  Config own_;  // All sections but [Set …] and the zones.
  Config zone_sections_;
  std::map<Names, Place> set_places_;  // By target, section and key.
  std::optional<Setting> shared_home_;
  Mistakes mistakes_;
};

}  // namespace

std::string Override::key() const {
  std::string_view text = trim(std::string_view{assignment}.substr(0, assignment.find_first_of("={")));
  if (text.ends_with('+') || text.ends_with('-')) text.remove_suffix(1);
  return std::string{trim(text)};
}

FleetFile read_fleet_file(std::string_view text, const fs::path& folder, const SearchPath& search_path) {
  return FleetReader{folder, search_path}.read(text);
}

bool is_meant(std::string_view target, const System& system) {
  return target == "all" || target == system.name || (target == "boats" && system.role == Role::boat) ||
         (target == "nodes" && system.role == Role::node);
}

std::vector<link::Dial> dials_of(const Names& addresses) {
  std::vector<link::Dial> dials = link::parse_dials(join(addresses));
  if (std::ranges::count(dials, link::Carrier::mesh, &link::Dial::carrier) > 0)
    throw InputError{"for the mesh, set Mesh = true under [Fleet]"};
  return dials;
}

}  // namespace lutra::fleet
