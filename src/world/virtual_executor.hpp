#pragma once

#include <map>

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
  double wall_time_s() const override;
  std::unique_ptr<Runner> attach(Runnable& runnable, const std::string& name, int priority) override;

  /// As when someone sets the clock.
  void step_wall_clock(double seconds) { wall_at_boot_s_ += seconds; }

  /// As when the clock is disciplined: from now on the wall clock runs that much faster.
  void trim_wall_clock(double rate_ppm);

  /// The task with that label takes no step for a time. @throws InputError if there is none.
  void hang(const std::string& label, Duration span);

private:
  class VirtualRunner;

  Instant local_time(Duration true_time) const;
  Duration true_time(Instant local) const;

  Scheduler& scheduler_;
  VirtualClock clock_;
  Random random_;
  Duration boot_;
  double wall_at_boot_s_;
  double trim_ppm_ = 0;
  double trimmed_s_ = 0;
  Instant trimmed_at_;
  std::map<std::string, Duration> hung_until_;  // For every task, by label.
};

}  // namespace lutra::world
