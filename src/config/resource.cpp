#include "config/resource.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

namespace lutra {
namespace {

using Kind = Resource::Kind;

Resource header_pin(int line, std::string wired_as, std::string group = {}) {
  return {Kind::gpio_line, resource::header_chip, line, std::move(wired_as), std::move(group)};
}

// One spelling for a chip's number, name, path and label. Each model of the Pi has its own label for the header's chip.
std::string chip_name(const std::string& chip) {
  if (contains(Names{"pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"}, chip)) return resource::header_chip;
  if (to_number(chip)) return "gpiochip" + chip;
  return chip.starts_with("/dev/") ? chip.substr(5) : chip;
}

Resources network_port(Kind kind, int port, const Names& interfaces, resource::IfTaken if_taken) {
  if (port == 0) return {};
  // One that tries the next port still clashes with one that cannot, since it may start first.
  return {{kind, "", port, "", if_taken == resource::IfTaken::tries_the_next ? "movable" : "", interfaces}};
}

bool is_same_device(const std::filesystem::path& one, const std::filesystem::path& other) {
  if (one.lexically_normal() == other.lexically_normal()) return true;
  std::error_code ignored;
  const auto target = std::filesystem::canonical(one, ignored);
  return one.is_absolute() && !target.empty() && target == std::filesystem::canonical(other, ignored);
}

std::string describe_clash(const ResourceClaim& blamed, const ResourceClaim& other) {
  const auto purpose = [](const Resource& resource) {
    return resource.wired_as.empty() ? "" : " as " + resource.wired_as;
  };
  const Place& place = other.place;
  return fmt::format("{} takes {}{}, but {}{} takes {}{}", blamed.holder(), blamed.resource.text(),
                     purpose(blamed.resource), other.holder(),
                     place.line > 0       ? fmt::format(" at {}:{}", place.file, place.line)
                     : place.file.empty() ? ""
                                          : " in " + place.file,
                     other.resource.text() == blamed.resource.text() ? "it too" : other.resource.text(),
                     purpose(other.resource));
}

}  // namespace

std::string Resource::text() const {
  if (kind == Kind::gpio_line)
    return fmt::format("GPIO {}{}", number, device == resource::header_chip ? "" : " of " + device);
  if (kind == Kind::udp_port || kind == Kind::tcp_port)
    return fmt::format("{} port {}", kind == Kind::udp_port ? "UDP" : "TCP", number);
  return kind == Kind::clock ? "the clock" : device;
}

namespace resource {

bool is_header_serial_port(const std::string& path) { return path == "/dev/ttyAMA0" || path == "/dev/serial0"; }

Resources serial_port(const std::string& path) {
  Resources taken{{Kind::serial_port, path}};
  if (!is_header_serial_port(path)) return taken;
  taken.push_back(header_pin(14, "the transmit line of " + path));
  taken.push_back(header_pin(15, "the receive line of " + path));
  return taken;
}

Resources spi_device(const std::string& path) {
  struct Bus {
    std::vector<int> shared_lines;
    std::vector<int> chip_selects;
  };
  const std::vector<Bus> buses{{{9, 10, 11}, {8, 7}}, {{19, 20, 21}, {18, 17, 16}}};
  Resources taken{{Kind::spi_device, path}};
  for (std::size_t bus = 0; bus < buses.size(); ++bus) {
    for (std::size_t select = 0; select < buses[bus].chip_selects.size(); ++select) {
      if (path != fmt::format("/dev/spidev{}.{}", bus, select)) continue;
      taken.push_back(header_pin(buses[bus].chip_selects[select], "the chip select of " + path));
      const std::string name = fmt::format("SPI bus {}", bus);
      for (const int line : buses[bus].shared_lines) taken.push_back(header_pin(line, "a line of " + name, name));
    }
  }
  return taken;
}

Resources gpio_lines(const std::string& chip, const std::vector<int>& lines) {
  Resources taken;
  taken.reserve(lines.size());
  for (const int line : lines) taken.push_back({Kind::gpio_line, chip_name(chip), line});
  return taken;
}

Resources can_interface(const std::string& name, bool is_strato_pi) {
  Resources taken{{Kind::can_interface, name}};
  if (!is_strato_pi || name != "can0") return taken;
  for (Resource& part : spi_device("/dev/spidev0.0")) {
    if (part.group.empty())
      part.wired_as = part.kind == Kind::spi_device ? "the CAN controller's port" : "the CAN controller's chip select";
    taken.push_back(std::move(part));
  }
  taken.push_back(header_pin(25, "the CAN controller's interrupt"));
  taken.push_back(header_pin(24, "the CAN controller's reset"));
  return taken;
}

Resources pulse_source(const std::string& path) { return {{Kind::pulse_source, path, 0, "", "readers"}}; }

Resources watchdog(const std::string& path) {
  return {{Kind::watchdog, path == "/dev/watchdog0" ? "/dev/watchdog" : path}};
}

// DUNE's files may enable two tasks that set the clock, and must still start. `lutra probe host` names the second.
Resources clock() { return {{Kind::clock, "", 0, "", "setters"}}; }

Resources udp_port(int port, const Names& interfaces, IfTaken if_taken) {
  return network_port(Kind::udp_port, port, interfaces, if_taken);
}

Resources tcp_port(int port, const Names& interfaces, IfTaken if_taken) {
  return network_port(Kind::tcp_port, port, interfaces, if_taken);
}

}  // namespace resource

std::string ResourceClaim::holder() const { return fmt::format("[{}]{}{}", section, key.empty() ? "" : " ", key); }

bool clashes(const Resource& one, const Resource& other) {
  if (one.kind != other.kind || one.number != other.number) return false;
  if (!one.group.empty() && one.group == other.group) return false;
  const auto is_shared = [&](const std::string& interface) { return contains(other.interfaces, interface); };
  if (!one.interfaces.empty() && !other.interfaces.empty() && std::ranges::none_of(one.interfaces, is_shared))
    return false;
  return is_same_device(one.device, other.device);
}

std::vector<Finding> find_clashes(const std::vector<ResourceClaim>& claims) {
  std::vector<Finding> findings;
  std::set<std::pair<std::string, std::string>> told;
  for (auto later = claims.begin(); later != claims.end(); ++later) {
    const auto earlier = std::find_if(
        claims.begin(), later, [&](const ResourceClaim& each) { return clashes(each.resource, later->resource); });
    // A device and its pins are one mistake.
    if (earlier == later || !told.emplace(later->holder(), earlier->holder()).second) continue;
    // The error stands at the key that names the pin, since that is the one to change.
    const bool blames_earlier = earlier->resource.wired_as.empty() && !later->resource.wired_as.empty();
    const ResourceClaim& blamed = blames_earlier ? *earlier : *later;
    findings.push_back(
        {Finding::Severity::error, blamed.place, describe_clash(blamed, blames_earlier ? *later : *earlier)});
  }
  return findings;
}

}  // namespace lutra
