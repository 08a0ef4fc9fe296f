#pragma once

#include "base/random.hpp"
#include "runtime/executor.hpp"
#include "world/scheduler.hpp"

namespace lutra::world {

/// How a simulated computer keeps time.
struct VirtualClock {
  double offset_s = 0;          ///< Of its wall clock from the truth, when it boots.
  double drift_ppm = 0;         ///< Of both its clocks.
  Duration least_delay = 20us;  ///< Waking a task takes a seeded time between these two.
  Duration most_delay = 200us;
};

/// One simulated computer from its boot on. Its tasks run on the scheduler's thread, and take no time.
class VirtualExecutor final : public Executor {
public:
  VirtualExecutor(Scheduler& scheduler, const VirtualClock& clock, const Random& random)
      : scheduler_{scheduler},
        clock_{clock},
        random_{random},
        boot_{scheduler.elapsed()},
        wall_at_boot_s_{scheduler.unix_time_s() + clock.offset_s} {}

  Instant now() const override;
  double wall_time_s() const override { return wall_at_boot_s_ + to_seconds(now().time_since_epoch()); }
  std::unique_ptr<Runner> attach(Runnable& runnable, const std::string& name, int priority) override;

  /// As when someone sets the clock.
  void step_wall_clock(double seconds) { wall_at_boot_s_ += seconds; }

private:
  class VirtualRunner;

  Instant local_time(Duration true_time) const;
  Duration true_time(Instant local) const;

  Scheduler& scheduler_;
  VirtualClock clock_;
  Random random_;
  Duration boot_;
  double wall_at_boot_s_;
};

}  // namespace lutra::world
