#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "imc/frame.hpp"
#include "imc/schema.hpp"
#include "logs/packed_file.hpp"

namespace lutra::logs {

/// Streams the packets of one log, or of all the logs under a folder in the order of their names, past any damage.
class LogReader {
public:
  /// @param definitions an IMC.xml to read by; if empty, the one beside each log, or else this build's.
  /// @throws InputError if there is no log at `path`.
  explicit LogReader(const std::filesystem::path& path, std::filesystem::path definitions = {});

  /// The packet as it was sent; see list_wrapping.hpp. The frame is valid until the next call.
  std::optional<imc::Frame> next();

  /// The definitions of the last frame's log.
  const imc::Schema& schema() const { return own_schema_ ? *own_schema_ : imc::Schema::built_in(); }

  /// Counts from 0, and rises when next() enters another log.
  std::size_t log_number() const { return opened_ - 1; }
  const std::vector<std::filesystem::path>& files() const { return files_; }

  /// The stored size of broken members, plus the unpacked bytes that were part of no packet.
  std::uint64_t damaged_bytes() const {
    return damaged_before_ + parser_.damaged_bytes() + (file_ ? file_->damaged_bytes() : 0);
  }

  /// What the user should be told once the reading is over.
  Names warnings() const;

private:
  void open_next();
  void load_schema(const std::filesystem::path& folder);

  std::vector<std::filesystem::path> files_;
  std::filesystem::path definitions_;
  std::size_t opened_ = 0;
  std::optional<PackedFile> file_;
  imc::StreamParser parser_;
  Bytes unwrapped_;
  std::string schema_text_;
  std::unique_ptr<imc::Schema> own_schema_;
  std::uint64_t damaged_before_ = 0;
  Names warnings_;
};

}  // namespace lutra::logs
