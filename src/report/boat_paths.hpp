#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "report/thinning.hpp"

namespace lutra::report {

/// Where each vessel was within `times_s`, by its name: every 10 to 40 s, on the plane about `origin`.
/// @param on_reading is called now and then, and may throw to cancel. @throws InputError
std::map<std::string, std::vector<Waypoint>> read_boat_paths(const std::vector<std::filesystem::path>& logs,
                                                             Position origin, Extent times_s,
                                                             const std::function<void()>& on_reading = {});

}  // namespace lutra::report
