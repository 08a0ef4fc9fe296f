#include "logs/log_reader.hpp"

#include <algorithm>

#include "logs/list_wrapping.hpp"

namespace lutra::logs {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> find_logs(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_regular_file(path, ignored)) return {path};
  if (!fs::is_directory(path, ignored)) throw InputError{Place{path.string()}, "there is no such file or folder"};
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator{path, fs::directory_options::skip_permission_denied}) {
    const fs::path name = entry.path().filename();
    // MRA leaves an unpacked copy beside the original.
    const bool is_copy =
        fs::exists(entry.path().string() + ".gz", ignored) || fs::exists(entry.path().string() + ".bz2", ignored);
    if (name == "Data.lsf.gz" || name == "Data.lsf.bz2" || (name == "Data.lsf" && !is_copy))
      files.push_back(entry.path());
  }
  if (files.empty())
    throw InputError{Place{path.string()}, "there is no Data.lsf, Data.lsf.gz or Data.lsf.bz2 in or under it"};
  std::ranges::sort(files);
  return files;
}

}  // namespace

LogReader::LogReader(const fs::path& path, fs::path definitions)
    : files_{find_logs(path)}, definitions_{std::move(definitions)} {
  if (!definitions_.empty())
    own_schema_ = std::make_unique<imc::Schema>(read_packed_text(definitions_), definitions_.string());
  open_next();
}

std::optional<imc::Frame> LogReader::next() {
  while (true) {
    if (auto frame = parser_.next()) {
      if (auto packet = without_wrappers(*frame, schema())) frame->bytes = unwrapped_ = *std::move(packet);
      return frame;
    }
    if (const auto piece = file_->read()) {
      parser_.push(piece->bytes);
      if (piece->ends_run) parser_.finish();
    } else if (opened_ < files_.size()) {
      open_next();
    } else {
      return std::nullopt;
    }
  }
}

Names LogReader::warnings() const {
  Names all = warnings_;
  if (damaged_bytes() > 0)
    all.push_back(
        fmt::format("{} bytes are damaged or cut off; all that could be saved around them was read", damaged_bytes()));
  return all;
}

void LogReader::open_next() {
  if (file_) damaged_before_ += file_->damaged_bytes();
  const fs::path& path = files_[opened_++];
  file_.emplace(path);
  if (definitions_.empty()) load_schema(path.parent_path());
}

void LogReader::load_schema(const fs::path& folder) {
  for (const fs::path& file : {folder / "IMC.xml", folder / "IMC.xml.gz"}) {
    std::error_code ignored;
    if (!fs::exists(file, ignored)) continue;
    try {
      std::string text = read_packed_text(file);
      if (!own_schema_ || text != schema_text_) own_schema_ = std::make_unique<imc::Schema>(text, file.string());
      schema_text_ = std::move(text);
      return;
    } catch (const Error& error) {
      warnings_.push_back(fmt::format("{}; the built-in definitions are used", error.what()));
    }
  }
  own_schema_.reset();
}

}  // namespace lutra::logs
