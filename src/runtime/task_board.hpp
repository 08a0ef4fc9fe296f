#pragma once

#include <memory>
#include <vector>

#include "runtime/monitoring_ports.hpp"
#include "runtime/task_host.hpp"

namespace lutra {

/// The TaskBoard of those hosts, which must outlive it, as must the parts.
std::shared_ptr<TaskBoard> make_task_board(VesselParts& parts, const std::vector<std::unique_ptr<TaskHost>>& hosts);

}  // namespace lutra
