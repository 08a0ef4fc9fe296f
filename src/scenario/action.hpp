#pragma once

#include <functional>
#include <map>
#include <string>

#include "base/geodesy.hpp"
#include "base/text.hpp"
#include "imc/msg/plan_specification.hpp"
#include "world/weather.hpp"

namespace lutra::scenario {

class SimulatedVessel;

/// What an event does to one vessel.
using Action = std::function<void(SimulatedVessel&)>;

using Plans = std::map<std::string, imc::PlanSpecification>;

/// Reads an action such as "start survey" or "gnss off". @throws InputError
Action parse_action(std::string_view text, const Plans& plans, Position origin);

/// Reads a message as imc::parse_message() does, where `north=` and `east=` in metres from `origin` may stand for
/// `lat=` and `lon=`. @throws InputError
imc::Any parse_placed_message(std::string_view text, Position origin);

/// The same, from words that imc::split_words() has split.
imc::Any parse_placed_words(Names words, Position origin);

/// Reads "NORTH, EAST". @throws InputError
NorthEast parse_north_east(std::string_view text);

/// The same for the velocity of a current or wind.
NorthEast parse_water_or_air(std::string_view text);

/// Reads "NORTH, EAST[, PERIOD]". @throws InputError
world::Tide parse_tide(std::string_view text);

/// Reads "HEIGHT, DEGREES". @throws InputError
world::Waves parse_waves(std::string_view text);

}  // namespace lutra::scenario
