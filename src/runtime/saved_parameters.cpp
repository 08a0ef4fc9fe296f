#include "runtime/saved_parameters.hpp"

#include <mutex>

#include "config/ini_reader.hpp"
#include "storage/file.hpp"

namespace lutra {

void save_parameters(const std::filesystem::path& file, const std::string& section, const ParameterValues& values) {
  static std::mutex mutex;
  const std::scoped_lock lock{mutex};
  Config saved;
  if (std::filesystem::exists(file)) read_ini_file(saved, file);
  for (const auto& [key, value] : values) saved.section(section)[key].value = value;
  storage::replace_file(file,
                        as_bytes("# Saved from a console. It is read after the configuration.\n\n" + saved.print()));
}

}  // namespace lutra
