#pragma once

#include "base/geodesy.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/operational_limits.hpp"
#include "safety/trouble.hpp"

namespace lutra::safety {

/// The geofence: tells when the boat is about to leave the operating area. One that is launched outside is not
/// leaving it.
class Geofence {
public:
  /// Limits with a flaw are passed over.
  void hear(const imc::OperationalLimits& limits);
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
