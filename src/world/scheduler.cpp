#include "world/scheduler.hpp"

#include <algorithm>

namespace lutra::world {

void Scheduler::at(Duration time, std::function<void()> action) {
  heap_.push_back({std::max(time, elapsed_), ++added_, std::move(action)});
  std::push_heap(heap_.begin(), heap_.end());
}

void Scheduler::run_until(Duration time) {
  while (!heap_.empty() && heap_.front().time <= time) {
    std::pop_heap(heap_.begin(), heap_.end());
    const Event event = std::move(heap_.back());
    heap_.pop_back();
    elapsed_ = event.time;
    event.action();
  }
  elapsed_ = std::max(elapsed_, time);
}

}  // namespace lutra::world
