#include "setup/preparation.hpp"

#include "setup/boot_files.hpp"
#include "setup/running_system.hpp"
#include "setup/systemd_files.hpp"

namespace lutra::setup {
namespace {

// The controller is restarted 0.1 s after it has left the bus. The unit starts whenever the interface appears.
constexpr const char* can_unit = R"(# Written by lutra setup
[Unit]
Description=Bring {0} up for Lutra
BindsTo=sys-subsystem-net-devices-{0}.device
After=sys-subsystem-net-devices-{0}.device
Before=lutra.service

[Service]
Type=oneshot
RemainAfterExit=yes
Environment=BIT_RATE={1}
ExecStart=ip link set {0} down
ExecStart=ip link set {0} up type can bitrate ${{BIT_RATE}} restart-ms 100

[Install]
WantedBy=sys-subsystem-net-devices-{0}.device
)";

// The name sorts after the others, and so wins.
constexpr const char* watchdog_drop_in = "/etc/systemd/system.conf.d/zz-lutra.conf";

class Preparation {
public:
  using Kind = Resource::Kind;

  Preparation(StagedDisk& disk, const Needs& needs)
      : disk_{disk}, needs_{needs}, boot_{disk}, is_pi_{boot_.are_there()} {}

  std::vector<Shortfall> run() {
    if (is_pi_) enable_spi_devices();
    for (const ResourceClaim& claim : needs_.opened(Kind::can_interface)) bring_can_up(claim.resource.device);
    for (const ResourceClaim& claim : needs_.opened(Kind::serial_port)) free_serial_port(claim);
    for (const ResourceClaim& claim : needs_.opened(Kind::pulse_source)) provide_pulses(claim.resource.device);
    needs_.opened(Kind::clock).empty() ? keep_one_time_service() : leave_clock_to_lutra();
    needs_.opened(Kind::watchdog).empty() ? return_watchdog() : leave_watchdog_to_lutra();
    return std::move(found_);
  }

private:
  // For a change that has been noted on the disk. `by_hand` does the same on a computer that is no Pi.
  void mended(const std::string& subject, const std::string& what, const std::string& by_hand = {}) {
    found_.push_back({subject, what, is_pi_ ? needs_.command : by_hand, is_pi_});
  }

  void stop_unit(const std::string& subject, const std::string& unit, const std::string& what) {
    if (is_enabled(disk_, unit) && mask(disk_, unit)) mended(subject, what, "sudo systemctl mask --now " + unit);
  }

  void enable_spi_devices() {
    for (const ResourceClaim& claim : needs_.claims) {
      if (claim.resource.kind != Kind::spi_device || !claim.resource.device.starts_with("/dev/spidev0.")) continue;
      const bool is_can_controller = !claim.resource.wired_as.empty();
      const std::string subject = is_can_controller ? "can0" : claim.resource.device;
      // The CAN overlay switches the bus on by itself.
      if (!boot_.is_on("spi") && !boot_.overlay("mcp2515-can0")) {
        boot_.add("dtparam=spi=on");
        mended(subject, fmt::format("config.txt leaves SPI off, which {} needs", subject));
      }
      // One that is there already may name another crystal or pin, and is left as it is.
      if (is_can_controller && !boot_.overlay("mcp2515-can0")) {
        boot_.add("dtoverlay=mcp2515-can0,oscillator=16000000,interrupt=25");
        mended(subject, "config.txt has no overlay for the CAN controller");
      }
    }
  }

  void bring_can_up(const std::string& name) {
    // Virtual and serial interfaces have no bit rate to set.
    if (!name.starts_with("can") || name.find_first_not_of("0123456789", 3) != std::string::npos || !is_pi_) return;
    const std::string unit = fmt::format("lutra-{}.service", name);
    const std::string wanted = fmt::format("{}sys-subsystem-net-devices-{}.device.wants/{}", unit_folder, name, unit);
    const std::string old_rate = last_value(disk_.read(unit_folder + unit), "Environment").value_or("");
    const std::string rate = fmt::format("BIT_RATE={}", needs_.can_bit_rate);
    if (old_rate.empty() && needs_.can_bit_rate == 0) {
      if (is_interface_up(disk_, name)) return;
      found_.push_back({name,
                        fmt::format("nothing brings {0} up, and its bit rate is not known; `ip -d link show {0}` on a "
                                    "working boat shows it",
                                    name),
                        needs_.command + " --can-bit-rate RATE"});
      return;
    }
    const bool is_new_rate = needs_.can_bit_rate != 0 && old_rate != rate;
    if (is_new_rate) disk_.write(unit_folder + unit, fmt::format(can_unit, name, needs_.can_bit_rate));
    if (disk_.link(wanted, unit_folder + unit) || is_new_rate)
      mended(name, fmt::format("nothing brings {} up{}", name,
                               is_new_rate ? fmt::format(" at {} bit/s", needs_.can_bit_rate) : ""));
  }

  void free_serial_port(const ResourceClaim& claim) {
    const std::string& port = claim.resource.device;
    const bool is_header = is_pi_ && resource::is_header_serial_port(port);
    const std::string whose = fmt::format("{}, the line of [{}]", port, claim.section);
    if (is_pi_ && boot_.drop_kernel_words(console_words(port))) mended(port, "the kernel has a console on " + whose);
    for (const std::string& name : is_header ? Names{"serial0", "ttyAMA0"} : Names{disk_.locate(port).filename()})
      stop_unit(port, fmt::format("serial-getty@{}.service", name), "a login listens on " + whose);
    if (!is_header) return;

    if (boot_.is_for_pi_5()) {
      if (boot_.is_on("uart0") || boot_.overlay("uart0-pi5")) return;
      boot_.add("dtparam=uart0=on");
      return mended(port, fmt::format("config.txt does not switch on {}", whose));
    }
    if (boot_.property("enable_uart") != "1") {
      boot_.add("enable_uart=1");
      mended(port, fmt::format("config.txt does not switch on {}", whose));
    }
    if (boot_.overlay("miniuart-bt") || boot_.overlay("pi3-miniuart-bt")) return;
    if (!boot_.overlay("disable-bt") && !boot_.overlay("pi3-disable-bt")) {
      boot_.add("dtoverlay=disable-bt");
      mended(port, "Bluetooth has " + whose);
    }
    stop_unit(port, "hciuart.service", "hciuart.service would set Bluetooth up on " + whose);
  }

  void provide_pulses(const std::string& device) {
    if (!is_pi_) return;
    if (!device.starts_with("/dev/pps")) {
      if (disk_.write("/etc/modules-load.d/lutra.conf", "# Written by lutra setup\npps-ldisc\n"))
        mended(device, fmt::format("nothing loads the module pps-ldisc, which takes pulses from {}", device));
      return;
    }
    constexpr int usual_pin = 18;
    std::optional<int> pin;
    if (auto overlay = boot_.overlay("pps-gpio"))
      pin = static_cast<int>(std::clamp(to_number((*overlay)["gpiopin"]).value_or(usual_pin), 0.0, 1000.0));
    if (needs_.pps_pin && needs_.pps_pin != pin) {
      if (const auto taker = taker_of(*needs_.pps_pin)) throw InputError{"--pps-pin: {}", *taker};
      boot_.drop_overlay("pps-gpio");
      boot_.add(fmt::format("dtoverlay=pps-gpio,gpiopin={}", *needs_.pps_pin));
      return mended(device, fmt::format("config.txt takes no pulse per second from GPIO {}", *needs_.pps_pin));
    }
    const std::string mend = needs_.command + " --pps-pin GPIO";
    if (const auto taker = pin ? taker_of(*pin) : std::nullopt)
      found_.push_back({device, "config.txt takes the pulse per second from a pin in use: " + *taker, mend});
    if (!pin && !disk_.has(device))
      found_.push_back({device, fmt::format("nothing makes {}, and the pulse's pin is not known", device), mend});
  }

  std::optional<std::string> taker_of(int pin) const {
    const Resource line = resource::gpio_lines(resource::header_chip, {pin}).front();
    for (const ResourceClaim& claim : needs_.claims) {
      if (clashes(claim.resource, line)) return fmt::format("{} takes {}", claim.holder(), line.text());
    }
    return std::nullopt;
  }

  void leave_clock_to_lutra() {
    const std::vector<ResourceClaim> setters = needs_.opened(Kind::clock);
    const auto has_pulses = [&](const ResourceClaim& setter) {
      return std::ranges::count(needs_.opened(Kind::pulse_source), setter.section, &ResourceClaim::section) > 0;
    };
    const auto best = std::ranges::find_if(setters, has_pulses);
    const ResourceClaim& keeper = best != setters.end() ? *best : setters.front();
    const std::string subject = keeper.resource.text();
    const auto beside_keeper = [&](const std::string& other) {
      return fmt::format("both {} and [{}] set the clock", other, keeper.section);
    };
    for (const TimeService& service : time_services) stop_unit(subject, service.unit, beside_keeper(service.unit));
    for (const ResourceClaim& other : setters) {
      if (other.section == keeper.section) continue;
      found_.push_back({subject, beside_keeper(fmt::format("[{}]", other.section)),
                        fmt::format("write 'Set Clock = false' under [{}]", other.section)});
    }
  }

  void keep_one_time_service() {
    const std::string subject = resource::clock().front().text();
    Names units;
    for (const TimeService& service : time_services) {
      if (is_enabled(disk_, service.unit)) units.emplace_back(service.unit);
    }
    if (units.empty()) return found_.push_back({subject, "nothing keeps the clock", "sudo apt install chrony"});
    const auto running = std::ranges::find_if(units, [&](const std::string& unit) { return !is_masked(disk_, unit); });
    const std::string keeper = running != units.end() ? *running : units.front();
    if (running == units.end()) {
      disk_.remove(unit_folder + keeper);
      mended(subject, fmt::format("nothing keeps the clock, since {} is masked", keeper),
             fmt::format("sudo systemctl unmask {0} && sudo systemctl start {0}", keeper));
    }
    for (const std::string& unit : units) {
      if (unit != keeper) stop_unit(subject, unit, fmt::format("both {} and {} set the clock", unit, keeper));
    }
  }

  void leave_watchdog_to_lutra() {
    const ResourceClaim claim = needs_.opened(Kind::watchdog).front();
    const std::string& device = claim.resource.device;
    const auto held_by = [&](const std::string& other) {
      return fmt::format("{} takes {}, so [{}] cannot", other, device, claim.section);
    };
    const std::string timeout = manager_setting(disk_, "RuntimeWatchdogSec");
    if (timeout == "default" || timeout.find_first_of("123456789") != std::string::npos) {
      disk_.write(watchdog_drop_in, "# Written by lutra setup\n[Manager]\nRuntimeWatchdogSec=off\n");
      mended(device, held_by("systemd"),
             fmt::format("printf '[Manager]\\nRuntimeWatchdogSec=off\\n' | sudo install -D -m 644 /dev/stdin {}",
                         watchdog_drop_in));
    }
    if (is_pi_ && boot_.drop_kernel_words({"systemd.watchdog_sec="})) mended(device, held_by("systemd.watchdog_sec"));
    for (const char* unit : {"watchdog.service", "wd_keepalive.service"}) stop_unit(device, unit, held_by(unit));
  }

  void return_watchdog() {
    if (disk_.remove(watchdog_drop_in)) {
      mended("/dev/watchdog",
             "nothing holds the watchdog, since it was taken from systemd for a task that does not run",
             fmt::format("sudo rm {}", watchdog_drop_in));
    }
  }

  StagedDisk& disk_;
  const Needs& needs_;
  BootFiles boot_;
  bool is_pi_;
  std::vector<Shortfall> found_;
};

}  // namespace

std::vector<Shortfall> prepare(StagedDisk& disk, const Needs& needs) { return Preparation{disk, needs}.run(); }

}  // namespace lutra::setup
