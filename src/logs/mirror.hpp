#pragma once

#include <deque>
#include <filesystem>
#include <optional>

#include "imc/msg/log_index.hpp"
#include "imc/msg/log_read.hpp"

/// @file Copying a log folder by questions and answers. Logs only grow, so a copy resumes from the size that it has.

namespace lutra::logs {

/// The answer to a LogIndex or a LogRead. Nothing outside `root` is read.
imc::Any answer_from_logs(const std::filesystem::path& root, const imc::Any& query);

/// One pass over another system's logs, with one question out at a time. Its calls read and write files.
class Mirror {
public:
  /// Copies the files whose paths start with `folder` to the same paths under `root`.
  Mirror(std::filesystem::path root, std::string folder) : root_{std::move(root)}, folder_{std::move(folder)} {}

  /// The question to ask, for at most so many bytes; nothing when the pass is done. @throws Error
  imc::Any question(std::uint16_t count);

  /// False if it does not answer the last question. @throws Error
  bool hear(const imc::Any& answer);

  /// Such as "3 files and 120 kB so far, now 20260601/100000/Data.lsf.gz at 40 %".
  std::string progress() const;

private:
  struct Entry {
    std::string path;
    std::uint64_t size = 0;
    bool is_checked = false;  // The copy is known to be of this file.
  };

  bool hear_index(const imc::LogIndex& index);
  bool hear_data(const imc::LogRead& read);

  std::filesystem::path root_;
  std::string folder_;
  std::string listed_until_;
  bool is_listed_ = false;
  std::deque<Entry> waiting_;
  std::int64_t offset_ = 0;
  std::size_t files_ = 0;
  std::uint64_t bytes_ = 0;
};

}  // namespace lutra::logs
