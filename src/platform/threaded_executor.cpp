#include "platform/threaded_executor.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include <linux/futex.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace lutra::platform {
namespace {

Instant monotonic_now() { return Instant{std::chrono::steady_clock::now().time_since_epoch()}; }

// Wakes one thread. A bare futex, because a condition variable would make the woken thread take a lock as well.
class Bell {
public:
  void ring() {
    if (state_.exchange(rung) == asleep) syscall(SYS_futex, &state_, FUTEX_WAKE_PRIVATE, 1, nullptr, nullptr, 0);
  }

  // Returns whether it was rung; it may also return early for no reason.
  bool wait_until(Instant deadline) {
    if (int expected = silent; state_.compare_exchange_strong(expected, asleep)) {
      const auto nanoseconds = deadline.time_since_epoch().count();
      const timespec when{nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
      syscall(SYS_futex, &state_, FUTEX_WAIT_BITSET_PRIVATE, asleep, deadline == Instant::max() ? nullptr : &when,
              nullptr, FUTEX_BITSET_MATCH_ANY);
    }
    return state_.exchange(silent) == rung;
  }

private:
  static constexpr int silent = 0, asleep = 1, rung = 2;
  std::atomic<int> state_ = silent;
};

// Runs jobs in order on a thread that starts with the first.
class Worker {
public:
  ~Worker() {
    {
      const std::scoped_lock lock{mutex_};
      closing_ = true;
    }
    changed_.notify_all();
    if (thread_.joinable()) thread_.join();
  }

  void add(std::function<void()> job) {
    const std::scoped_lock lock{mutex_};
    if (!thread_.joinable()) thread_ = std::thread{[this] { run(); }};
    jobs_.push_back(std::move(job));
    ++unfinished_;
    changed_.notify_all();
  }

  void wait_until_idle() {
    std::unique_lock lock{mutex_};
    changed_.wait(lock, [this] { return unfinished_ == 0; });
  }

private:
  void run() {
    std::unique_lock lock{mutex_};
    while (true) {
      changed_.wait(lock, [this] { return closing_ || !jobs_.empty(); });
      if (jobs_.empty()) return;
      auto job = std::move(jobs_.front());
      jobs_.pop_front();
      lock.unlock();
      std::exchange(job, {})();
      lock.lock();
      --unfinished_;
      changed_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> jobs_;
  std::size_t unfinished_ = 0;
  bool closing_ = false;
  std::thread thread_;
};

class ThreadRunner final : public Runner {
public:
  ThreadRunner(Runnable& runnable, std::string name, int priority)
      : runnable_{runnable}, name_{std::move(name)}, priority_{priority} {}

  ~ThreadRunner() override {
    stop();
    if (thread_.joinable()) thread_.join();
  }

  void start() override {
    thread_ = std::thread{[this] { run(); }};
  }
  void wake() override { work_.ring(); }
  void offload(std::function<void()> job, Duration /*virtual_delay*/) override { worker_.add(std::move(job)); }
  void finish_offloaded() override { worker_.wait_until_idle(); }

  void stop() override {
    stopping_ = true;
    wake();
  }

  bool wait_until_stopped(Instant deadline) override {
    while (thread_.joinable()) {
      if (stopped_.wait_until(deadline)) thread_.join();
      if (monotonic_now() >= deadline) break;
    }
    return !thread_.joinable();
  }

private:
  void run() {
    constexpr std::size_t longest_thread_name = 15;
    pthread_setname_np(pthread_self(), name_.substr(0, longest_thread_name).c_str());
    // Without the privilege to raise it, a thread simply keeps the normal priority.
    if (priority_ != 10) setpriority(PRIO_PROCESS, gettid(), std::clamp(10 - priority_, -20, 19));
    for (Instant due = runnable_.step(); !stopping_; due = runnable_.step()) work_.wait_until(due);
    runnable_.finish();
    stopped_.ring();
  }

  Runnable& runnable_;
  std::string name_;
  int priority_;
  Bell work_;
  Bell stopped_;
  std::atomic<bool> stopping_ = false;
  Worker worker_;
  std::thread thread_;
};

}  // namespace

Instant ThreadedExecutor::now() const { return monotonic_now(); }

double ThreadedExecutor::wall_time_s() const { return to_seconds(std::chrono::system_clock::now().time_since_epoch()); }

std::unique_ptr<Runner> ThreadedExecutor::attach(Runnable& runnable, const std::string& name, int priority) {
  return std::make_unique<ThreadRunner>(runnable, name, priority);
}

}  // namespace lutra::platform
