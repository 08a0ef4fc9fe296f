#include "runtime/registry.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

namespace lutra {
namespace {

std::vector<TaskKind>& kinds() {
  static std::vector<TaskKind> all;
  return all;
}

}  // namespace

const std::vector<TaskKind>& task_kinds() { return kinds(); }

const TaskKind* find_task_kind(std::string_view name) {
  const auto found = std::ranges::find_if(kinds(), [&](const TaskKind& kind) { return contains(kind.names, name); });
  return found == kinds().end() ? nullptr : &*found;
}

Names task_names() {
  Names names;
  for (const TaskKind& kind : kinds()) names.insert(names.end(), kind.names.begin(), kind.names.end());
  return names;
}

TaskRegistration::TaskRegistration(std::unique_ptr<Task> (*make)(Context&), const char* names,
                                   const char* about) noexcept {
  TaskKind kind{split(names), about, make};
  for (const std::string& name : kind.names) {
    if (find_task_kind(name) == nullptr) continue;
    fmt::print(stderr, "lutra: two tasks in this build are called {}; rename one\n", name);
    std::_Exit(2);
  }
  const auto place = std::ranges::upper_bound(kinds(), kind.names, {}, &TaskKind::names);
  kinds().insert(place, std::move(kind));
}

}  // namespace lutra
