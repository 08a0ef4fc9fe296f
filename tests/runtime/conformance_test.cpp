// What the runtime promises, checked alike on the threaded and the virtual executor.

#include <atomic>
#include <thread>

#include <catch2/catch.hpp>

#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/text_message.hpp"
#include "platform/linux_host.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/vessel.hpp"
#include "world/virtual_executor.hpp"

namespace lutra {
namespace {

// A task whose constructor, start and stop are written by the test.
struct Script final : Task {
  static inline std::map<std::string, std::function<void(Script&)>> scripts;

  explicit Script(Context& context) : Task{context} {
    if (const auto script = scripts.find(entities().label_of(entity())); script != scripts.end()) script->second(*this);
  }
  void on_start() override { started(); }
  void on_stop() override { stopped(); }

  Parameter<int> gain{this, "Gain"};
  std::function<void()> started = [] {};
  std::function<void()> stopped = [] {};
};
LUTRA_TASK(Script, "Test.Script");

class Rig {
public:
  explicit Rig(bool is_threaded) : is_threaded_{is_threaded} { Script::scripts.clear(); }
  ~Rig() { stop(); }

  void add(const std::string& name, std::function<void(Script&)> script) {
    sections_.push_back("Test.Script/" + name);
    Script::scripts[sections_.back()] = std::move(script);
  }

  void start() {
    Ports ports;
    ports.provide<Host>(std::make_shared<platform::LinuxHost>());
    Executor& executor = is_threaded_ ? static_cast<Executor&>(threaded_) : virtual_;
    vessel_.emplace(VesselInfo{.id = 1}, executor, ports, Random{1}, Vessel::Console{}, sections_);
    vessel_->start();
  }

  Names stop(Duration patience = 30s) { return vessel_ ? vessel_->stop(patience) : Names{}; }

  void receive(imc::Any body, imc::SystemId destination) {
    vessel_->bus().publish({{.source = 2, .destination = destination}, std::move(body), {.link = 9}});
  }

  void note(std::string text) {
    const std::scoped_lock lock{mutex_};
    notes_.push_back(std::move(text));
  }

  /// The notes, once there are so many, or after a generous time.
  Names notes(std::size_t count) {
    for (int waited_ms = 0; waited_ms < 30000; ++waited_ms) {
      if (const std::scoped_lock lock{mutex_}; notes_.size() >= count) break;
      is_threaded_ ? std::this_thread::sleep_for(1ms) : scheduler_.run_for(1ms);
    }
    const std::scoped_lock lock{mutex_};
    return notes_;
  }

private:
  bool is_threaded_;
  platform::ThreadedExecutor threaded_;
  world::Scheduler scheduler_{0};
  world::VirtualExecutor virtual_{scheduler_, {.drift_ppm = 300}, Random{1}};
  Names sections_;
  std::mutex mutex_;
  Names notes_;
  std::optional<Vessel> vessel_;
};

imc::TextMessage text(std::string words) { return {"", std::move(words)}; }

void note_texts(Script& task, Rig& rig, const Listening& options = {}) {
  task.subscribe<imc::TextMessage>([&rig](const imc::TextMessage& message) { rig.note(message.text); }, options);
}

TEST_CASE("messages keep each publisher's order, and are shared", "[conformance]") {
  constexpr int count = 2000;
  std::array<std::vector<const void*>, 2> addresses;
  std::atomic<int> disordered = 0;
  Rig rig{GENERATE(false, true)};
  for (const std::string name : {"a", "b"}) {
    rig.add(name, [name](Script& task) {
      task.started = [&task, name] {
        for (std::uint16_t i = 0; i < count; ++i) task.publish(imc::PlanControl{.request_id = i, .plan_id = name});
      };
    });
  }
  for (const std::size_t index : {0, 1}) {
    rig.add(std::to_string(index), [&, index](Script& task) {
      task.subscribe<imc::PlanControl>(
          [&, index, next = std::map<std::string, int>{}](const imc::PlanControl& control) mutable {
            if (next[control.plan_id]++ != control.request_id) ++disordered;
            addresses.at(index).push_back(&control);
            if (addresses.at(index).size() == 2 * count) rig.note("all");
          },
          {.capacity = 2 * count});
    });
  }
  rig.start();
  CHECK(rig.notes(2) == Names{"all", "all"});
  CHECK(disordered == 0);
  CHECK(addresses[0] == addresses[1]);
}

TEST_CASE("no handler runs inside publish", "[conformance]") {
  Rig rig{GENERATE(false, true)};
  rig.add("a", [&](Script& task) {
    note_texts(task, rig);
    task.started = [&] {
      task.publish(text("handled"));
      rig.note("published");
    };
  });
  rig.start();
  CHECK(rig.notes(2) == Names{"published", "handled"});
}

void note_thrust(Script& task, Rig& rig, const Listening& options = {}) {
  task.subscribe<imc::SetThrusterActuation>(
      [&rig](const auto& order) { rig.note(fmt::format("{}={}", order.id, order.value)); }, options);
}

TEST_CASE("new state replaces the old of the same key, and a command meets the state of its time", "[conformance]") {
  Rig rig{GENERATE(false, true)};
  const std::atomic<bool> wakes = GENERATE(true, false);
  rig.add("a", [&](Script& task) {
    note_texts(task, rig);
    note_thrust(task, rig, {.wakes_while = &wakes});
    task.started = [&] {
      task.publish(imc::SetThrusterActuation{0, 1});
      task.publish(imc::SetThrusterActuation{1, 2});
      task.publish(imc::SetThrusterActuation{0, 3});
      task.publish(text("command"));
      task.publish(imc::SetThrusterActuation{0, 4});
      task.publish(imc::SetThrusterActuation{0, 5});
    };
  });
  rig.start();
  CHECK(rig.notes(4) == Names{"1=2", "0=3", "command", "0=5"});
}

TEST_CASE("state that is kept for commands crowds out no other state", "[conformance]") {
  Rig rig{GENERATE(false, true)};
  rig.add("a", [&](Script& task) {
    task.subscribe<imc::TextMessage>([](const auto&) {});
    note_thrust(task, rig, {.capacity = 12});
    task.started = [&] {
      task.publish(imc::SetThrusterActuation{1, 7});
      for (int count = 1; count <= 50; ++count) {
        task.publish(imc::SetThrusterActuation{0, static_cast<float>(count)});
        task.publish(text("command"));
      }
    };
  });
  rig.start();
  CHECK(rig.notes(3) == Names{"1=7", "0=1", "0=50"});
}

TEST_CASE("a queue that overflows keeps the newest, and is a fault", "[conformance]") {
  Rig rig{GENERATE(false, true)};
  rig.add("a", [&](Script& task) {
    note_texts(task, rig, {.capacity = 2});
    task.subscribe<imc::EntityState>([&, told = false](const imc::EntityState& state) mutable {
      if (state.state == Health::fault && !std::exchange(told, true)) rig.note(state.description);
    });
    task.started = [&] {
      for (const char* words : {"1", "2", "3", "4", "5"}) task.publish(text(words));
    };
  });
  rig.start();
  CHECK(rig.notes(3) == Names{"4", "5", "a queue overflowed: 3 messages lost so far"});
}

TEST_CASE("others' messages come only when addressed, and their state only when asked for", "[conformance]") {
  Rig rig{GENERATE(false, true)};
  rig.add("a", [&](Script& task) {
    note_texts(task, rig);
    task.subscribe<imc::SetThrusterActuation>([&](const auto&) { rig.note("obeyed"); });
    task.subscribe<imc::SetThrusterActuation>([&](const auto&) { rig.note("overheard"); }, {.from = From::anyone});
  });
  rig.start();
  rig.receive(text("for another"), 3);
  rig.receive(text("for nobody"), imc::no_system);
  rig.receive(imc::SetThrusterActuation{}, 1);
  rig.receive(text("for us"), 1);
  rig.receive(text("for all"), imc::all_systems);
  CHECK(rig.notes(3) == Names{"overheard", "for us", "for all"});
}

TEST_CASE("timers fire in order and never early, and can be cancelled", "[conformance]") {
  Rig rig{GENERATE(false, true)};
  rig.add("a", [&](Script& task) {
    task.started = [&] {
      const Instant start = task.now();
      const auto repeating = std::make_shared<TimerId>();
      task.after(40ms, [&, start, repeating] {
        rig.note(task.now() - start >= 40ms ? "late" : "too early");
        *repeating = task.every(2ms, [&, repeating, ticks = 0]() mutable {
          rig.note("tick");
          if (++ticks < 2) return;
          task.cancel(*repeating);
          task.after(10ms, [&] { rig.note("end"); });
        });
      });
      task.cancel(task.after(1ms, [&] { rig.note("cancelled"); }));
    };
  });
  rig.start();
  CHECK(rig.notes(4) == Names{"late", "tick", "tick", "end"});
}

TEST_CASE("offloaded work runs in order, and comes back as events", "[conformance]") {
  int work_count = 0;
  Rig rig{GENERATE(false, true)};
  rig.add("a", [&](Script& task) {
    task.started = [&] {
      for (const Duration delay : {50ms, 1ms}) {
        task.offload([&] { return ++work_count; }, [&](int number) { rig.note(std::to_string(number)); }, delay);
      }
      rig.note("goes on");
    };
  });
  rig.start();
  CHECK(rig.notes(3) == Names{"goes on", "1", "2"});
}

TEST_CASE("a task that throws comes back with its entities, parameters and retained state", "[conformance]") {
  const bool throws_in_work = GENERATE(false, true);
  Rig rig{GENERATE(false, true)};
  rig.add("a", [&](Script& task) {
    const imc::EntityId part = task.add_entity("Part");
    task.subscribe<imc::HelmState>(
        [&, part](const imc::HelmState& helm) { rig.note(fmt::format("{} {} {}", helm.reason, part, *task.gain)); });
    task.subscribe<imc::TextMessage>([&](const auto&) {
      if (!throws_in_work) throw Error{"broken"};
      task.offload([] { throw Error{"broken"}; }, [&] { rig.note("never done"); });
    });
  });
  rig.add("b", [&](Script& task) {
    task.started = [&] { task.publish(imc::HelmState{.reason = "kept"}); };
    task.subscribe<imc::EntityState>([&, told = false](const imc::EntityState& state) mutable {
      if (state.state == Health::failure && !std::exchange(told, true)) rig.note(state.description);
    });
  });
  rig.start();
  REQUIRE(rig.notes(1).size() == 1);
  rig.receive(imc::SetEntityParameters{"Test.Script/a", {imc::EntityParameter{"Gain", "7"}}}, 1);
  rig.receive(text(""), 1);
  CHECK(rig.notes(3) == Names{"kept 1 0", "broken; restarting in 1 s", "kept 1 7"});
}

TEST_CASE("a stop goes phase by phase, and finishes the last messages and work", "[conformance]") {
  Rig rig{GENERATE(false, true)};
  rig.add("recorder", [&](Script& task) {
    task.context().set_stop_phase(StopPhase::last);
    task.subscribe_batched<imc::TextMessage>([&](const auto& message) { rig.note(message.text); });
    task.stopped = [&] { task.offload([&] { rig.note("closed"); }, [] {}); };
  });
  rig.add("normal", [&](Script& task) { task.stopped = [&] { task.publish(text("second")); }; });
  rig.add("helm", [&](Script& task) {
    task.context().set_stop_phase(StopPhase::first);
    task.started = [&] { rig.note("started"); };
    task.stopped = [&] { task.publish(text("first")); };
  });
  rig.start();
  rig.notes(1);
  rig.receive(text("running"), 1);
  rig.notes(2);
  CHECK(rig.stop().empty());
  CHECK(rig.notes(0) == Names{"started", "running", "first", "second", "closed"});
}

TEST_CASE("a task that hangs holds up neither the others nor the stop", "[conformance]") {
  std::atomic<bool> is_released = false;
  Rig rig{true};
  rig.add("hung", [&](Script& task) {
    task.started = [&] {
      rig.note("hangs");
      is_released.wait(false);
    };
  });
  rig.add("recorder", [&](Script& task) {
    task.context().set_stop_phase(StopPhase::last);
    task.stopped = [&] { rig.note("closed"); };
  });
  rig.start();
  rig.notes(1);
  CHECK(contains(rig.stop(300ms), "Test.Script/hung"));
  CHECK(rig.notes(2) == Names{"hangs", "closed"});
  is_released = true;
  is_released.notify_all();
}

}  // namespace
}  // namespace lutra
