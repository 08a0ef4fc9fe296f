#include "setup/running_system.hpp"

#include <sys/stat.h>

#include "setup/boot_files.hpp"
#include "storage/file.hpp"

namespace lutra::setup {
namespace {

struct Process {
  std::string id;
  std::string name;
  std::string unit;  // Empty if it belongs to no service.
  Names devices;

  std::string stop_line() const { return unit.empty() ? "sudo kill " + id : "sudo systemctl mask --now " + unit; }
};

// All but Lutra's own.
std::vector<Process> other_processes(const StagedDisk& disk) {
  std::vector<Process> processes;
  for (const std::string& id : disk.list("/proc")) {
    if (!to_number(id)) continue;
    const std::string folder = "/proc/" + id;
    // A process may end while it is being read.
    storage::attempt([&] {
      Process process{id, one_line(trim(disk.read(folder + "/comm")))};
      const Names groups = split(disk.read(folder + "/cgroup"), "/\n");
      if (!groups.empty() && groups.back().ends_with(".service")) process.unit = one_line(groups.back());
      const std::string files = folder + "/fd/";
      for (const std::string& number : disk.list(files)) {
        if (std::string file = disk.link_target(files + number); file.starts_with("/dev/"))
          process.devices.push_back(file == "/dev/watchdog0" ? "/dev/watchdog" : std::move(file));
      }
      if (process.name != "lutra" && process.unit != "lutra.service") processes.push_back(std::move(process));
    });
  }
  return processes;
}

// The device that a link such as /dev/serial0 or /dev/serial/by-id/NAME leads to.
std::string follow_link(const StagedDisk& disk, const std::string& path) {
  const std::string target = disk.link_target(path);
  return target.empty() ? path : (std::filesystem::path{path}.parent_path() / target).lexically_normal().string();
}

// The fields of the line of /etc/passwd or /etc/group whose field `index` is `value`, not counting the password.
Names account(const StagedDisk& disk, const std::string& file, std::size_t index, const std::string& value) {
  for (const std::string& line : split(disk.read(file), "\n")) {
    Names fields = split(line, ":,");
    if (fields.size() < 3) continue;
    fields.erase(fields.begin() + 1);
    if (fields[index] == value) return fields;
  }
  return {};
}

class Inspection {
public:
  using Kind = Resource::Kind;

  Inspection(const StagedDisk& disk, const Needs& needs)
      : disk_{disk}, needs_{needs}, processes_{other_processes(disk)} {}

  std::vector<Shortfall> run() {
    for (const ResourceClaim& claim : needs_.opened(Kind::can_interface)) look_at_can(claim);
    Names seen;
    for (const Kind kind : {Kind::serial_port, Kind::spi_device, Kind::gpio_line, Kind::pulse_source, Kind::watchdog}) {
      for (const ResourceClaim& claim : needs_.opened(kind)) {
        const std::string& device = claim.resource.device;
        const std::string path = device.starts_with("gpiochip") ? "/dev/" + device : device;
        // A GPIO chip that is named by its label can only be found by opening it.
        if (!path.starts_with('/') || contains(seen, path)) continue;
        seen.push_back(path);
        look_at_device(claim, path);
      }
    }
    if (!needs_.opened(Kind::clock).empty()) look_for_time_services();
    return std::move(found_);
  }

private:
  // For what a restart mends if the set-up has just changed the disk.
  void add(const ResourceClaim& claim, const std::string& what, const std::string& mend) {
    found_.push_back({claim.resource.text(), what, disk_.has(restart_sign) ? "sudo reboot" : mend});
  }

  void look_at_can(const ResourceClaim& claim) {
    const std::string& name = claim.resource.device;
    const std::string unit = fmt::format("lutra-{}.service", name);
    if (!disk_.has("/sys/class/net/" + name)) {
      add(claim, fmt::format("there is no {}, which [{}] needs", name, claim.section),
          "fit the CAN board; `sudo dmesg | grep -i -e mcp251 -e can` says why the kernel has not found it");
    } else if (!is_interface_up(disk_, name)) {
      add(claim, name + " is down",
          disk_.has("/etc/systemd/system/" + unit)
              ? "sudo systemctl restart " + unit
              : fmt::format("sudo ip link set {} up type can bitrate {}", name,
                            needs_.can_bit_rate != 0 ? std::to_string(needs_.can_bit_rate) : "RATE"));
    }
  }

  void look_at_device(const ResourceClaim& claim, const std::string& path) {
    const std::string device = follow_link(disk_, path);
    const Kind kind = claim.resource.kind;
    if (!disk_.has(device)) return add_missing(claim, path);
    look_at_access(claim, device);
    if (kind != Kind::serial_port && kind != Kind::watchdog && kind != Kind::spi_device) return;
    const auto is_console = [&](const std::string& word) {
      return is_kernel_word(word, {"console=" + disk_.locate(device).filename().string()});
    };
    if (std::ranges::any_of(split(disk_.read("/proc/cmdline"), " \n"), is_console))
      add(claim, "the running kernel has a console on " + path,
          "take it out of the kernel's command line, and restart");
    for (const Process& process : processes_) {
      if (!contains(process.devices, device)) continue;
      add(claim, fmt::format("{} has {} open, which [{}] needs", process.name, path, claim.section),
          process.id == "1" ? "sudo reboot" : process.stop_line());
    }
  }

  void add_missing(const ResourceClaim& claim, const std::string& path) {
    const std::string what = fmt::format("there is no {}, which [{}] needs", path, claim.section);
    const std::string otherwise =
        claim.key.empty() ? fmt::format("write 'Enabled = Never' under [{}]", claim.section)
                          : fmt::format("name another under [{}], or write 'Enabled = Never' there", claim.section);
    if (claim.resource.kind != Kind::serial_port || resource::is_header_serial_port(path))
      return add(claim, what, "fit the device, or " + otherwise);
    found_.push_back(
        {claim.resource.text(), what,
         fmt::format("plug it in, or set {} to a port that `ls /dev/serial/by-id/*` lists", claim.holder())});
  }

  // The service runs as the user lutra. Where there is none, the package is not installed, and any user may run it.
  void look_at_access(const ResourceClaim& claim, const std::string& device) {
    constexpr unsigned by_owner = S_IRUSR | S_IWUSR;
    constexpr unsigned by_group = S_IRGRP | S_IWGRP;
    constexpr unsigned by_others = S_IROTH | S_IWOTH;
    const Names user = account(disk_, "/etc/passwd", 0, "lutra");
    struct stat status{};
    if (user.size() < 3 || stat(disk_.locate(device).c_str(), &status) != 0) return;
    const auto allows = [&](unsigned bits) { return (status.st_mode & bits) == bits; };
    const std::string group_id = std::to_string(status.st_gid);
    const Names group = account(disk_, "/etc/group", 1, group_id);
    if (allows(by_others) || (allows(by_owner) && user[1] == std::to_string(status.st_uid)) ||
        (allows(by_group) && (user[2] == group_id || contains(group, "lutra")))) {
      return;
    }
    const std::string what = "the user lutra may not use " + device;
    if (allows(by_group) && status.st_gid != 0 && !group.empty())
      return found_.push_back({claim.resource.text(), what, "sudo adduser lutra " + group.front()});
    const std::string kernel_name = disk_.locate(device).filename();
    add(claim, what,
        fmt::format(
            "echo 'KERNEL==\"{0}\", GROUP=\"lutra\", MODE=\"0660\"' | sudo tee /etc/udev/rules.d/99-lutra-{0}.rules"
            " && sudo udevadm trigger",
            kernel_name));
  }

  void look_for_time_services() {
    const ResourceClaim claim = needs_.opened(Kind::clock).back();
    Names told;
    for (const Process& process : processes_) {
      const auto is_it = [&](const TimeService& service) { return process.name == service.process; };
      if (std::ranges::none_of(time_services, is_it) || contains(told, process.name)) continue;
      told.push_back(process.name);
      add(claim,
          fmt::format("{} is running, and sets the clock beside [{}]",
                      process.unit.empty() ? process.name : process.unit, claim.section),
          process.stop_line());
    }
  }

  const StagedDisk& disk_;
  const Needs& needs_;
  std::vector<Process> processes_;
  std::vector<Shortfall> found_;
};

}  // namespace

bool is_running(const StagedDisk& disk) { return disk.has("/proc/1"); }

bool is_interface_up(const StagedDisk& disk, const std::string& name) {
  constexpr unsigned long up = 1;
  return (std::strtoul(disk.read(fmt::format("/sys/class/net/{}/flags", name)).c_str(), nullptr, 16) & up) != 0;
}

bool sees_open_files(const StagedDisk& disk) { return !disk.list("/proc/1/fd").empty(); }

std::vector<Shortfall> inspect_running(const StagedDisk& disk, const Needs& needs) {
  return Inspection{disk, needs}.run();
}

}  // namespace lutra::setup
