#pragma once

#include "runtime/callback.hpp"

namespace lutra {

/// Lets code that is not a task use ports: a command-line tool, or a test that plays the other end.
class EventPump final : private Runnable {
public:
  explicit EventPump(Executor& executor) : runner_{executor.attach(*this, "Events", 10)} { runner_->start(); }
  ~EventPump() override { stop(); }

  /// Returns when no handler runs or ever will.
  void stop() {
    inbox_->close();
    runner_->stop();
    runner_->wait_until_stopped(Instant::max());
  }

  /// The handlers run one at a time, and must not throw.
  template <class... Args>
  Callback<Args...> callback(std::type_identity_t<std::function<void(Args...)>> handler) {
    return {inbox_, std::move(handler)};
  }

private:
  Instant step() override {
    std::vector<EventInbox::Event> events;
    inbox_->collect(events);
    for (const EventInbox::Event& event : events) event();
    return Instant::max();
  }
  void finish() override {}

  std::unique_ptr<Runner> runner_;
  std::shared_ptr<EventInbox> inbox_ = std::make_shared<EventInbox>(*runner_);
};

}  // namespace lutra
