#include "setup/systemd_files.hpp"

#include <algorithm>

namespace lutra::setup {

bool is_enabled(const StagedDisk& disk, const std::string& unit) {
  return std::ranges::any_of(disk.list(unit_folder), [&](const std::string& name) {
    return name.ends_with(".wants") && disk.has(unit_folder + name + "/" + unit);
  });
}

bool is_masked(const StagedDisk& disk, const std::string& unit) {
  return disk.link_target(unit_folder + unit) == "/dev/null";
}

bool mask(StagedDisk& disk, const std::string& unit) { return disk.link(unit_folder + unit, "/dev/null"); }

std::string manager_setting(const StagedDisk& disk, std::string_view key) {
  // Drop-ins are read in the order of their names, and one in /etc hides a package's of the same name.
  std::map<std::string, std::string> drop_ins;
  for (const std::string prefix : {"/lib", "/usr/lib", "/usr/local/lib", "/etc"}) {
    const std::string folder = prefix + "/systemd/system.conf.d/";
    for (const std::string& name : disk.list(folder)) {
      if (name.ends_with(".conf")) drop_ins[name] = folder + name;
    }
  }
  std::string text = disk.read("/etc/systemd/system.conf");
  for (const auto& [name, path] : drop_ins) text += "\n" + disk.read(path);
  return last_value(text, key).value_or("");
}

std::optional<std::string> last_value(const std::string& text, std::string_view key) {
  std::optional<std::string> value;
  for (const std::string_view line : split(text, "\r\n")) {
    const std::size_t equals = line.find('=');
    if (equals != std::string_view::npos && trim(line.substr(0, equals)) == key) value = trim(line.substr(equals + 1));
  }
  if (value && value->size() >= 2 && (value->starts_with('"') || value->starts_with('\'')))
    value = value->substr(1, value->size() - 2);
  return value;
}

}  // namespace lutra::setup
