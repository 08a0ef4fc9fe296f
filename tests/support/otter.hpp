#pragma once

#include <catch2/catch.hpp>

#include "imc/msg/heartbeat.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "mission/plan.hpp"
#include "support/paths.hpp"
#include "support/places.hpp"
#include "testing/task_bench.hpp"

namespace lutra::test {

/// A whole simulated Otter, ready for orders.
class Otter : public TaskBench {
public:
  using Outcome = imc::PlanControlState::LastOutcome;

  explicit Otter(const Keys& keys = {},
                 const std::filesystem::path& file = search_path().configuration("ntnu-otter-01"))
      : TaskBench{file, {"Simulation"}, keys} {
    advance(4s);
  }

  /// Returns the engine's answer.
  imc::PlanControl ask(imc::PlanControl request) {
    request.request_id = ++request_count_;
    clear();
    receive(request);
    advance(100ms);
    for (const imc::PlanControl& reply : all<imc::PlanControl>()) {
      if (reply.request_id == request.request_id) return reply;
    }
    throw Error{"the engine does not answer:\n{}", log_book()};
  }

  void start(const imc::PlanSpecification& plan, std::uint16_t flags = 0) {
    const imc::PlanControl reply = ask({.plan_id = plan.plan_id, .flags = flags, .arg = plan});
    INFO(reply.info);
    REQUIRE(reply.type == imc::PlanControl::Type::success);
  }
  void start(const std::vector<imc::Any>& maneuvers, std::uint16_t flags = 0) {
    start(mission::plan_of("test", maneuvers), flags);
  }

  /// Lets time pass with a console in touch, and calls `each_second` if it is given.
  void sail(Duration span, const std::function<void()>& each_second = {}) {
    for (; span > 0s; span -= 1s) {
      receive(imc::Heartbeat{});
      advance(1s);
      if (each_second) each_second();
    }
  }

  /// Sails until the plan has ended, or gives `none` at the limit.
  Outcome finish(Duration limit, const std::function<void()>& each_second = {}) {
    for (; limit > 0s && plan().last_outcome == Outcome::none; limit -= 1s) sail(1s, each_second);
    UNSCOPED_INFO(log_book());
    return plan().last_outcome;
  }

  const imc::PlanControlState& plan() const { return last<imc::PlanControlState>(); }
  NorthEast true_position_m() { return offset_between(home, boat().truth().position()); }
  double true_range_m(double north_m, double east_m) {
    return (true_position_m() - NorthEast{north_m, east_m}).length();
  }
  bool propellers_turn() { return boat().truth().rpm != std::array<double, 2>{}; }

  void change(const std::function<void(world::Conditions&)>& edit) { boat().change(edit); }

private:
  std::uint16_t request_count_ = 0;
};

}  // namespace lutra::test
