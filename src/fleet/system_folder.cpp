#include "fleet/system_folder.hpp"

#include "chart/built_in.hpp"
#include "fleet/profiles.hpp"
#include "fleet/sheet_parts.hpp"
#include "storage/file.hpp"
#include "zones/zone_file.hpp"

namespace lutra::fleet {
namespace {

namespace fs = std::filesystem;

// The name comes from the key, so that renaming the original changes nothing on the boats.
std::string name_of_copy(const Section& section, const Setting& setting) {
  std::string name = to_lower((section.name == "General" ? "" : section.name + '-') + setting.key +
                              fs::path{setting.value}.extension().string());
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

void write_own_keys(const System& system, const Keyring& keys, const fs::path& folder, Config& profile) {
  make_private_folder(folder / "keys");
  const auto write = [&](const std::string& section, const std::string& name, const link::Keys& own) {
    const std::string file = fmt::format("keys/{}.key", name);
    link::write_keys(folder / file, own);
    set_key(profile, section, "Key File", file, {});
  };
  for (const std::string& peer : system.peers) write(peer_section(peer), peer, keys.of_pair(system.name, peer));
  if (system.has_mesh) write("Transports.Mesh", "mesh", keys.of_mesh());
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

void write_system(const Fleet& fleet, const System& system, const Keyring& keys, const fs::path& folder) {
  if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder)))
    throw InputError{"{} is there already, and is not an empty folder", folder.string()};
  Config profile = system.config;
  fs::path sheet;
  for (const Section& section : system.config.sections()) {
    for (const Setting& setting : section.settings) {
      const fs::path original = file_to_copy(fleet, setting);
      if (original.empty() || (original == fleet.zones.path && !fleet.geofence.empty())) continue;
      if (!fs::is_regular_file(original))
        throw InputError{setting.place, "{}: there is no file {}", setting.key, original.string()};
      const std::string copy = name_of_copy(section, setting);
      copy_durably(original, folder / copy,
                   setting.key.ends_with(" File") ? storage::Readers::owner : storage::Readers::all);
      set_key(profile, section.name, setting.key, copy, {});
      if (setting.key == "Tag Sheet") sheet = original;
    }
  }
  if (const fs::path named = system.config.value("General", "Zones");
      !fleet.geofence.empty() && (named.empty() || named == fleet.zones.path)) {
    constexpr const char* zones_name = "files/zones.ini";
    storage::replace_file(folder / zones_name, as_bytes(zones::to_ini(fleet.geofence)));
    set_key(profile, "General", "Zones", zones_name, {});
  }
  if (!sheet.empty()) copy_sheet_parts(sheet, folder / "files");
  write_own_keys(system, keys, folder, profile);
  const std::string text = fmt::format("# The configuration of {}, derived from fleet.ini. Make changes there.\n\n{}",
                                       system.name, profile.print());
  storage::replace_file(folder / profile_name, as_bytes(text));
}

}  // namespace lutra::fleet
