#include "fleet/ssh_destination.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::fleet {

std::string checked_ssh(std::string destination) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter >= 0x80 ||
           std::string_view{"._-@:%+"}.find(static_cast<char>(letter)) != std::string_view::npos;
  };
  const std::string host = destination.substr(destination.rfind('@') + 1);
  if (!std::ranges::all_of(destination, is_plain) || destination.starts_with('-') || host.starts_with('-') ||
      destination.ends_with('@') || std::ranges::count(destination, ':') == 1) {
    throw InputError{"'{}' is not a destination like pi@10.0.0.11; give a port or other options in ~/.ssh/config",
                     one_line(destination)};
  }
  return destination;
}

}  // namespace lutra::fleet
