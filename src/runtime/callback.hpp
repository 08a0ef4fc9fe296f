#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "runtime/executor.hpp"

namespace lutra {

/// Where ports and offloaded work leave events for a task. It outlives the task, and then drops them.
class EventInbox {
public:
  using Event = std::function<void()>;

  /// How many events that come unasked, such as datagrams, may wait.
  static constexpr std::size_t capacity = 1024;

  explicit EventInbox(Runner& runner) : runner_{&runner} {}

  /// From any thread. Returns false if the event was dropped.
  bool post(Event event, bool may_drop);

  /// Moves all that waits into the empty `events`. Returns how many were dropped since the last call.
  std::size_t collect(std::vector<Event>& events);

  void close();

private:
  std::mutex mutex_;
  Runner* runner_;
  std::vector<Event> events_;
  std::size_t dropped_ = 0;
};

/// How a port calls a task: from any thread, to run later on the task's own. Made by Task::callback().
template <class... Args>
class Callback {
public:
  Callback() = default;
  Callback(std::shared_ptr<EventInbox> inbox, std::function<void(Args...)> handler)
      : inbox_{std::move(inbox)}, handler_{std::make_shared<std::function<void(Args...)>>(std::move(handler))} {}

  /// For the one answer to something that the task asked for. Never dropped while the task lives.
  void answer(Args... args) const { post(false, std::move(args)...); }

  /// For events that the task did not ask for, such as datagrams. They are dropped and counted when the task is too far
  /// behind.
  bool offer(Args... args) const { return post(true, std::move(args)...); }

private:
  bool post(bool may_drop, Args... args) const {
    if (!inbox_) return false;
    return inbox_->post([handler = handler_, ... args = std::move(args)]() mutable { (*handler)(std::move(args)...); },
                        may_drop);
  }

  std::shared_ptr<EventInbox> inbox_;
  std::shared_ptr<std::function<void(Args...)>> handler_;
};

}  // namespace lutra
