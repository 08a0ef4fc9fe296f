#pragma once

#include <functional>

#include "imc/msg/entity_activation_state.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Lets operators and plans switch a task on and off by its `Active` key, and tells them how that went.
/// Declare it as a member of the task.
class Activation {
public:
  /// @param on_switch is called with the new state, at start too if that is active. The switch is complete when it
  ///        returns, unless it calls defer().
  Activation(Task* task, bool initially_active, std::function<void(bool active)> on_switch = {});

  /// True from when activation is complete until deactivation begins.
  bool is_active() const { return state_ == State::active; }

  /// For a switch that takes time. It then lasts until finish() or fail(). It fails by itself once the task's
  /// `Activation Time` or `Deactivation Time` is up.
  void defer() { is_deferred_ = true; }
  void finish();
  void fail(const std::string& why);

private:
  using State = imc::EntityActivationState::State;

  void follow_key();
  void enter(State state, const std::string& error = {});

  Task& task_;
  std::function<void(bool)> on_switch_;
  Parameter<bool> wanted_;
  Parameter<double> activation_time_s_;
  Parameter<double> deactivation_time_s_;
  State state_ = State::inactive;
  bool is_deferred_ = false;
  TimerId deadline_{};
};

}  // namespace lutra
