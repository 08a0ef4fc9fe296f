#pragma once

#include "base/geodesy.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/operational_limits.hpp"
#include "safety/trouble.hpp"

namespace lutra::safety {

/// The geofence: detects that the boat is about to leave the operating area, or has left it. A boat that is launched
/// outside the area is not leaving it. The area comes from a console's OperationalLimits. Detectors::judge() trips the
/// failsafe row "Leaving Area" with the result, and tasks/safety/failsafes.cpp then ends the plan and keeps station
/// inside.
class Geofence {
public:
  /// Limits that make no sense, as find_flaw() tells, are ignored.
  void hear(const imc::OperationalLimits& limits);

  /// Notes a place where the boat has been. The geofence acts only once the boat has been inside.
  void note_visit(Position place);
  void forget_entering() { has_been_inside_ = false; }

  /// @param is_tripped if so, the trouble lasts until the boat is well inside again.
  std::optional<Trouble> find_way_out(const imc::EstimatedState& state, double lookahead_s, bool is_tripped);

  /// The nearest place where the area lets the boat keep station.
  Position place_inside(Position place) const;

private:
  imc::OperationalLimits limits_;
  bool has_been_inside_ = false;
};

}  // namespace lutra::safety
