#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/geodesy.hpp"
#include "base/text.hpp"
#include "mission/plan.hpp"

namespace lutra::routing {

/// A line, or a plan, as a user gives it.
struct GivenRoute {
  std::string name;
  std::vector<Position> waypoints;
  std::optional<mission::Plan> plan;
};

/// Each word is a file, or a place; places in a row make one route. @param plan_id picks from a Plan.db, if not empty.
/// @throws InputError
std::vector<GivenRoute> read_routes(const Names& words, const std::string& plan_id);

}  // namespace lutra::routing
