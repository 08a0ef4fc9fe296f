#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "base/time.hpp"

namespace lutra {

/// Names a timer; TimerId{} names none.
enum class TimerId : std::uint64_t {};

/// One task's timers.
class TimerQueue {
public:
  /// A repeating timer fires on the multiples of its interval, so that tasks with the same rate wake together.
  TimerId add(Instant now, Duration interval, bool repeats, std::function<void()> handler);
  void cancel(TimerId id);
  void clear() { timers_.clear(); }

  /// Counts every timer from `now` again.
  void restart(Instant now);

  /// Fires each timer that is due, earliest first and at most once: ticks that were missed are not made up.
  void fire(Instant now);

  /// Instant::max() if there is none.
  Instant next_due() const;

private:
  struct Timer {
    TimerId id;
    Duration interval;
    bool repeats;
    std::shared_ptr<std::function<void()>> handler;
    Instant due;

    void arm(Instant now) { due = repeats ? now - now.time_since_epoch() % interval + interval : now + interval; }
  };

  std::vector<Timer> timers_;
  std::uint64_t last_id_ = 0;
};

}  // namespace lutra
