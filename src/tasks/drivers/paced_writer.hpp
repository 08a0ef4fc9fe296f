#pragma once

#include <deque>

#include "runtime/task.hpp"

namespace lutra {

/// Sends text one character at a time, for a device that cannot take it faster.
class PacedWriter {
public:
  /// Characters are due this far apart, counted from when their text was given. A late one is followed no sooner than
  /// half a step later.
  static constexpr Duration step = 2ms;

  PacedWriter(Task* task, std::function<void(char)> send) : task_{*task}, send_{std::move(send)} {}

  /// Replaces what has not left yet.
  /// @param first_at when its first character should leave, if not now.
  void write(std::string_view text, std::optional<Instant> first_at = {}) {
    waiting_.assign(text.begin(), text.end());
    due_ = first_at.value_or(task_.now());
    schedule();
  }

private:
  void schedule() {
    task_.cancel(timer_);
    if (waiting_.empty()) return;
    timer_ = task_.after(std::max(due_, sent_at_ + step / 2) - task_.now(), [this] {
      send_(waiting_.front());
      waiting_.pop_front();
      sent_at_ = task_.now();
      due_ += step;
      schedule();
    });
  }

  Task& task_;
  std::function<void(char)> send_;
  std::deque<char> waiting_;
  Instant due_;
  Instant sent_at_;
  TimerId timer_{};
};

}  // namespace lutra
