#pragma once

#include <optional>

#include "imc/msg/estimated_state.hpp"
#include "imc/positions.hpp"
#include "runtime/task.hpp"

namespace lutra::kit {

/// The vessel's latest position, for a task that only needs it now and then. It does not wake the task.
class OwnPosition {
public:
  explicit OwnPosition(Task* task) : task_{*task} {
    task->subscribe<imc::EstimatedState>(
        [this](const imc::EstimatedState& state) {
          state_ = state;
          heard_at_ = task_.now();
        },
        {.unhurried = true});
  }

  /// Empty unless navigation has spoken in the last few seconds.
  std::optional<Position> fresh() const { return task_.now() - heard_at_ < 3s ? last_known() : std::nullopt; }

  std::optional<Position> last_known() const {
    return state_ ? std::optional{imc::position_of(*state_)} : std::nullopt;
  }

private:
  Task& task_;
  std::optional<imc::EstimatedState> state_;
  Instant heard_at_;
};

}  // namespace lutra::kit
