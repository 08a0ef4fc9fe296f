#include "world/virtual_executor.hpp"

#include <deque>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::world {

class VirtualExecutor::VirtualRunner final : public Runner {
public:
  VirtualRunner(VirtualExecutor& executor, Runnable& runnable, const Random& random, const Duration& hung_until)
      : executor_{executor},
        scheduler_{executor.scheduler_},
        runnable_{runnable},
        random_{random},
        hung_until_{hung_until} {}

  ~VirtualRunner() override { is_alive_ = false; }

  void start() override {
    is_running_ = true;
    wake();
  }

  void wake() override {
    if (!is_running_ || std::exchange(is_woken_, true)) return;
    const VirtualClock& clock = executor_.clock_;
    const Duration delay = from_seconds(random_.uniform(to_seconds(clock.least_delay), to_seconds(clock.most_delay)));
    schedule<&VirtualRunner::step_woken>(scheduler_.elapsed() + delay);
  }

  // A job takes effect at its end, so that a power cut before then loses it.
  void offload(std::function<void()> job, Duration virtual_delay) override {
    const Duration start = jobs_.empty() ? scheduler_.elapsed() : jobs_.back().first;
    jobs_.emplace_back(start + virtual_delay, std::move(job));
    schedule<&VirtualRunner::run_due_jobs>(jobs_.back().first);
  }

  void finish_offloaded() override { run_jobs_until(Duration::max()); }

  void stop() override {
    if (std::exchange(is_running_, false)) runnable_.finish();
  }

  bool wait_until_stopped(Instant /*deadline*/) override { return true; }

private:
  // Events cannot be cancelled, so each checks that the runner still exists.
  // Two pointers fit in a std::function, so scheduling allocates nothing.
  template <void (VirtualRunner::*action)()>
  void schedule(Duration time) {
    scheduler_.at(time, [this, &is_alive = is_alive_] {
      if (is_alive) (this->*action)();
    });
  }

  void step_woken() {
    is_woken_ = false;
    step();
  }

  void step_timed() {
    // This event is stale if an earlier one has since set a later alarm.
    if (scheduler_.elapsed() < alarm_) return;
    alarm_ = Duration::max();
    step();
  }

  void step() {
    if (!is_running_) return;
    if (scheduler_.elapsed() < hung_until_) {
      if (!std::exchange(is_woken_, true)) schedule<&VirtualRunner::step_woken>(hung_until_);
      return;
    }
    const Instant due = runnable_.step();
    if (due == Instant::max() || executor_.true_time(due) >= alarm_) return;
    alarm_ = executor_.true_time(due);
    schedule<&VirtualRunner::step_timed>(alarm_);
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
  const Duration& hung_until_;
  bool& is_alive_ = scheduler_.new_flag();
  bool is_running_ = false;
  bool is_woken_ = false;
  Duration alarm_ = Duration::max();
  std::deque<std::pair<Duration, std::function<void()>>> jobs_;
};

Instant VirtualExecutor::now() const { return local_time(scheduler_.elapsed()); }

double VirtualExecutor::wall_time_s() const {
  return wall_at_boot_s_ +
         (to_seconds(now().time_since_epoch()) + trimmed_s_ + to_seconds(now() - trimmed_at_) * trim_ppm_ * 1e-6);
}

void VirtualExecutor::trim_wall_clock(double rate_ppm) {
  trimmed_s_ += to_seconds(now() - trimmed_at_) * std::exchange(trim_ppm_, rate_ppm) * 1e-6;
  trimmed_at_ = now();
}

void VirtualExecutor::hang(const std::string& label, Duration span) {
  Names labels;
  for (const auto& [name, until] : hung_until_) labels.push_back(name);
  if (!contains(labels, label)) throw InputError{"no task has the label '{}'{}", label, suggestion(label, labels)};
  hung_until_.at(label) = scheduler_.elapsed() + span;
}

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
  return std::make_unique<VirtualRunner>(*this, runnable, random_.fork(name), hung_until_[name]);
}

}  // namespace lutra::world
