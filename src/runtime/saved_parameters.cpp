#include "runtime/saved_parameters.hpp"

#include <mutex>

#include "base/format_mark.hpp"
#include "base/text_file.hpp"
#include "config/ini_reader.hpp"
#include "storage/file.hpp"

namespace lutra {

constexpr Format format{"saved parameters", 1};

void read_saved_parameters(Config& config, const std::filesystem::path& file) {
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) return;
  format.check_mark(file, read_text_file(file));
  read_ini_file(config, file);
}

void save_parameters(const std::filesystem::path& file, const std::string& section, const ParameterValues& values) {
  static std::mutex mutex;
  const std::scoped_lock lock{mutex};
  Config saved;
  read_saved_parameters(saved, file);
  for (const auto& [key, value] : values) saved.section(section)[key].value = value;
  storage::replace_file(file, as_bytes(format.mark() + ". It is read after the configuration.\n\n" + saved.print()));
}

}  // namespace lutra
