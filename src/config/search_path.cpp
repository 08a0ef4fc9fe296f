#include "config/search_path.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra {
namespace {

namespace fs = std::filesystem;

fs::path find_ini(std::string_view kind, std::string_view name, const fs::path& beside,
                  const std::vector<fs::path>& folders) {
  std::error_code ignored;
  const std::string file = fmt::format("{}{}", name, name.ends_with(".ini") ? "" : ".ini");
  const bool is_path = name.ends_with(".ini") || name.find('/') != std::string_view::npos;
  if (is_path && fs::is_regular_file(beside / name, ignored)) return beside / name;
  Names known;
  for (const fs::path& folder : folders) {
    if (fs::is_regular_file(folder / file, ignored)) return folder / file;
    for (const auto& entry : fs::directory_iterator{folder, ignored}) {
      if (entry.path().extension() == ".ini") known.push_back(entry.path().stem().string());
    }
  }
  if (fs::is_regular_file(beside / file, ignored)) return beside / file;
  if (is_path) throw InputError{"there is no file {}", (beside / name).string()};
  std::ranges::sort(known);
  const std::string hint = suggestion(name, known);
  throw InputError{"no {} is called '{}'{}", kind, name, hint.empty() ? "; there are: " + join(known) : hint};
}

}  // namespace

SearchPath::SearchPath(const fs::path& chosen, const fs::path& executable) {
  if (!chosen.empty()) folders_.push_back(chosen);
  std::error_code ignored;
  fs::path root = executable.parent_path().parent_path();
  if (fs::exists(root / "vehicles", ignored)) {
    checkout_ = root;
    folders_.push_back(root / "user/etc");
  } else {
    folders_.emplace_back("/etc/lutra");
    root /= "share/lutra";
  }
  folders_.push_back(root / "vehicles");
  folders_.push_back(root / "etc");
}

fs::path SearchPath::configuration(std::string_view name, const fs::path& beside) const {
  return find_ini("configuration", name, beside, folders_);
}

fs::path SearchPath::scenario(std::string_view name) const {
  std::vector<fs::path> folders;
  for (const fs::path& folder : folders_) {
    folders.push_back(folder / "scenarios");
    const bool is_shipped = folder.filename() == "vehicles" || folder.filename() == "etc";
    if (!is_shipped) folders.push_back(folder);
  }
  return find_ini("scenario", name, {}, folders);
}

}  // namespace lutra
