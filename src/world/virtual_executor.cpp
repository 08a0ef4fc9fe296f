#include "world/virtual_executor.hpp"

#include <deque>
#include <utility>

namespace lutra::world {

class VirtualExecutor::VirtualRunner final : public Runner {
public:
  VirtualRunner(VirtualExecutor& executor, Runnable& runnable, const Random& random)
      : executor_{executor}, scheduler_{executor.scheduler_}, runnable_{runnable}, random_{random} {}

  void start() override {
    is_running_ = true;
    wake();
  }

  void wake() override {
    if (!is_running_ || std::exchange(is_woken_, true)) return;
    const VirtualClock& clock = executor_.clock_;
    const Duration delay = from_seconds(random_.uniform(to_seconds(clock.least_delay), to_seconds(clock.most_delay)));
    schedule(scheduler_.elapsed() + delay, &VirtualRunner::step_woken);
  }

  // A job takes effect at its end, so that a power cut before then loses it.
  void offload(std::function<void()> job, Duration virtual_delay) override {
    const Duration start = jobs_.empty() ? scheduler_.elapsed() : jobs_.back().first;
    jobs_.emplace_back(start + virtual_delay, std::move(job));
    schedule(jobs_.back().first, &VirtualRunner::run_due_jobs);
  }

  void finish_offloaded() override { run_jobs_until(Duration::max()); }

  void stop() override {
    if (std::exchange(is_running_, false)) runnable_.finish();
  }

  bool wait_until_stopped(Instant /*deadline*/) override { return true; }

private:
  void schedule(Duration time, void (VirtualRunner::*action)()) {
    scheduler_.at(time, [alive = std::weak_ptr{alive_}, action] {
      if (const auto self = alive.lock()) ((*self)->*action)();
    });
  }

  void step_woken() {
    is_woken_ = false;
    step();
  }

  void step_timed() {
    if (scheduler_.elapsed() < alarm_) return;
    alarm_ = Duration::max();
    step();
  }

  void step() {
    if (!is_running_) return;
    const Instant due = runnable_.step();
    if (due == Instant::max() || executor_.true_time(due) >= alarm_) return;
    alarm_ = executor_.true_time(due);
    schedule(alarm_, &VirtualRunner::step_timed);
  }

  void run_due_jobs() { run_jobs_until(scheduler_.elapsed()); }

  void run_jobs_until(Duration time) {
    while (!jobs_.empty() && jobs_.front().first <= time) {
      const auto job = std::move(jobs_.front().second);
      jobs_.pop_front();
      job();
    }
  }

  VirtualExecutor& executor_;
  Scheduler& scheduler_;
  Runnable& runnable_;
  Random random_;
  std::shared_ptr<VirtualRunner*> alive_ = std::make_shared<VirtualRunner*>(this);
  bool is_running_ = false;
  bool is_woken_ = false;
  Duration alarm_ = Duration::max();
  std::deque<std::pair<Duration, std::function<void()>>> jobs_;
};

Instant VirtualExecutor::now() const { return local_time(scheduler_.elapsed()); }

Instant VirtualExecutor::local_time(Duration true_time) const {
  const Duration uptime = true_time - boot_;
  return Instant{uptime +
                 Duration{static_cast<Duration::rep>(static_cast<double>(uptime.count()) * clock_.drift_ppm * 1e-6)}};
}

Duration VirtualExecutor::true_time(Instant local) const {
  const Duration uptime = local.time_since_epoch();
  const double drift = clock_.drift_ppm * 1e-6;
  Duration time =
      boot_ + uptime - Duration{static_cast<Duration::rep>(static_cast<double>(uptime.count()) * drift / (1 + drift))};
  while (local_time(time) < local) time += 1ns;
  return time;
}

std::unique_ptr<Runner> VirtualExecutor::attach(Runnable& runnable, const std::string& name, int /*priority*/) {
  return std::make_unique<VirtualRunner>(*this, runnable, random_.fork(name));
}

}  // namespace lutra::world
