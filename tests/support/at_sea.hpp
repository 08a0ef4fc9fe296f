#pragma once

#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/teleoperation.hpp"
#include "support/otter.hpp"

namespace lutra::test {

enum class Mode { idle, plan, by_hand };

/// An armed Otter, 80 m north of its home, in a current to the east.
class AtSea : public Otter {
public:
  explicit AtSea(Mode mode, const Keys& keys = {}) : Otter{keys}, mode{mode} {
    start({go(80, 0, 2)});
    REQUIRE(finish(90s) == Outcome::success);
    change([](world::Conditions& sea) { sea.current_mps = {0, 0.2}; });
    if (mode == Mode::plan) start({go(2000, 0)});
    if (mode == Mode::by_hand) start({imc::Teleoperation{}});
    run(11s);
  }

  void run(Duration span) {
    for (; span > 0s; span -= 500ms) {
      if (is_linked) receive(imc::Heartbeat{});
      if (is_linked && mode == Mode::by_hand) receive(imc::RemoteActions{"Port Motor=60;Starboard Motor=60"});
      advance(500ms);
    }
    UNSCOPED_INFO(log_book());
  }

  /// Until the operator lets go, a failsafe that holds or returns leaves the boat to the hand.
  void let_go() {
    if (mode != Mode::by_hand) return;
    CHECK(helm() == imc::HelmRank::operator_);
    CHECK(doing() == "the operator steers");
    CHECK(last<imc::SetThrusterActuation>().value > 0.4);
    receive(imc::RemoteActions{"Exit=1"});
    mode = Mode::idle;
    run(3s);
  }

  const std::string& acting() const { return last<imc::FailsafeState>().acting; }
  const std::string& doing() const { return last<imc::FailsafeState>().doing; }
  imc::HelmRank helm() const { return last<imc::HelmState>().rank; }

  void check_keeps_station() {
    run(20s);
    const NorthEast place_m = true_position_m();
    run(150s);
    CHECK(doing() == "keeping station");
    CHECK((true_position_m() - place_m).length() < 22);
  }

  bool sails_its_plan() { return plan().plan_id == "test" && helm() == imc::HelmRank::plan && propellers_turn(); }

  void check_drifts() {
    run(3s);
    CHECK(helm() == imc::HelmRank::failsafe_return);
    CHECK(doing() == "drifting");
    CHECK_FALSE(propellers_turn());
  }

  Mode mode;
  bool is_linked = true;
};

inline Mode any_mode() {
  const Mode mode = GENERATE(Mode::idle, Mode::plan, Mode::by_hand);
  UNSCOPED_INFO("mode " << static_cast<int>(mode));
  return mode;
}

}  // namespace lutra::test
