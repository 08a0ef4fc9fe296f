#pragma once

#include <filesystem>
#include <string>

#include "runtime/task.hpp"

namespace lutra::kit {

/// Tells that a stored file was damaged: once in the log book, and for a minute as a fault of the task's entity.
class DamageNotice {
public:
  /// @param on_change called when text() changes, for the task to report its health.
  DamageNotice(Task* task, std::function<void()> on_change) : task_{*task}, on_change_{std::move(on_change)} {}

  /// For a task that has no other health to report.
  explicit DamageNotice(Task* task)
      : DamageNotice{task, [this] { text_.empty() ? task_.report_ok() : task_.report_fault("{}", text_); }} {}

  /// Logs `damage`, which describes what happened to `file`. Does nothing if it is empty.
  void tell(const std::filesystem::path& file, const std::string& damage);

  /// Empty when there is nothing to show.
  const std::string& text() const { return text_; }

private:
  Task& task_;
  std::function<void()> on_change_;
  std::string text_;
  TimerId timer_{};
};

}  // namespace lutra::kit
