#pragma once

#include <string>
#include <vector>

#include "health/statistics.hpp"
#include "imc/msg/task_flow.hpp"

namespace lutra::health {

/// Whether the task has sent or received anything, apart from the messages that every task sends.
bool has_traffic(const TaskSample& task);

/// A task's row of the data-flow table, without its lists.
imc::TaskFlow flow_row(const TaskSample& task, bool is_active);

void add_lists(imc::TaskFlow& row, const TaskSample& task, const std::vector<std::uint16_t>& subscriptions,
               const Statistics::Namer& namer);

inline constexpr std::string_view flow_csv_header =
    "time,task,section,state,active,publications,subscriptions,connections\n";

/// The table's lines under that header.
std::string flow_as_csv(const std::vector<imc::TaskFlow>& rows, double time_s);

/// A drawing for Graphviz. Tasks that listen to everything get no arrows, which would hide the rest.
std::string flow_as_dot(const std::vector<imc::TaskFlow>& rows);

}  // namespace lutra::health
