#include "fleet_commands.hpp"

#include <map>

#include "base/output_name.hpp"
#include "fleet/checks.hpp"
#include "fleet/ids.hpp"
#include "fleet/neptus_definition.hpp"
#include "fleet/new_fleet.hpp"
#include "fleet/system_folder.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/neptus_parameters.hpp"
#include "storage/file.hpp"
#include "tag_sheet_check.hpp"

namespace lutra::cli {
namespace {

// It is built from the configuration in memory, so that a finding names the line of fleet.ini.
VesselInfo vessel_of(const fleet::System& system, const std::string& profile) {
  VesselInfo info{system.name, system.id, {profile}, {"Hardware", "Simulation", "Hardware/Simulation"}, system.config};
  if (const Section* declared = system.config.find("Profiles")) {
    for (const Setting& setting : declared->settings) info.declared_profiles.push_back(setting.key);
  }
  return info;
}

std::vector<Finding> findings_aboard(const fleet::System& system, const std::string& profile) {
  platform::ThreadedExecutor executor;
  const Vessel vessel{vessel_of(system, profile), executor, {}, Random{0}};
  std::vector<Finding> findings = vessel.findings();
  const bool is_sound = std::ranges::count(findings, Finding::Severity::error, &Finding::severity) == 0;
  const bool has_sheet_here = !system.config.value("General", "Tag Sheet").empty();
  if (is_sound && has_sheet_here) {
    if (const auto problem =
            storage::attempt([&] { std::ranges::copy(check_tag_sheet(system.config), std::back_inserter(findings)); }))
      findings.push_back({Finding::Severity::error, {}, *problem});
  }
  return findings;
}

std::size_t count_of(const std::vector<Finding>& findings, Finding::Severity severity) {
  return static_cast<std::size_t>(std::ranges::count(findings, severity, &Finding::severity));
}

std::filesystem::path shipped_definition() {
  const std::filesystem::path checkout = search_path().checkout();
  const std::filesystem::path prefix = std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
  return (checkout.empty() ? prefix / "share/lutra" : checkout) / "vehicles/ntnu-otter-01.nvcl";
}

void write_neptus_files(const fleet::Fleet& fleet, const std::filesystem::path& folder) {
  for (const fleet::System& boat : fleet.systems) {
    if (boat.role != fleet::Role::boat) continue;
    platform::ThreadedExecutor executor;
    Vessel vessel{vessel_of(boat, "Hardware"), executor, {}, Random{0}};
    storage::replace_file(folder / "conf/params" / (boat.name + ".en_US.xml"), as_bytes(neptus_parameters(vessel)));
    storage::replace_file(folder / "vehicles-defs" / (boat.name + ".nvcl"),
                          as_bytes(fleet::neptus_definition(boat, shipped_definition())));
  }
}

}  // namespace

std::vector<Finding> fleet_findings(const fleet::Fleet& fleet) {
  std::vector<Finding> findings;
  std::map<std::string, Names> concerned;
  const auto add = [&](const Finding& finding, const std::string& system) {
    const auto [entry, is_new] = concerned.try_emplace(finding.describe());
    if (is_new) findings.push_back(finding);
    if (!system.empty() && !contains(entry->second, system)) entry->second.push_back(system);
  };
  for (const fleet::System& system : fleet.systems) {
    for (const char* profile : {"Hardware", "Simulation"}) {
      for (const Finding& finding : findings_aboard(system, profile)) add(finding, system.name);
    }
  }
  for (Finding& finding : findings) {
    constexpr std::size_t most_named = 4;
    const Names& names = concerned.at(finding.describe());
    if (names.size() == fleet.systems.size()) continue;
    finding.text +=
        fmt::format(" (on {})", names.size() > most_named ? fmt::format("{} systems", names.size()) : join(names));
  }
  for (const Finding& finding : fleet::check_across(fleet)) add(finding, "");
  for (const Finding& finding : fleet::lacks_for_sea(fleet)) add(finding, "");
  std::ranges::stable_sort(findings, {}, &Finding::severity);
  return findings;
}

fleet::Fleet checked_fleet(const std::string& folder) {
  fleet::Fleet fleet = fleet::read_fleet(folder, search_path());
  Names errors;
  for (const Finding& finding : fleet_findings(fleet)) {
    if (finding.severity == Finding::Severity::warning) fmt::print(stderr, "{}\n", finding.describe());
    if (finding.severity == Finding::Severity::error) errors.push_back(finding.place.describe(finding.text));
  }
  if (!errors.empty()) throw InputError{"{}", join(errors, "\n")};
  return fleet;
}

void renew_neptus_folder(const fleet::Fleet& fleet) {
  const std::filesystem::path folder = fleet.folder / "neptus";
  const bool is_new = !exists(folder);
  write_neptus_files(fleet, folder);
  // One that was there already may be Neptus's own.
  if (is_new) fleet::keep_out_of_git(folder);
}

int fleet_init(const std::string& folder, int boats, const std::string& chart, const std::string& tag_sheet) {
  require_folder_name(folder);
  fleet::write_new_fleet(folder, boats, chart, tag_sheet);
  const fleet::Fleet fleet = fleet::read_fleet(folder, search_path());
  // Keys that are there already may be those of boats which the new file does not name yet.
  exists(fleet::keys_folder(fleet)) ? fleet::record_ids(fleet) : fleet::Keyring::read(fleet).save(fleet);
  renew_neptus_folder(fleet);
  fmt::print("{}\n", fleet.file().string());
  fmt::print(stderr, "Rehearse with `lutra fleet run {}`. For real boats, fill in the addresses in that file.\n",
             folder);
  return exit_yes;
}

int fleet_check(const std::string& folder, const std::string& printed_system) {
  const fleet::Fleet fleet = fleet::read_fleet(folder, search_path());
  if (!printed_system.empty()) {
    fmt::print("{}", fleet.at(printed_system).config.print());
    return exit_yes;
  }
  const std::vector<Finding> findings = fleet_findings(fleet);
  for (const Finding& finding : findings) fmt::print("{}\n", finding.describe());
  const std::size_t errors = count_of(findings, Finding::Severity::error);
  const std::size_t warnings = count_of(findings, Finding::Severity::warning);
  fmt::print("{}: {} systems, {} errors, {} warnings, {} notes\n", fleet.file().string(), fleet.systems.size(), errors,
             warnings, count_of(findings, Finding::Severity::note));
  return errors > 0 ? exit_bad_input : warnings > 0 ? exit_no : exit_yes;
}

int fleet_export(const std::string& folder, const std::string& system, const std::string& out) {
  require_folder_name(out);
  const fleet::Fleet fleet = checked_fleet(folder);
  const fleet::System& chosen = fleet.at(system);
  for (const Finding& lack : fleet::lacks_for_sea(fleet)) fmt::print(stderr, "{}\n", lack.describe());
  const fleet::Keyring keys = fleet::Keyring::read(fleet);
  fleet::write_system(fleet, chosen, keys, out);
  keys.save(fleet);
  for (const std::string& news : keys.news()) fmt::print(stderr, "{}\n", news);
  fmt::print("{}\n", (std::filesystem::path{out} / fleet::profile_name).string());
  return exit_yes;
}

int fleet_neptus(const std::string& folder, const std::string& out) {
  const fleet::Fleet fleet = checked_fleet(folder);
  const std::filesystem::path target = out.empty() ? fleet.folder / "neptus" : std::filesystem::path{out};
  if (!out.empty() && !is_directory(target)) throw InputError{"there is no folder {}; name Neptus's own", out};
  fleet::record_ids(fleet);
  out.empty() ? renew_neptus_folder(fleet) : write_neptus_files(fleet, target);
  fmt::print("{}\n{}\n", (target / "vehicles-defs").string(), (target / "conf/params").string());
  return exit_yes;
}

}  // namespace lutra::cli
