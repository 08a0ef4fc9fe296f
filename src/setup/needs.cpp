#include "setup/needs.hpp"

#include <filesystem>

namespace lutra::setup {

Names console_words(const std::string& port) {
  // The header's port is ttyS0 for as long as Bluetooth has ttyAMA0.
  const Names names = resource::is_header_serial_port(port) ? Names{"serial0", "ttyAMA0", "ttyS0"}
                                                            : Names{std::filesystem::path{port}.filename()};
  Names words;
  for (const std::string& name : names) words.insert(words.end(), {"console=" + name, "kgdboc=" + name});
  return words;
}

}  // namespace lutra::setup
