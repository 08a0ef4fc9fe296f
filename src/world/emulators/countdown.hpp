#pragma once

#include <functional>

#include "world/scheduler.hpp"

namespace lutra::world {

/// A watchdog timer: calls an action unless it is restarted with wind() or stopped in time.
class Countdown {
public:
  Countdown(Scheduler& scheduler, std::function<void()> action) : scheduler_{scheduler}, action_{std::move(action)} {}

  void wind(Duration time) {
    due_ = scheduler_.elapsed() + time;
    plan_check();
  }

  void stop() { due_ = Duration::max(); }
  bool is_running() const { return due_ != Duration::max(); }

private:
  // Keeps only one check scheduled, however often the timer is restarted before then.
  void plan_check() {
    if (check_at_ <= due_) return;
    check_at_ = due_;
    scheduler_.at(check_at_, [this] {
      if (scheduler_.elapsed() >= check_at_) check_at_ = Duration::max();
      if (scheduler_.elapsed() < due_) return plan_check();
      stop();
      action_();
    });
  }

  Scheduler& scheduler_;
  std::function<void()> action_;
  Duration due_ = Duration::max();
  Duration check_at_ = Duration::max();
};

}  // namespace lutra::world
