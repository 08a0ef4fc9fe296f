#include "shore/archive.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "shore/json.hpp"
#include "storage/file.hpp"

namespace lutra::shore {
namespace {

namespace fs = std::filesystem;

const Names log_files{"Data.lsf.gz", "Data.lsf.bz2", "Data.lsf", "IMC.xml.gz", "IMC.xml", "Config.ini", "Output.txt"};

bool is_day(const std::string& name) {
  return name.size() == 8 && name.find_first_not_of("0123456789") == std::string::npos;
}

// In reverse order of name, which puts the newest day or log first.
Names folders_in(const fs::path& folder) {
  Names names;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator{folder, ignored}) {
    if (entry.is_directory(ignored)) names.push_back(entry.path().filename().string());
  }
  std::ranges::sort(names, std::greater{});
  return names;
}

Json file_sizes(const fs::path& log) {
  Json sizes = Json::object();
  for (const std::string& name : log_files) {
    std::error_code missing;
    const std::uintmax_t size = fs::file_size(log / name, missing);
    if (!missing) sizes[name] = size;
  }
  return sizes;
}

}  // namespace

std::string list_logs(const fs::path& root) {
  constexpr std::size_t most_in_all = 5000;
  const Names vessels = folders_in(root);
  Json items = Json::array();
  for (const std::string& vessel : vessels) {
    const std::size_t full = items.size() + std::min<std::size_t>(500, most_in_all / vessels.size());
    for (const std::string& day : folders_in(root / vessel)) {
      for (const std::string& log : is_day(day) && items.size() < full ? folders_in(root / vessel / day) : Names{}) {
        if (items.size() == full) break;
        items.push_back(
            {{"system", vessel}, {"day", day}, {"log", log}, {"files", file_sizes(root / vessel / day / log)}});
      }
    }
  }
  return to_line(items);
}

std::vector<fs::path> find_data_files(const fs::path& root) {
  std::vector<fs::path> files;
  std::error_code ignored;
  for (const std::string& vessel : folders_in(root)) {
    for (const std::string& day : folders_in(root / vessel)) {
      for (const std::string& log : is_day(day) ? folders_in(root / vessel / day) : Names{}) {
        const fs::path folder = root / vessel / day / log;
        const auto data = std::ranges::find_if(log_files, [&](const std::string& name) {
          return name.starts_with("Data") && fs::is_regular_file(folder / name, ignored);
        });
        if (data != log_files.end()) files.push_back(folder / *data);
      }
    }
  }
  return files;
}

fs::path find_in_logs(const fs::path& root, const Names& path) {
  const auto is_plain = [](const std::string& name) {
    return !name.empty() && !name.starts_with('.') && name.find('/') == std::string::npos && name == one_line(name);
  };
  if (path.size() < 2 || path.size() > 4 || !std::ranges::all_of(path, is_plain) || !is_day(path[1]) ||
      (path.size() == 4 && !contains(log_files, path[3])))
    throw InputError{"a log is named as VESSEL/YYYYMMDD/LOG, and its files are {}", join(log_files)};
  return root / join(path, "/");
}

std::string last_lines(const fs::path& file) {
  constexpr std::uint64_t most_bytes = 20000;
  if (!fs::exists(file)) return {};
  const storage::File opened{file, storage::File::Mode::read};
  const std::uint64_t size = opened.size();
  const std::string text{as_text(opened.read_at(size - std::min(size, most_bytes), most_bytes))};
  return text.substr(text.find('\n') + 1);
}

}  // namespace lutra::shore
