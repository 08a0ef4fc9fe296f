#include "world/live_world.hpp"

#include "world/emulators/cameras.hpp"

namespace lutra::world {

LiveWorld::LiveWorld(Executor& executor, const Random& random)
    : executor_{executor},
      boat_{std::make_shared<Boat>(
          [this] { return Boat::Time{executor_.now() - started_at_, executor_.wall_time_s()}; })},
      runner_{executor.attach(*this, "Emulators", 10)} {
  deck_ = std::make_shared<Deck>(scheduler_, boat_, random, [this](const std::function<void()>& action) {
    const std::scoped_lock lock{mutex_};
    catch_up();
    action();
    if (scheduler_.next_due() < alarm_) runner_->wake();
  });
  runner_->start();
}

LiveWorld::~LiveWorld() {
  runner_->stop();
  runner_->wait_until_stopped(Instant::max());
}

void LiveWorld::provide(Ports& ports) {
  provide_boat(ports);
  ports.provide<Cameras>(std::make_shared<SimulatedCameras>(boat_));
  ports.provide<Deck>(deck_);
  ports.provide<Devices>(deck_->devices());
  ports.provide<SystemControl>(deck_->system_control());
  ports.provide<SimulatedAir>(deck_->air());
}

Instant LiveWorld::step() {
  const std::scoped_lock lock{mutex_};
  catch_up();
  alarm_ = scheduler_.next_due();
  return alarm_ == Duration::max() ? Instant::max() : started_at_ + alarm_;
}

void LiveWorld::catch_up() {
  scheduler_.run_until(executor_.now() - started_at_);
  // Here the computer's clock is the true time, so the world follows when that clock is stepped.
  constexpr double step_s = 0.02;
  const double wall_time_s = executor_.wall_time_s() - to_seconds(executor_.now() - started_at_ - scheduler_.elapsed());
  if (std::abs(wall_time_s - scheduler_.unix_time_s()) > step_s) scheduler_.set_unix_time(wall_time_s);
}

}  // namespace lutra::world
