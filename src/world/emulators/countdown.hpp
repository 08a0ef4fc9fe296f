#pragma once

#include <functional>

#include "world/scheduler.hpp"

namespace lutra::world {

/// Calls an action unless it is wound up again or stopped in time, as a watchdog does.
class Countdown {
public:
  Countdown(Scheduler& scheduler, std::function<void()> action) : scheduler_{scheduler}, action_{std::move(action)} {}

  void wind(Duration time) {
    due_ = scheduler_.elapsed() + time;
    scheduler_.at(due_, [this] {
      if (scheduler_.elapsed() < due_) return;
      stop();
      action_();
    });
  }

  void stop() { due_ = Duration::max(); }
  bool is_running() const { return due_ != Duration::max(); }

private:
  Scheduler& scheduler_;
  std::function<void()> action_;
  Duration due_ = Duration::max();
};

}  // namespace lutra::world
