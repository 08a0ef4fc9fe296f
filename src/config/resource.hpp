#pragma once

#include <string>
#include <vector>

#include "config/config.hpp"

namespace lutra {

/// A pin, port or device of the computer that a task takes for itself.
struct Resource {
  enum class Kind {
    serial_port,
    spi_device,
    gpio_line,
    can_interface,
    pulse_source,
    watchdog,
    clock,
    udp_port,
    tcp_port,
  };

  Kind kind = Kind::serial_port;
  std::string device;    ///< A path, or the CAN interface's name. For a GPIO line, its chip.
  int number = 0;        ///< Of a GPIO line or a network port.
  std::string wired_as;  ///< What it is for, if the task never opens it, as in "the CAN controller's reset".
  std::string group;     ///< Resources of one named group may be the same, as the clock line of an SPI bus is.
  Names interfaces;      ///< Those that a network port is taken on; empty means all.

  /// As in "GPIO 25", "/dev/ttyUSB0" or "UDP port 6010".
  std::string text() const;
};
using Resources = std::vector<Resource>;

/// Each of these gives the thing itself, and the pins of a Raspberry Pi that go with it.
namespace resource {

/// The GPIO chip that has the pins of the Pi's header.
inline constexpr const char* header_chip = "gpiochip0";

/// What a task does when its network port is taken.
enum class IfTaken { fails, tries_the_next };

Resources serial_port(const std::string& path);
Resources spi_device(const std::string& path);
Resources gpio_lines(const std::string& chip, const std::vector<int>& lines);

/// With `is_strato_pi`, can0 also takes what the Strato Pi's CAN controller is wired to.
Resources can_interface(const std::string& name, bool is_strato_pi);

/// Any number of tasks may read the pulses, also from the DCD pin of a serial port that is in use.
Resources pulse_source(const std::string& path);
Resources watchdog(const std::string& path);

/// For a task that sets the computer's clock.
Resources clock();

/// Port 0, which lets the kernel choose, takes nothing.
Resources udp_port(int port, const Names& interfaces, IfTaken if_taken = IfTaken::fails);
Resources tcp_port(int port, const Names& interfaces, IfTaken if_taken = IfTaken::fails);

/// Whether this is the Pi's own serial port, on GPIO 14 and 15.
bool is_header_serial_port(const std::string& path);

}  // namespace resource

/// A resource, and who takes it.
struct ResourceClaim {
  Resource resource;
  std::string section;
  std::string key;  ///< The key that chooses it; empty if the task always takes it.
  Place place;      ///< Of that key, or of the section if the key has its default.

  /// As in "[Transports.Mesh] CE Pin".
  std::string holder() const;
};

/// Whether the two cannot both be taken. Different spellings of one device, and links to it, count as the same.
bool clashes(const Resource& one, const Resource& other);

/// An error for each key that takes what an earlier one has taken. It names both places.
std::vector<Finding> find_clashes(const std::vector<ResourceClaim>& claims);

}  // namespace lutra
