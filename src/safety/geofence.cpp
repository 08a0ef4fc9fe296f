#include "safety/geofence.hpp"

#include <fmt/format.h>

#include "imc/codec.hpp"
#include "imc/positions.hpp"
#include "safety/operational_limits.hpp"

namespace lutra::safety {
namespace {

constexpr double inset_m = 25;

}  // namespace

void Geofence::hear(const imc::OperationalLimits& limits) {
  if (find_flaw(limits) || imc::encode_payload(limits) == imc::encode_payload(limits_)) return;
  limits_ = limits;
  has_been_inside_ = false;
}

void Geofence::note_visit(Position place) {
  if ((limits_.mask & imc::OpLimitsMask::area) != 0 && outside_area_m(limits_, place) < -2) has_been_inside_ = true;
}

std::optional<Trouble> Geofence::find_way_out(const imc::EstimatedState& state, double lookahead_s, bool is_tripped) {
  if ((limits_.mask & imc::OpLimitsMask::area) == 0) return std::nullopt;
  const Position boat = imc::position_of(state);
  const double outside_m = outside_area_m(limits_, boat);
  note_visit(boat);
  if (!has_been_inside_) return std::nullopt;
  if (outside_m > 0)
    return Trouble{fmt::format("the boat is {:.0f} m outside the operating area", std::ceil(outside_m))};
  const bool is_leaving = outside_area_m(limits_, displaced(boat, NorthEast{state.vx, state.vy} * lookahead_s)) > 0;
  if (!is_leaving && !(is_tripped && distance_m(boat, place_inside(boat)) > inset_m / 3)) return std::nullopt;
  return Trouble{fmt::format("the edge of the operating area is {:.0f} m away", -outside_m), is_leaving};
}

Position Geofence::place_inside(Position place) const {
  return has_been_inside_ ? safety::place_inside(limits_, place, inset_m) : place;
}

}  // namespace lutra::safety
