#pragma once

#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "runtime/task.hpp"

namespace lutra {

/// Talks a device through a list of exchanges, so that a driver needs no state machine for it.
class Dialogue {
public:
  struct Exchange {
    std::string send;    ///< May be empty, to only wait.
    std::string expect;  ///< May stand anywhere in what is heard. If empty, the time-out is a pause.
    Duration timeout = 1s;
    int tries = 1;
  };

  /// Gets nothing on success, or what went wrong.
  using Done = std::function<void(std::optional<std::string> problem)>;

  /// @param write sends text to the device.
  Dialogue(Task* task, std::function<void(const std::string&)> write) : task_{*task}, write_{std::move(write)} {}

  /// Replaces any dialogue that is under way, whose `done` is then never called.
  void start(const std::vector<Exchange>& exchanges, Done done);

  /// Pass on all that the device sends, in pieces of any size.
  void hear(std::string_view text);

  /// What has come since the last expected text, such as the value after it.
  const std::string& heard() const { return heard_; }

  /// Ends it without calling its `done`.
  void cancel() {
    task_.cancel(timer_);
    done_ = {};
  }

  bool is_running() const { return static_cast<bool>(done_); }

private:
  void send();
  void next();
  void time_out();
  void end(std::optional<std::string> problem);

  Task& task_;
  std::function<void(const std::string&)> write_;
  std::deque<Exchange> exchanges_;
  Done done_;
  std::string heard_;
  TimerId timer_{};
};

}  // namespace lutra
