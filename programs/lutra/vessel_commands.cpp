#include <malloc.h>
#include <sys/mman.h>

#include "chart/built_in.hpp"
#include "commands.hpp"
#include "kit/chart_keys.hpp"
#include "logs/log_book.hpp"
#include "platform/arming_lock.hpp"
#include "platform/folder_lock.hpp"
#include "platform/linux_cameras.hpp"
#include "platform/linux_devices.hpp"
#include "platform/linux_gauges.hpp"
#include "platform/linux_host.hpp"
#include "platform/linux_network.hpp"
#include "platform/linux_web.hpp"
#include "platform/stop_signals.hpp"
#include "platform/systemd.hpp"
#include "platform/terminal.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/neptus_parameters.hpp"
#include "storage/file.hpp"
#include "storage/stored_database.hpp"
#include "tag_sheet_check.hpp"
#include "world/live_world.hpp"

namespace lutra::cli {
namespace {

using Severity = Finding::Severity;

// In Simulation no real device, clock or power switch is within any task's reach.
Ports ports_for(const VesselRequest& request, const VesselInfo& vessel, world::LiveWorld& world) {
  Ports ports;
  ports.provide(platform::make_linux_gauges());
  ports.provide(std::make_shared<ConfigSource>([request] { return load_vessel(request).config; }));
  ports.provide<Host>(std::make_shared<platform::LinuxHost>());
  ports.provide<Network>(std::make_shared<platform::LinuxNetwork>());
  ports.provide<ServiceManager>(std::make_shared<platform::Systemd>());
  ports.provide<Web>(std::make_shared<platform::LinuxWeb>());
  if (contains(vessel.profiles, "Simulation")) {
    world.provide(ports);
  } else {
    world.provide_boat(ports);
    ports.provide<Cameras>(std::make_shared<platform::LinuxCameras>());
    ports.provide<Devices>(std::make_shared<platform::LinuxDevices>());
    ports.provide<SystemControl>(std::make_shared<platform::LinuxSystemControl>());
  }
  return ports;
}

std::vector<Finding> damaged_databases(const std::filesystem::path& folder) {
  std::vector<Finding> findings;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator{folder, ignored}) {
    if (const auto damage = entry.path().extension() == ".db" ? storage::find_damage(entry) : std::nullopt)
      findings.push_back({Severity::warning, {entry.path().string()}, "damaged, and will be set aside: " + *damage});
  }
  return findings;
}

// Only a warning, since the boat still starts without its chart, and can then be steered by hand.
std::vector<Finding> check_chart(const Config& config) {
  const std::filesystem::path file = kit::chart_path(config);
  if (file.empty() || chart::is_built_in(file)) return {};
  const auto problem = storage::attempt([&] { const chart::Chart opened{file}; });
  if (!problem) return {};
  const Section* general = config.find("General");
  const Setting* key = general != nullptr ? general->find("Chart") : nullptr;
  const bool is_by_key = key != nullptr && kit::chart_path(config, "General", "Chart") == file;
  return {
      {Severity::warning, is_by_key ? key->place : Place{}, *problem + "; without its chart, a boat refuses plans"}};
}

}  // namespace

SearchPath search_path(const std::string& folder) {
  if (!folder.empty() && !std::filesystem::is_directory(folder)) throw InputError{"-d: there is no folder {}", folder};
  return {folder, std::filesystem::read_symlink("/proc/self/exe")};
}

std::string tag_sheet_override(const std::string& file) {
  const std::string path = std::filesystem::absolute(file).string();
  if (!fits_ini(path)) throw InputError{"--tag-sheet: a configuration cannot hold the path {}; rename the file", path};
  return "[General] Tag Sheet = " + path;
}

VesselRequest VesselFlags::request() const {
  VesselRequest request{
      search_path(folder).configuration(config), split(join(profiles)), name, {}, std::filesystem::path{data} / "log",
      std::filesystem::path{data} / "db"};
  if (platform::Systemd::wants_feeding())
    request.overrides.emplace_back("[Supervisors.ServiceWatchdog] Enabled = Always", Place{"WatchdogSec"});
  for (const std::string& text : overrides) request.overrides.emplace_back(text, Place{"--set"});
  if (!tag_sheet.empty()) request.overrides.emplace_back(tag_sheet_override(tag_sheet), Place{"--tag-sheet"});
  return request;
}

int run_vessel(const VesselFlags& flags, bool locks_memory) {
  const platform::StopSignals signals;
  if (flags.profiles.empty()) throw InputError{"choose a profile with -p, such as Simulation or Hardware"};
  if (locks_memory && mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) != 0)
    throw InputError{"-m: this user may not lock that much memory"};

  // The threads mostly sleep, so malloc arenas of their own would only spread the heap over more pages.
  mallopt(M_ARENA_MAX, 2);
  platform::ThreadedExecutor executor;
  const Random seeds = Random{0}.fork(as_text(platform::LinuxHost{}.secure_random(16)));
  world::LiveWorld world{executor, seeds.fork("world")};
  VesselInfo info = load_vessel(flags.request());
  Ports ports = ports_for(flags.request(), info, world);
  const auto arming = std::make_shared<platform::ArmingLock>();
  ports.provide<ArmingInterlock>(arming);
  Vessel vessel{std::move(info), executor, ports, seeds,
                [](const imc::LogBookEntry& entry) { platform::print_without_waiting(logs::format_entry(entry)); }};
  vessel.throw_errors();
  arming->open_in(vessel.info().db_folder);
  const platform::FolderLock lock{vessel.info().db_folder};
  vessel.start();
  platform::Systemd::tell_ready();
  signals.wait();
  platform::Systemd::tell_stopping();

  const Names hung = vessel.stop();
  platform::print_without_waiting(hung.empty() ? "Stopped."
                                               : fmt::format("Stopped, though these did not answer: {}", join(hung)));
  // All is on disk. Tidying up could wait on a hung task or a name look-up, and the stop has a deadline.
  std::_Exit(hung.empty() ? exit_yes : exit_no);
}

int check(const VesselFlags& flags, bool prints_merged) {
  VesselInfo info = load_vessel(flags.request());
  if (prints_merged) {
    fmt::print("{}", info.config.print());
    return exit_yes;
  }
  platform::ThreadedExecutor executor;
  const Vessel vessel{std::move(info), executor, {}, Random{0}};
  std::vector<Finding> findings = vessel.findings();
  if (std::ranges::count(findings, Severity::error, &Finding::severity) == 0)
    std::ranges::copy(check_tag_sheet(vessel.info().config), std::back_inserter(findings));
  std::ranges::copy(check_chart(vessel.info().config), std::back_inserter(findings));
  std::ranges::copy(damaged_databases(vessel.info().db_folder), std::back_inserter(findings));
  std::ranges::stable_sort(findings, {}, &Finding::severity);
  for (const Finding& finding : findings) fmt::print("{}\n", finding.describe());

  const auto count = [&](Severity severity) { return std::ranges::count(findings, severity, &Finding::severity); };
  fmt::print("{}: {} tasks, {} errors, {} warnings, {} notes\n", vessel.info().name, vessel.tasks().size(),
             count(Severity::error), count(Severity::warning), count(Severity::note));
  return count(Severity::error) > 0 ? exit_bad_input : count(Severity::warning) > 0 ? exit_no : exit_yes;
}

int export_parameters(const VesselFlags& flags, const std::string& folder) {
  VesselRequest request = flags.request();
  // The form is for the real boat unless something else is asked for.
  if (request.profiles.empty()) request.profiles = {"Hardware"};
  platform::ThreadedExecutor executor;
  Vessel vessel{load_vessel(request), executor, {}, Random{0}};
  vessel.throw_errors();
  const auto file = std::filesystem::path{folder} / (vessel.info().name + ".en_US.xml");
  storage::replace_file(file, as_bytes(neptus_parameters(vessel)));
  fmt::print("{}\n", file.string());
  return exit_yes;
}

}  // namespace lutra::cli
