#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <vector>

#include "base/text.hpp"

namespace lutra {

class Context;
class Task;

/// A class of task that a configuration can name.
struct TaskKind {
  Names names;  ///< The usual one first.
  std::string about;
  std::unique_ptr<Task> (*make)(Context&) = nullptr;
};

/// Every task linked into this executable, sorted by name.
const std::vector<TaskKind>& task_kinds();

/// Null if no task has that name.
const TaskKind* find_task_kind(std::string_view name);

/// Every name of every task.
Names task_names();

/// Adds a kind while the program loads. Use LUTRA_TASK.
struct TaskRegistration {
  TaskRegistration(std::unique_ptr<Task> (*make)(Context&), const char* names, const char* about = "") noexcept;
};

}  // namespace lutra

/// Makes a class known to configurations: `LUTRA_TASK(Class, "Name")`, or `LUTRA_TASK(Class, "Name, Older.Name",
/// "What it does, for the reference.")`.
#define LUTRA_TASK(Class, ...)                                                                                    \
  const ::lutra::TaskRegistration registration_of_##Class {                                                       \
    [](::lutra::Context& context) -> std::unique_ptr<::lutra::Task> { return std::make_unique<Class>(context); }, \
        __VA_ARGS__                                                                                               \
  }
