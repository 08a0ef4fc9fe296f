#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/time.hpp"

namespace lutra {

/// What an executor runs: one task with its mailbox and timers. Its calls never overlap, and never throw.
class Runnable {
public:
  virtual ~Runnable() = default;

  /// Handles what is waiting. Returns when to call again if nothing wakes it sooner.
  virtual Instant step() = 0;

  /// The last call.
  virtual void finish() = 0;
};

/// An executor's handle to one Runnable. Destroying it without stop() acts as a power cut.
class Runner {
public:
  virtual ~Runner() = default;

  /// Takes the first step.
  virtual void start() = 0;

  /// Asks for a step soon, never inside this call. From any thread.
  virtual void wake() = 0;

  /// Runs `job` beside the steps, after all earlier jobs. In virtual time it takes `virtual_delay`.
  virtual void offload(std::function<void()> job, Duration virtual_delay) = 0;

  /// Returns when every offloaded job has run.
  virtual void finish_offloaded() = 0;

  /// Asks for finish().
  virtual void stop() = 0;

  /// False if finish() had not returned by `deadline`.
  virtual bool wait_until_stopped(Instant deadline) = 0;
};

/// One vessel's time, and the means to run its tasks.
class Executor {
public:
  virtual ~Executor() = default;

  virtual Instant now() const = 0;

  /// Unix time, which may step.
  virtual double wall_time_s() const = 0;

  /// @param priority as DUNE's Execution Priority: 10 is normal, and higher is more urgent.
  virtual std::unique_ptr<Runner> attach(Runnable& runnable, const std::string& name, int priority) = 0;
};

}  // namespace lutra
