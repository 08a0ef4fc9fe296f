#include "fleet/fleet.hpp"

#include "base/text_file.hpp"
#include "fleet/profiles.hpp"

namespace lutra::fleet {

const Place& System::place_of(std::string_view key) const {
  const Setting* setting = section.find(key);
  return setting != nullptr ? setting->place : place;
}

const System* Fleet::find(std::string_view name) const {
  const auto found = std::ranges::find(systems, name, &System::name);
  return found != systems.end() ? &*found : nullptr;
}

const System& Fleet::at(std::string_view name) const {
  if (const System* system = find(name)) return *system;
  Names names;
  for (const System& system : systems) names.push_back(system.name);
  throw InputError{Place{file().string()}, "no system is called '{}'; there are: {}", name, join(names)};
}

Fleet read_fleet(const std::filesystem::path& folder, const SearchPath& search_path) {
  std::error_code ignored;
  // Completion in a shell often ends on the file.
  if (folder.filename() == fleet_file_name && std::filesystem::is_regular_file(folder, ignored))
    return read_fleet(folder.has_parent_path() ? folder.parent_path() : ".", search_path);
  const std::filesystem::path file = folder / fleet_file_name;
  if (!std::filesystem::exists(file, ignored))
    throw InputError{"there is no file {}; `lutra fleet init {}` writes one", file.string(), folder.string()};
  return derive_profiles(read_fleet_file(read_text_file(file), folder, search_path));
}

}  // namespace lutra::fleet
