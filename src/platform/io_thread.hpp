#pragma once

// Only for this folder's sources: Asio is slow to compile.

#include <future>
#include <thread>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

namespace lutra::platform {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

/// The thread on which a port's descriptors are read.
class IoThread {
public:
  explicit IoThread(const char* name) : thread_{[this, name] { run(name); }} {}
  ~IoThread() { stop(); }

  /// Returns when no handler runs or ever will.
  void stop() {
    context_.stop();
    if (thread_.joinable()) thread_.join();
  }

  asio::io_context& context() { return context_; }

  /// Runs `action` there, waits for it, and passes on what it throws.
  void call(const std::function<void()>& action) {
    if (context_.get_executor().running_in_this_thread()) return action();
    std::promise<void> promise;
    auto result = promise.get_future();
    asio::post(context_, [&action, promise = std::move(promise)]() mutable {
      try {
        action();
        promise.set_value();
      } catch (...) {
        promise.set_exception(std::current_exception());
      }
    });
    result.get();
  }

private:
  void run(const char* name) {
    pthread_setname_np(pthread_self(), name);
    const auto guard = asio::make_work_guard(context_);
    context_.run();
  }

  asio::io_context context_{1};
  std::thread thread_;
};

}  // namespace lutra::platform
