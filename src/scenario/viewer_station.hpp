#pragma once

#include "scenario/scenario.hpp"

namespace lutra::scenario {

/// Adds a shore station that shows the run in a browser, unless a vessel already is that station or serves the page.
///
/// The station relays nothing, its page does not count as a console, and events for `all` skip it. So the scenario runs
/// as it would unwatched, until someone gives an order.
/// @param overrides those that the run gives every vessel. @throws InputError
void add_viewer_station(Scenario& scenario, const Names& overrides, const SearchPath& search_path);

}  // namespace lutra::scenario
