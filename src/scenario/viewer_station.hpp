#pragma once

#include "scenario/scenario.hpp"

namespace lutra::scenario {

/// Adds a shore station with a link to each vessel, unless one of them is the station or serves the page.
/// It relays nothing, its page counts as no console, and events for `all` pass it by: so the scenario plays out as it
/// does unwatched, until someone gives an order.
/// @param overrides those that the run gives every vessel. @throws InputError
void add_onlooker(Scenario& scenario, const Names& overrides, const SearchPath& search_path);

}  // namespace lutra::scenario
