#include "host_commands.hpp"

#include <cstring>
#include <iostream>

#include <unistd.h>

#include "base/text_file.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/vessel.hpp"
#include "setup/boot_files.hpp"
#include "setup/preparation.hpp"
#include "setup/running_system.hpp"
#include "setup/systemd_files.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

std::string as_shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || std::strchr("/._-,", letter) != nullptr;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string quoted = "'";
  for (const char letter : text) quoted += letter == '\'' ? std::string{"'\\''"} : std::string{letter};
  return quoted + "'";
}

std::string setup_line(const HostFlags& flags) {
  std::string line = "sudo lutra setup";
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty()) line += fmt::format(" {} {}", flag, as_shell_word(value));
  };
  add("--root", flags.root == "/" ? "" : flags.root);
  add("-c", flags.vessel.config);
  add("-p", join(flags.vessel.profiles, ","));
  add("-d", flags.vessel.folder);
  add("-V", flags.vessel.name);
  for (const std::string& text : flags.vessel.overrides) add("--set", text);
  add("--tag-sheet", flags.vessel.tag_sheet);
  return line;
}

// Where the flags are silent, the vessel is the one that the computer's service runs, on its hardware.
VesselFlags vessel_on(const setup::StagedDisk& disk, VesselFlags flags) {
  constexpr const char* service_file = "/etc/lutra/service.conf";
  const std::string service = decode_text(disk.read(service_file), disk.locate(service_file));
  if (flags.config.empty()) {
    flags.config = setup::last_value(service, "CONFIG").value_or("ntnu-otter-01");
    if (flags.config.starts_with('/')) flags.config = disk.locate(flags.config);
    if (flags.folder.empty() && disk.has("/etc/lutra")) flags.folder = disk.locate("/etc/lutra");
  }
  if (flags.profiles.empty()) {
    flags.profiles = split(setup::last_value(service, "PROFILES").value_or(""));
    std::erase(flags.profiles, "Simulation");
    if (!contains(flags.profiles, "Hardware")) flags.profiles.emplace_back("Hardware");
  }
  return flags;
}

// The files that a card's [General] names, such as its tag sheet, lie on the card. A flag's file lies on this computer.
void locate_files(const setup::StagedDisk& disk, Config& config) {
  Section& general = config.section("General");
  for (const Setting& setting : general.settings) {
    if (setting.place.line > 0 && setting.value.starts_with('/'))
      general[setting.key].value = std::filesystem::absolute(disk.locate(setting.value));
  }
}

setup::Needs needs_of(const setup::StagedDisk& disk, const HostFlags& flags) {
  platform::ThreadedExecutor executor;
  VesselRequest request = vessel_on(disk, flags.vessel).request();
  if (flags.vessel.config.empty()) request.include_root = flags.root;
  VesselInfo info = load_vessel(request);
  if (flags.vessel.config.empty()) locate_files(disk, info.config);
  const Vessel vessel{std::move(info), executor, {}, Random{0}};
  vessel.throw_errors();
  setup::Needs needs{vessel.claims(), flags.can_bit_rate, std::nullopt, setup_line(flags)};
  if (flags.pps_pin >= 0) needs.pps_pin = flags.pps_pin;
  for (const auto& task : vessel.tasks()) {
    const ParameterBase* key = task->parameters().find("CAN Port - Bit Rate");
    const int rate = key != nullptr ? parse_value<int>(key->text()) : 0;
    if (rate == 0) continue;
    if (flags.can_bit_rate != 0 && flags.can_bit_rate != rate)
      throw InputError{"--can-bit-rate: [{}] {} would change it to {}", task->section(), key->info.name, rate};
    needs.can_bit_rate = rate;
  }
  return needs;
}

void require_usable(const HostFlags& flags, const setup::Needs& needs) {
  // The limits of the MCP2515, and the Pi's last header pin.
  constexpr int slowest = 10'000;
  constexpr int fastest = 1'000'000;
  constexpr int last_pin = 27;
  if (flags.can_bit_rate != 0 && (flags.can_bit_rate < slowest || flags.can_bit_rate > fastest))
    throw InputError{"--can-bit-rate: {} is not from {} to {} bit/s", flags.can_bit_rate, slowest, fastest};
  if (flags.can_bit_rate != 0 && needs.opened(Resource::Kind::can_interface).empty())
    throw InputError{"--can-bit-rate: no task of this vessel uses CAN"};
  if (flags.pps_pin > last_pin)
    throw InputError{"--pps-pin: {} is no GPIO number from 0 to {}; it is not the pin's place on the header",
                     flags.pps_pin, last_pin};
  const auto reads_gpio = [](const ResourceClaim& claim) { return claim.resource.device.starts_with("/dev/pps"); };
  if (needs.pps_pin && std::ranges::none_of(needs.opened(Resource::Kind::pulse_source), reads_gpio))
    throw InputError{"--pps-pin: no task of this vessel reads pulses from a pin"};
}

// Shortfalls that one line mends stand together above it.
void print_shortfalls(const std::vector<setup::Shortfall>& shortfalls) {
  Names mends;
  for (const setup::Shortfall& shortfall : shortfalls) {
    if (!contains(mends, shortfall.mend)) mends.push_back(shortfall.mend);
  }
  for (const std::string& mend : mends) {
    for (const setup::Shortfall& shortfall : shortfalls) {
      if (shortfall.mend == mend) fmt::print("missing: {}\n", shortfall.what);
    }
    fmt::print("   mend: {}\n", mend);
  }
}

bool user_agrees() {
  if (isatty(STDIN_FILENO) == 0) return false;
  fmt::print("Make these changes? [y/N] ");
  std::fflush(stdout);
  std::string answer;
  std::getline(std::cin, answer);
  return contains(Names{"y", "yes"}, to_lower(trim(answer)));
}

void apply_changes(setup::StagedDisk& disk) {
  if (access(disk.locate(setup::BootFiles::config_path).c_str(), W_OK) != 0)
    throw Error{"the boot files cannot be written; run it with sudo, on a card that is not read-only"};
  fmt::print("Changed. The old files are in {}.\n", disk.locate(disk.apply()).string());
  if (!setup::is_running(disk)) return;
  storage::replace_file(disk.locate(setup::restart_sign), {});
  fmt::print("The changes take effect at the next start: sudo reboot\n");
}

int set_up(const HostFlags& flags) {
  setup::StagedDisk disk{flags.root};
  if (!setup::BootFiles{disk}.are_there()) {
    throw InputError{"there is no {}: this is no Raspberry Pi OS 12 or 13, or its boot partition is not mounted",
                     disk.locate(setup::BootFiles::config_path).string()};
  }
  const setup::Needs needs = needs_of(disk, flags);
  require_usable(flags, needs);
  std::vector<setup::Shortfall> shortfalls = setup::prepare(disk, needs);
  bool is_done = true;
  if (disk.has_changes()) {
    for (const setup::Shortfall& shortfall : shortfalls) {
      if (shortfall.is_staged) fmt::print("to mend: {}\n", shortfall.what);
    }
    fmt::print("\n{}\n", disk.describe_changes());
    is_done = flags.is_confirmed || user_agrees();
    is_done ? apply_changes(disk) : fmt::print("Nothing was changed. To make these changes, add --yes.\n");
  } else {
    fmt::print("There is nothing to change.\n");
  }
  std::erase_if(shortfalls, [](const setup::Shortfall& shortfall) { return shortfall.is_staged; });
  print_shortfalls(shortfalls);
  return is_done && shortfalls.empty() ? exit_yes : exit_no;
}

int probe_host(const HostFlags& flags) {
  const setup::StagedDisk disk{flags.root};
  const setup::Needs needs = needs_of(disk, flags);
  setup::StagedDisk draft = disk;
  std::vector<setup::Shortfall> shortfalls = setup::prepare(draft, needs);
  if (setup::is_running(disk)) {
    // What is wrong on the disk already explains what is wrong with the same device now.
    Names explained(shortfalls.size());
    std::ranges::transform(shortfalls, explained.begin(), &setup::Shortfall::subject);
    for (const setup::Shortfall& shortfall : setup::inspect_running(disk, needs)) {
      if (!contains(explained, shortfall.subject)) shortfalls.push_back(shortfall);
    }
    if (!setup::sees_open_files(disk)) fmt::print("note: only root sees whether other programs hold the devices\n");
  } else if (!setup::BootFiles{draft}.are_there()) {
    throw InputError{"{} is neither a running computer's root nor a Raspberry Pi's card with /boot/firmware mounted",
                     flags.root};
  } else {
    fmt::print("note: this card is not running, so its devices are not looked for\n");
  }
  print_shortfalls(shortfalls);
  fmt::print("{}\n", shortfalls.empty() ? "Nothing is missing." : fmt::format("{} missing.", shortfalls.size()));
  return shortfalls.empty() ? exit_yes : exit_no;
}

}  // namespace

void add_host_flags(const Command& command, HostFlags& flags) {
  add_vessel_flags(command, flags.vessel).about("The host's configuration; by default its service's, or ntnu-otter-01");
  command.add_option("--root", &flags.root, "Where the host's card is mounted; by default /").shown_as("DIR");
}

int probe_device_or_host(const ProbeFlags& device, const HostFlags& host) {
  if (device.kind != "host") {
    if (device.path.empty()) throw InputError{"PATH is required"};
    if (setup_line(host) != setup_line({})) throw InputError{"--root and a vessel's flags are for `lutra probe host`"};
    return probe(device);
  }
  if (!device.path.empty()) throw InputError{"host takes no PATH; name a card with --root"};
  if (device.baud != 0 || device.seconds != 0 || device.as_json)
    throw InputError{"--baud, --seconds and --json are for devices"};
  return probe_host(host);
}

void declare_setup_command(const Command& program) {
  auto& flags = program.keep<HostFlags>();
  const Command command =
      program.add("setup", "Prepares a Raspberry Pi for a vessel, and shows its changes first",
                  "sudo lutra setup --can-bit-rate RATE --pps-pin GPIO", [&] { return set_up(flags); });
  add_host_flags(command, flags);
  command.add_option("--can-bit-rate", &flags.can_bit_rate, "The motor board's, in bit/s").positive().shown_as("RATE");
  command.add_option("--pps-pin", &flags.pps_pin, "Where the pulse per second is wired")
      .not_negative()
      .shown_as("GPIO");
  command.add_flag("-y,--yes", flags.is_confirmed, "Makes the changes without asking");
}

}  // namespace lutra::cli
