#pragma once

#include "base/geodesy.hpp"
#include "imc/msg/plan_specification.hpp"

/// @file Berths for boats that are bound for one place, and cannot talk. Each lies on a circle of its own round the
/// place, so no two can meet there whichever way they come. Number 0 is the place itself.

namespace lutra::safety {

/// From one boat's circle round home to the next.
inline constexpr double berth_spacing_m = 30;

/// The place on a circle where a boat from `from` stops. It lies beside the approach, so that others can pass.
/// @param side 1 for starboard, -1 for port, and 0 for none.
Position berth_at(Position place, Position from, double range_m, int side = 1);

/// The plan with its last place moved to that berth. One that ends nowhere is left as it is.
/// @param attempt counts refusals of the plan; each tries another side. @throws InputError if the plan is not sound.
imc::PlanSpecification with_berth(const imc::PlanSpecification& plan, Position boat, int berth, int attempt);

}  // namespace lutra::safety
