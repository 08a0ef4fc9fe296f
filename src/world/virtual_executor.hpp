#pragma once

#include <map>

#include "base/random.hpp"
#include "runtime/executor.hpp"
#include "world/scheduler.hpp"

namespace lutra::world {

/// How a simulated computer keeps time.
struct VirtualClock {
  double offset_s = 0;          ///< How far its wall clock is from the true time at boot.
  double drift_ppm = 0;         ///< The drift of both its wall clock and its steady clock.
  Duration least_delay = 20us;  ///< Waking a task takes a seeded time between these two.
  Duration most_delay = 200us;
};

/// Runs the tasks of one simulated computer in virtual time, from its boot on.
///
/// There are no threads. Whenever a task would run, an event is put on the shared Scheduler: after a short seeded delay
/// when a message wakes the task, or at the time that its last step asked for. A step takes no virtual time, and the
/// clock then jumps to the next event. So a run goes as fast as the processor allows, and a seed always gives the same
/// order of events. The delays make different seeds try different orders.
///
/// Tasks see this computer's own clocks, which have an offset and a drift. The scheduler keeps the true time.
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

  /// Steps the wall clock, as when someone sets it.
  void step_wall_clock(double seconds) { wall_at_boot_s_ += seconds; }

  /// From now on the wall clock runs that much faster, as when it is disciplined.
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
