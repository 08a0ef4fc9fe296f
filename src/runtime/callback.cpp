#include "runtime/callback.hpp"

#include <utility>

namespace lutra {

bool EventInbox::post(Event event, bool may_drop) {
  const std::scoped_lock lock{mutex_};
  if (runner_ == nullptr) return false;
  if (may_drop && events_.size() >= capacity) {
    ++dropped_;
    return false;
  }
  events_.push_back(std::move(event));
  if (events_.size() == 1) runner_->wake();
  return true;
}

std::size_t EventInbox::collect(std::vector<Event>& events) {
  const std::scoped_lock lock{mutex_};
  events.swap(events_);
  return std::exchange(dropped_, 0);
}

void EventInbox::close() {
  // Declared first, since destroying an event may close a port, which may post.
  std::vector<Event> unwanted;
  const std::scoped_lock lock{mutex_};
  runner_ = nullptr;
  unwanted.swap(events_);
}

}  // namespace lutra
