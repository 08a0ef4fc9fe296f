#include "storage/scratch_folder.hpp"

#include <cstdlib>
#include <fstream>

#include "base/error.hpp"

namespace lutra::storage {

ScratchFolder::ScratchFolder() {
  std::string pattern = (std::filesystem::temp_directory_path() / "lutra-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw Error{"cannot make a folder like {}", pattern};
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path ScratchFolder::write(const std::filesystem::path& name, std::string_view contents) const {
  std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  if (!(std::ofstream{file, std::ios::binary} << contents)) throw Error{"cannot write {}", file.string()};
  return file;
}

}  // namespace lutra::storage
