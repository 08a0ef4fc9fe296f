#pragma once

#include "runtime/executor.hpp"

namespace lutra::platform {

/// Real time, with one thread for each task that sleeps until there is work.
class ThreadedExecutor final : public Executor {
public:
  Instant now() const override;
  double wall_time_s() const override;
  std::unique_ptr<Runner> attach(Runnable& runnable, const std::string& name, int priority) override;
};

}  // namespace lutra::platform
