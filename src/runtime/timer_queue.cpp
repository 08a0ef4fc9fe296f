#include "runtime/timer_queue.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lutra {

TimerId TimerQueue::add(Instant now, Duration interval, bool repeats, std::function<void()> handler) {
  constexpr std::size_t max_timers = 4096;
  if (timers_.size() >= max_timers) throw Error{"a task may have at most {} timers", max_timers};
  if (repeats && interval < 1ms) throw Error{"a timer cannot repeat every {} s", to_seconds(interval)};
  // A timer that sets itself again with no delay must still let time pass.
  timers_.push_back({TimerId{++last_id_}, std::max<Duration>(interval, 1us), repeats,
                     std::make_shared<std::function<void()>>(std::move(handler))});
  timers_.back().arm(now);
  return timers_.back().id;
}

void TimerQueue::cancel(TimerId id) {
  std::erase_if(timers_, [&](const Timer& timer) { return timer.id == id; });
}

void TimerQueue::restart(Instant now) {
  for (Timer& timer : timers_) timer.arm(now);
}

void TimerQueue::fire(Instant now) {
  while (true) {
    const auto first = std::ranges::min_element(timers_, {}, &Timer::due);
    if (first == timers_.end() || first->due > now) return;
    const auto handler = first->handler;
    if (first->repeats) {
      first->arm(now);
    } else {
      timers_.erase(first);
    }
    (*handler)();
  }
}

Instant TimerQueue::next_due() const {
  return timers_.empty() ? Instant::max() : std::ranges::min_element(timers_, {}, &Timer::due)->due;
}

}  // namespace lutra
