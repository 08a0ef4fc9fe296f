#pragma once

#include "scenario/scenario.hpp"

namespace lutra::scenario {

/// Adds the moored nodes of a section `[Nodes PREFIX]`, and tells them and their shore of each other. Call it after the
/// other vessels have been read. @throws InputError
void add_nodes(Scenario& scenario, const Section& section, const std::string& prefix, const SearchPath& search_path);

}  // namespace lutra::scenario
