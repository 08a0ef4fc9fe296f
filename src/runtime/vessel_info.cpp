#include "runtime/vessel_info.hpp"

#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "runtime/saved_parameters.hpp"
#include "runtime/section_trial.hpp"

namespace lutra {
namespace {

constexpr std::string_view addresses_section = "IMC Addresses";

Config with_overrides(Config config, const VesselRequest& request) {
  for (const auto& [text, place] : request.overrides) apply_override(config, text, place);
  if (!request.name.empty()) config.section("General")["Vehicle"] = {"Vehicle", request.name, {"-V"}};
  return config;
}

Names keys_of(const Section* section) {
  Names keys;
  if (section == nullptr) return keys;
  for (const Setting& setting : section->settings) keys.push_back(setting.key);
  return keys;
}

void identify(VesselInfo& vessel, const Config& config, const VesselRequest& request) {
  vessel.name = config.value("General", "Vehicle");
  if (vessel.name.empty()) {
    throw InputError{Place{request.config_file.string()}, "no vessel is named: set [General] Vehicle, or give -V"};
  }
  const Place& place = config.find("General")->find("Vehicle")->place;
  if (vessel.name.find('/') != std::string::npos || vessel.name.starts_with('.')) {
    throw InputError{place, "'{}' cannot name a vessel, since it also names its folders", vessel.name};
  }
  const Section* addresses = config.find(addresses_section);
  const Setting* address = addresses != nullptr ? addresses->find(vessel.name) : nullptr;
  if (address == nullptr) {
    throw InputError{place, "'{}' has no id in [IMC Addresses]{}", vessel.name,
                     suggestion(vessel.name, keys_of(addresses))};
  }
  const int id = at_place(address->place, vessel.name, [&] { return parse_value<int>(address->value); });
  vessel.id = static_cast<imc::SystemId>(id);
  if (id != vessel.id || !imc::is_one_system(vessel.id)) {
    throw InputError{address->place, "{} cannot be a vessel's id: take one from 0x0001 to 0xFFEF", address->value};
  }
}

void select_profiles(VesselInfo& vessel, const Names& selected) {
  vessel.declared_profiles = {"Hardware", "Simulation", "Hardware/Simulation"};
  // Each section's "Enabled" is held against all of them.
  constexpr std::size_t max_profiles = 1000;
  const Section* declared = vessel.config.find("Profiles");
  if (declared != nullptr && declared->settings.size() > max_profiles)
    throw InputError{declared->place, "there are at most {} profiles", max_profiles};
  for (const std::string& name : keys_of(declared)) vessel.declared_profiles.push_back(name);
  for (const std::string& profile : selected) {
    if (contains(vessel.declared_profiles, profile)) continue;
    const std::string hint = suggestion(profile, vessel.declared_profiles);
    throw InputError{"no profile is called '{}'{}", profile,
                     hint.empty() ? "; there are: " + join(vessel.declared_profiles) : hint};
  }
  vessel.profiles = selected;
}

}  // namespace

std::string VesselInfo::name_of(imc::SystemId system) const {
  if (const Section* addresses = config.find(addresses_section)) {
    for (const Setting& setting : addresses->settings) {
      if (std::strtol(setting.value.c_str(), nullptr, 0) == system) return setting.key;
    }
  }
  return fmt::format("0x{:04X}", system);
}

VesselInfo load_vessel(const VesselRequest& request) {
  Config files;
  read_ini_file(files, request.config_file, request.include_root);

  VesselInfo vessel{.is_confined = request.is_confined};
  identify(vessel, with_overrides(files, request), request);
  vessel.log_folder = request.log_root / vessel.name;
  vessel.db_folder = request.db_root / vessel.name;

  // DUNE saved beside the configuration, which on a boat may be read-only.
  const auto saved = vessel.saved_parameters_file();
  const auto judge = [&](const Config& config, const std::string& section) {
    VesselInfo trial = vessel;
    trial.config = with_overrides(config, request);
    select_profiles(trial, request.profiles);
    return try_section(std::move(trial), section);
  };
  for (const auto& file : {request.config_file.parent_path() / saved.filename(), saved})
    read_saved_parameters(files, file, judge);
  vessel.config = with_overrides(std::move(files), request);
  select_profiles(vessel, request.profiles);
  return vessel;
}

}  // namespace lutra
