#pragma once

#include <optional>

#include "imc/msg/estimated_state.hpp"
#include "imc/positions.hpp"
#include "runtime/latest.hpp"

namespace lutra::kit {

/// The vessel's latest position, for a task that only needs it now and then. It does not wake the task.
class OwnPosition {
public:
  explicit OwnPosition(Task* task) : state_{task, 3s} {}

  /// Empty unless navigation has sent an estimate in the last few seconds.
  std::optional<Position> fresh() const { return state_ ? last_known() : std::nullopt; }

  std::optional<Position> last_known() const {
    return state_.last() != nullptr ? std::optional{imc::position_of(*state_.last())} : std::nullopt;
  }

private:
  Latest<imc::EstimatedState> state_;
};

}  // namespace lutra::kit
