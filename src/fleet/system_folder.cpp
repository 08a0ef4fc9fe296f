#include "fleet/system_folder.hpp"

#include "chart/built_in.hpp"
#include "fleet/profiles.hpp"
#include "fleet/sheet_parts.hpp"
#include "storage/file.hpp"
#include "zones/zone_file.hpp"

namespace lutra::fleet {
namespace {

namespace fs = std::filesystem;

// The name comes from the key, so that no two clash. A chart also keeps its own, which the page shows.
std::string name_of_copy(const Section& section, const Setting& setting) {
  const fs::path original = setting.value;
  std::string name =
      to_lower((section.name == "General" ? "" : section.name + '-') + setting.key + original.extension().string());
  if (name == "chart.chart") name = original.filename();
  std::ranges::replace_if(name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '.'; }, '-');
  return "files/" + name;
}

void copy_durably(const fs::path& from, const fs::path& to, storage::Readers readers) {
  constexpr std::size_t piece_bytes = 1 << 20;
  const storage::File original{from, storage::File::Mode::read};
  const auto write = [&](storage::File& copy) {
    for (std::uint64_t offset = 0; offset < original.size(); offset += piece_bytes)
      copy.append(original.read_at(offset, piece_bytes));
  };
  storage::replace_file_in_parts(to, write, readers);
}

void copy_sheet_parts(const fs::path& sheet, const fs::path& folder) {
  for (const fs::path& part : sheet_parts(sheet)) {
    if (fs::exists(folder / part))
      throw InputError{Place{sheet.string()}, "a boat has another file called {}; rename this one", part.string()};
    copy_durably(sheet.parent_path() / part, folder / part, storage::Readers::all);
  }
}

std::string name_of_key_file(const std::string& peer) { return fmt::format("keys/{}.key", peer); }

void write_own_keys(const System& system, const Keyring& keys, const fs::path& folder) {
  make_private_folder(folder / "keys");
  for (const std::string& peer : system.peers)
    link::write_keys(folder / name_of_key_file(peer), keys.of_pair(system.name, peer));
  if (system.has_mesh) link::write_keys(folder / name_of_key_file("mesh"), keys.of_mesh());
}

constexpr const char* zones_name = "files/zones.ini";

bool has_fleets_zones(const Fleet& fleet, const System& system) {
  const fs::path named = system.config.value("General", "Zones");
  return !fleet.geofence.empty() && (named.empty() || named == fleet.zones.path);
}

// The system's configuration, naming the files in its folder.
Config with_own_files(const Fleet& fleet, const System& system) {
  Config profile = system.config;
  for (const Section& section : system.config.sections()) {
    for (const Setting& setting : section.settings) {
      if (!file_to_copy(fleet, setting).empty())
        set_key(profile, section.name, setting.key, name_of_copy(section, setting), {});
    }
  }
  if (has_fleets_zones(fleet, system)) set_key(profile, "General", "Zones", zones_name, {});
  for (const std::string& peer : system.peers)
    set_key(profile, peer_section(peer), "Key File", name_of_key_file(peer), {});
  if (system.has_mesh) set_key(profile, "Transports.Mesh", "Key File", name_of_key_file("mesh"), {});
  return profile;
}

}  // namespace

fs::path file_to_copy(const Fleet& fleet, const Setting& setting) {
  const Names other_keys{"Chart", "Digital Map Path", "Tag Sheet", "Zones"};
  const bool is_secret = setting.key.ends_with(" File");
  if (setting.value.empty() ||
      (!is_secret && (!contains(other_keys, setting.key) || chart::is_built_in(setting.value))))
    return {};
  const fs::path path = setting.value;
  if (path.is_relative()) return fs::path{setting.place.file}.parent_path() / path;
  return path == fleet.chart.path || path == fleet.tag_sheet.path || path == fleet.zones.path ? path : fs::path{};
}

Config profile_of(const Fleet& fleet, const System& system) {
  Config profile = with_own_files(fleet, system);
  if (system.role != Role::station || !fleet.compares_configurations) return profile;
  for (const System& other : fleet.systems) {
    if (other.role != Role::station)
      agreement::list_configuration(profile, other.name, agreement::configuration_digest(with_own_files(fleet, other)));
  }
  return profile;
}

agreement::Digests given_digests(const Fleet& fleet, const System& system) {
  // A file that lies on the system's own computer cannot be read here, but must be the same as the fleet's.
  Config readable = system.config;
  for (const auto& [key, named] :
       {std::pair{"Chart", &fleet.chart}, {"Tag Sheet", &fleet.tag_sheet}, {"Zones", &fleet.zones}}) {
    if (fs::path{readable.value("General", key)}.is_absolute()) set_key(readable, "General", key, named->path, {});
  }
  agreement::Digests digests = agreement::digests_of(readable);
  if (has_fleets_zones(fleet, system)) digests.zones = agreement::zones_digest(fleet.geofence.digest());
  digests.configuration = agreement::configuration_digest(profile_of(fleet, system));
  return digests;
}

void write_system(const Fleet& fleet, const System& system, const Keyring& keys, const fs::path& folder) {
  if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder)))
    throw InputError{"{} is there already, and is not an empty folder", folder.string()};
  fs::path sheet;
  for (const Section& section : system.config.sections()) {
    for (const Setting& setting : section.settings) {
      const fs::path original = file_to_copy(fleet, setting);
      if (original.empty() || (original == fleet.zones.path && !fleet.geofence.empty())) continue;
      if (!fs::is_regular_file(original))
        throw InputError{setting.place, "{}: there is no file {}", setting.key, original.string()};
      copy_durably(original, folder / name_of_copy(section, setting),
                   setting.key.ends_with(" File") ? storage::Readers::owner : storage::Readers::all);
      if (setting.key == "Tag Sheet") sheet = original;
    }
  }
  if (has_fleets_zones(fleet, system))
    storage::replace_file(folder / zones_name, as_bytes(zones::to_ini(fleet.geofence)));
  if (!sheet.empty()) copy_sheet_parts(sheet, folder / "files");
  write_own_keys(system, keys, folder);
  const std::string text = fmt::format("# The configuration of {}, derived from fleet.ini. Make changes there.\n\n{}",
                                       system.name, profile_of(fleet, system).print());
  storage::replace_file(folder / profile_name, as_bytes(text));
}

}  // namespace lutra::fleet
