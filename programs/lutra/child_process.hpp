#pragma once

#include <filesystem>
#include <optional>

#include <sys/types.h>

#include "base/text.hpp"

namespace lutra::cli {

/// Another process of this executable. It gets SIGTERM if this one ends, even by SIGKILL, and no signal from the
/// terminal.
class ChildProcess {
public:
  /// @param output gets its standard output and error; if empty, they are this process's. @throws Error
  ChildProcess(const Names& arguments, const std::filesystem::path& output);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  /// Kills it if it still runs.
  ~ChildProcess();

  pid_t id() const { return id_; }

  /// Empty while it runs. As in a shell, a signal gives 128 and its number.
  std::optional<int> exit_code();

  void ask_to_stop();

private:
  pid_t id_ = -1;
  std::optional<int> exit_code_;
};

}  // namespace lutra::cli
