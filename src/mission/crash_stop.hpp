#pragma once

#include <memory>

#include "imc/msg/crash_stop.hpp"
#include "mission/maneuver.hpp"
#include "mission/route.hpp"

namespace lutra::mission {

/// Leads to the place that the bow is kept towards, so that a review covers the water that the boat may run on into.
/// @throws InputError if the maneuver's values make no sense.
Route crash_stop_route(const imc::CrashStop& stop);

/// Starts a crash stop. @throws InputError
std::unique_ptr<Maneuver> make_crash_stop(const imc::CrashStop& stop);

}  // namespace lutra::mission
