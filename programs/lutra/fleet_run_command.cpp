#include <csignal>
#include <list>
#include <thread>

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text_file.hpp"
#include "child_process.hpp"
#include "fleet/ids.hpp"
#include "fleet/rehearsal.hpp"
#include "fleet/system_folder.hpp"
#include "fleet_commands.hpp"
#include "fleet_status_command.hpp"
#include "platform/folder_lock.hpp"
#include "platform/stop_signals.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

bool is_free_on_loopback(int port, int socket_type) {
  const int descriptor = socket(AF_INET, socket_type | SOCK_CLOEXEC, 0);
  // A connection of the last rehearsal may still be closing, which does not hinder a server.
  const int reuses = socket_type == SOCK_STREAM ? 1 : 0;
  setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &reuses, sizeof reuses);
  const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}, {}};
  const bool is_free = bind(descriptor, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
  close(descriptor);
  return is_free;
}

// They lie away from the link's usual port, where a real station may listen, and below those that the kernel hands out.
std::vector<int> free_loopback_ports(std::size_t count) {
  constexpr int first_port = 16010;
  constexpr int last_port = 20000;
  std::vector<int> ports;
  for (int port = first_port; ports.size() < count; ++port) {
    if (port > last_port) throw Error{"too few ports from {} to {} are free on loopback", first_port, last_port};
    if (is_free_on_loopback(port, SOCK_STREAM) && is_free_on_loopback(port, SOCK_DGRAM)) ports.push_back(port);
  }
  return ports;
}

fleet::Rehearsal plan_rehearsal(const fleet::Fleet& fleet, int page_port, std::uint64_t seed) {
  if (page_port > 65535 || seed > INT32_MAX)
    throw InputError{"--port is at most 65535, and --seed at most {}", INT32_MAX};
  // Plain IMC has no keys, so a real station here would take the simulated boats for its own.
  constexpr int imc_port = 6002;
  if (!is_free_on_loopback(imc_port, SOCK_DGRAM))
    throw InputError{
        "UDP port {} is in use: stop the station, boat or rehearsal that runs on this computer; a service stops with "
        "`sudo systemctl stop lutra`",
        imc_port};
  if (!is_free_on_loopback(page_port, SOCK_STREAM))
    throw InputError{"port {} is in use: stop what serves there, or choose another with --port", page_port};
  return {fleet::choose_start_places(fleet, fleet::Waters{fleet}),
          fleet::rehearsed_fish(fleet),
          page_port,
          free_loopback_ports(2 * fleet.systems.size()),
          seed,
          std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count()};
}

// One system's process. Only the station writes to the terminal, where its link to the page must be seen.
struct RehearsedSystem {
  RehearsedSystem(const fleet::Fleet& fleet, const fleet::System& system)
      : name{system.name},
        output{system.role == fleet::Role::station ? "" : fleet.folder / name / "output.txt"},
        process{{"--config-file=" + absolute(fleet::rehearsal_folder(fleet, system) / fleet::profile_name).string(),
                 "--profiles=Simulation", "--data=" + absolute(fleet.folder / name).string()},
                output} {}

  std::string last_words() const {
    const Names lines = output.empty() ? Names{} : split(read_file(output, SIZE_MAX), "\n");
    return lines.empty() ? "" : fmt::format("; {} ends with: {}", output.string(), one_line(lines.back()));
  }

  std::string name;
  std::filesystem::path output;
  ChildProcess process;
  bool has_ended = false;
};

// A boat that is killed leaves the others running, since that too is worth rehearsing. Returns the exit code.
int watch_rehearsal(std::list<RehearsedSystem>& systems, const platform::StopSignals& signals) {
  while (!signals.wait_for(200ms)) {
    for (RehearsedSystem& system : systems) {
      const auto code = system.process.exit_code();
      if (!code || std::exchange(system.has_ended, true)) continue;
      fmt::print(stderr, "{} has ended with code {}{}\n", system.name, *code, system.last_words());
      if (*code == exit_bad_input) return exit_bad_input;
      if (&system == &systems.front()) return exit_no;
    }
  }
  return exit_yes;
}

// Returns those that did not stop well.
Names stop_rehearsal(std::list<RehearsedSystem>& systems) {
  const auto deadline = std::chrono::steady_clock::now() + 10s;
  for (RehearsedSystem& system : systems) system.process.ask_to_stop();
  Names failed;
  for (RehearsedSystem& system : systems) {
    while (!system.process.exit_code() && std::chrono::steady_clock::now() < deadline)
      std::this_thread::sleep_for(20ms);
    if (!system.has_ended && system.process.exit_code() != exit_yes) failed.push_back(system.name);
  }
  return failed;
}

}  // namespace

int fleet_run(const std::string& folder, int port, std::uint64_t seed) {
  // Unlike a boat, a rehearsal ends with its terminal, except under nohup. The kernel then signals its processes.
  const auto on_hangup = std::signal(SIGHUP, SIG_IGN);
  const platform::StopSignals signals;
  std::signal(SIGHUP, on_hangup);
  const fleet::Fleet real = checked_fleet(folder);
  const fleet::Rehearsal rehearsal = plan_rehearsal(real, port, seed);
  const platform::FolderLock lock{real.folder / real.station().name};
  fleet::record_ids(real);
  renew_neptus_folder(real);
  const fleet::Fleet fleet = fleet::on_loopback(real, rehearsal);
  fleet::write_rehearsal(fleet);
  record_rehearsal(fleet, rehearsal);

  std::list<RehearsedSystem> systems;
  for (const fleet::System& system : fleet.systems) {
    const pid_t process = systems.emplace_back(fleet, system).process.id();
    fmt::print("{} runs as process {}, with its data in {}\n", system.name, process,
               (fleet.folder / system.name).string());
  }
  fmt::print("To hunt: the tag {} swims near {}, {:.0f} m from the boats. Ctrl-C stops all.\n", join(rehearsal.fish),
             format_position(rehearsal.places.fish), distance_m(rehearsal.places.middle, rehearsal.places.fish));
  std::fflush(stdout);
  const int code = watch_rehearsal(systems, signals);
  const Names failed = stop_rehearsal(systems);
  if (!failed.empty()) fmt::print(stderr, "These did not stop well: {}\n", join(failed));
  return code == exit_yes && !failed.empty() ? exit_no : code;
}

}  // namespace lutra::cli
