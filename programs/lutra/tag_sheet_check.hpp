#pragma once

#include <vector>

#include "config/config.hpp"

namespace lutra::cli {

/// A note on what `[General] Tag Sheet` holds, and a warning for each hydrophone that cannot hear all of its tags.
/// Call it only for a configuration without errors. @throws InputError if the sheet cannot be read.
std::vector<Finding> check_tag_sheet(const Config& config);

}  // namespace lutra::cli
