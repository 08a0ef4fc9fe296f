#pragma once

#include <string>

#include "runtime/executor.hpp"
#include "runtime/registry.hpp"

namespace lutra::cli {

/// One task's names, purpose and keys, as Markdown. The task is built for this, and never started.
std::string describe_task(const TaskKind& kind, Executor& executor);

/// The reference of the keys that all tasks have, of [General], and of every task but those under `User.`.
std::string describe_all_tasks(Executor& executor);

}  // namespace lutra::cli
