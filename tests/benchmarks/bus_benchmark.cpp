#include <algorithm>
#include <condition_variable>
#include <deque>
#include <latch>
#include <thread>

#include <benchmark/benchmark.h>

#include "imc/msg/estimated_state.hpp"
#include "platform/linux_gauges.hpp"
#include "platform/linux_host.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/vessel.hpp"

namespace lutra {
namespace {

constexpr int burst_messages = 200'000;
constexpr int wake_messages = 300;
constexpr Duration wake_pause = 1ms;

double clock_s() { return to_seconds(std::chrono::steady_clock::now().time_since_epoch()); }

// One measurement, the same for both buses: a burst that is timed as a whole, or single messages to a sleeper.
struct Trial {
  Trial(int subscribers, bool is_burst)
      : subscribers{subscribers}, is_burst{is_burst}, ready{subscribers}, finished{subscribers} {}

  int messages() const { return is_burst ? burst_messages : wake_messages; }

  void begin() {
    ready.wait();
    started_s = clock_s();
  }

  imc::EstimatedState next() const { return {.lat = is_burst ? 0 : clock_s()}; }

  void take(const imc::EstimatedState& state, int& count) {
    benchmark::DoNotOptimize(state.lat);
    if (!is_burst) latencies_s.push_back(clock_s() - state.lat);
    if (++count == messages()) finished.count_down();
  }

  // It only ends when every subscriber has had every message.
  double result_s() {
    finished.wait();
    if (is_burst) return clock_s() - started_s;
    std::ranges::sort(latencies_s);
    return latencies_s[latencies_s.size() / 2];
  }

  int subscribers;
  bool is_burst;
  std::latch ready;
  std::latch finished;
  double started_s = 0;
  std::vector<double> latencies_s;
};

// The stand-in for DUNE's bus: a heap copy for each subscriber, into a deque under a mutex.
double run_plain(Trial& trial) {
  struct Queue {
    std::mutex mutex;
    std::condition_variable filled;
    std::deque<std::unique_ptr<imc::EstimatedState>> states;
  };
  std::deque<Queue> queues(trial.subscribers);
  std::vector<std::jthread> threads;
  threads.reserve(queues.size());
  for (Queue& queue : queues) {
    threads.emplace_back([&] {
      trial.ready.count_down();
      for (int count = 0; count < trial.messages();) {
        std::unique_lock lock{queue.mutex};
        queue.filled.wait(lock, [&] { return !queue.states.empty(); });
        const auto state = std::move(queue.states.front());
        queue.states.pop_front();
        lock.unlock();
        trial.take(*state, count);
      }
    });
  }
  threads.emplace_back([&] {
    trial.begin();
    for (int i = 0; i < trial.messages(); ++i) {
      if (!trial.is_burst) std::this_thread::sleep_for(wake_pause);
      const imc::EstimatedState state = trial.next();
      for (Queue& queue : queues) {
        auto copy = std::make_unique<imc::EstimatedState>(state);
        {
          const std::scoped_lock lock{queue.mutex};
          queue.states.push_back(std::move(copy));
        }
        queue.filled.notify_one();
      }
    }
  });
  return trial.result_s();
}

Trial* running_trial = nullptr;

struct Publisher final : Task {
  explicit Publisher(Context& context) : Task{context} {}

  void on_start() override {
    running_trial->begin();
    if (!running_trial->is_burst) return publish_singly(wake_messages);
    for (int i = 0; i < burst_messages; ++i) publish(running_trial->next());
  }

  void publish_singly(int count) {
    after(wake_pause, [this, count] {
      publish(running_trial->next());
      if (count > 1) publish_singly(count - 1);
    });
  }
};
LUTRA_TASK(Publisher, "Publisher");

struct Subscriber final : Task {
  explicit Subscriber(Context& context) : Task{context} {
    subscribe<imc::EstimatedState>([this](const auto& state) { running_trial->take(state, count); },
                                   {.keep = Keep::queue, .capacity = burst_messages});
  }
  void on_start() override { running_trial->ready.count_down(); }
  int count = 0;
};
LUTRA_TASK(Subscriber, "Subscriber");

double run_lutra(Trial& trial) {
  running_trial = &trial;
  Names sections{"Publisher"};
  for (int i = 0; i < trial.subscribers; ++i) sections.push_back(fmt::format("Subscriber/{}", i));
  platform::ThreadedExecutor executor;
  Ports ports;
  ports.provide<Host>(std::make_shared<platform::LinuxHost>());
  ports.provide(platform::make_linux_gauges());
  Vessel vessel{{.id = 1}, executor, ports, Random{0}, {}, sections};
  // Every message is then counted, as on a boat that runs the health monitor.
  std::vector<health::TaskSample> samples;
  vessel.board().sample(samples);
  vessel.start();
  const double result_s = trial.result_s();
  vessel.stop(60s);
  return result_s;
}

void measure(benchmark::State& state, double (*run)(Trial&), int subscribers, bool is_burst) {
  while (state.KeepRunning()) {
    Trial trial{subscribers, is_burst};
    state.SetIterationTime(run(trial) / (is_burst ? burst_messages : 1));
  }
}

BENCHMARK_CAPTURE(measure, bus_1, run_lutra, 1, true)->UseManualTime()->Iterations(1);
BENCHMARK_CAPTURE(measure, bus_1_peer, run_plain, 1, true)->UseManualTime()->Iterations(1);
BENCHMARK_CAPTURE(measure, bus_8, run_lutra, 8, true)->UseManualTime()->Iterations(1);
BENCHMARK_CAPTURE(measure, bus_8_peer, run_plain, 8, true)->UseManualTime()->Iterations(1);
BENCHMARK_CAPTURE(measure, wake, run_lutra, 1, false)->UseManualTime()->Iterations(1);
BENCHMARK_CAPTURE(measure, wake_peer, run_plain, 1, false)->UseManualTime()->Iterations(1);

}  // namespace
}  // namespace lutra
