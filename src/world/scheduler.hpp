#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "base/time.hpp"

namespace lutra::world {

/// The true clock of a simulation, and its queue of events. Events at the same time run in the order they were added.
class Scheduler {
public:
  /// @param start_time_s the Unix time at which it begins.
  explicit Scheduler(double start_time_s) : start_time_s_{start_time_s} {}

  Duration elapsed() const { return elapsed_; }
  double unix_time_s() const { return start_time_s_ + to_seconds(elapsed_); }

  /// For a world that follows a real clock, which may step.
  void set_unix_time(double time_s) { start_time_s_ = time_s - to_seconds(elapsed_); }

  /// Duration::max() if nothing is due.
  Duration next_due() const { return heap_.empty() ? Duration::max() : heap_.front().time; }

  /// A time in the past means now.
  void at(Duration time, std::function<void()> action);
  void after(Duration delay, std::function<void()> action) { at(elapsed_ + delay, std::move(action)); }

  /// A true flag that lasts as long as the scheduler. An owner that ends before its actions are due clears it.
  bool& new_flag() { return flags_.emplace_back(true); }

  void run_until(Duration time);
  void run_for(Duration span) { run_until(elapsed_ + span); }

private:
  struct Event {
    Duration time;
    std::uint64_t order;
    std::function<void()> action;

    bool operator<(const Event& other) const { return time != other.time ? time > other.time : order > other.order; }
  };

  double start_time_s_;
  Duration elapsed_{};
  std::uint64_t added_ = 0;
  std::vector<Event> heap_;
  std::deque<bool> flags_;
};

}  // namespace lutra::world
