#pragma once

#include <mutex>

#include "runtime/executor.hpp"
#include "runtime/ports.hpp"
#include "world/deck.hpp"

namespace lutra::world {

/// A simulated boat with its emulated hardware, which runs in real time on an executor. It never sets the real clock.
class LiveWorld final : private Runnable {
public:
  LiveWorld(Executor& executor, const Random& random);
  ~LiveWorld() override;

  /// Provides the boat, the deck, Devices and SystemControl. It must outlive their users.
  void provide(Ports& ports);

  /// Provides the boat alone, for a profile that mixes DUNE's simulators with real devices.
  void provide_boat(Ports& ports) const { ports.provide<Boat>(boat_); }

private:
  Instant step() override;
  void finish() override {}
  void catch_up();

  Executor& executor_;
  Instant started_at_ = executor_.now();
  std::mutex mutex_;
  Scheduler scheduler_{executor_.wall_time_s()};
  Duration alarm_ = Duration::max();
  std::shared_ptr<Boat> boat_;
  std::shared_ptr<Deck> deck_;
  std::unique_ptr<Runner> runner_;
};

}  // namespace lutra::world
