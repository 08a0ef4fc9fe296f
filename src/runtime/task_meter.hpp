#pragma once

#include <functional>
#include <mutex>
#include <span>
#include <vector>

#include "base/time.hpp"
#include "health/samples.hpp"
#include "runtime/bus.hpp"

namespace lutra {

/// Counts one task's steps and messages, a batch at a time. Any thread may call it.
class TaskMeter {
public:
  void count_published(std::span<const imc::Message> messages);
  void count_received(std::span<const QueuedMessage> queue, double wall_time_s);
  void count_lost(const imc::Message& message);
  void count_lost_events(std::size_t count);
  void count_step(Duration time);
  void set_cpu_clock(std::function<Duration()> clock);

  /// Fills in what it has counted, and starts again.
  void take(health::TaskSample& sample);

private:
  class Flows {
  public:
    void count(const imc::Message& message, imc::EntityId entity, const double* arrival_s);
    void count_lost(const imc::Message& message, imc::EntityId entity);
    void take(std::vector<health::FlowSample>& samples);

  private:
    struct Flow {
      health::FlowSample sample;
      std::size_t fixed_bytes = 0;  // 0 where the size varies.
      double last_stamp_s = 0;
    };

    Flow* find(const imc::Message& message, imc::EntityId entity);

    std::vector<std::uint64_t> keys_;
    std::vector<Flow> flows_;
    std::size_t last_found_ = 0;
  };

  std::mutex mutex_;
  Flows published_;
  Flows received_;
  std::function<Duration()> cpu_clock_;
  Duration busy_{};
  Duration longest_step_{};
  std::size_t queue_depth_ = 0;
  std::size_t drops_ = 0;
};

}  // namespace lutra
