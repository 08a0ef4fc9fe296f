#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "control/autopilot.hpp"
#include "imc/msg/estimated_state.hpp"

namespace lutra::control {

/// Steers to hold a velocity over ground. It is for guards, which must not depend on the autopilot's task or its keys.
class CourseKeeper {
public:
  /// With no velocity the thrusters are off.
  /// @param drift_mps how the boat moves with them off.
  Thrust step(std::optional<NorthEast> velocity_mps, NorthEast drift_mps, const imc::EstimatedState& state,
              Instant now);

private:
  RpmAutopilot autopilot_;
  std::optional<Instant> stepped_at_;
};

}  // namespace lutra::control
