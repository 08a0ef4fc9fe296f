#include "push/destination.hpp"

#include <algorithm>

#include "platform/linux_network.hpp"

namespace lutra::push {

std::optional<std::string> destination_of(const fleet::System& system) {
  const bool is_station = system.role == fleet::Role::station;
  if (system.ssh.empty()) return is_station ? std::optional{std::string{}} : std::nullopt;
  const std::string host = system.ssh.substr(system.ssh.rfind('@') + 1);
  const auto is_named = [&](const Interface& interface) { return interface.address.text() == host; };
  const bool is_here = system.ssh == "localhost" ||
                       (is_station && std::ranges::any_of(platform::LinuxNetwork{}.interfaces({}), is_named));
  return is_here ? "" : system.ssh;
}

}  // namespace lutra::push
