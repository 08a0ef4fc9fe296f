#include "runtime/claim.hpp"

#include "runtime/task_host.hpp"

namespace lutra {
namespace {

// Few tasks claim anything, so it is no part of Context, which every task includes.
TaskHost& host_of(Task& task) { return dynamic_cast<TaskHost&>(task.context()); }

}  // namespace

void claim(Task& task, const Resources& resources, const ParameterBase& key) {
  host_of(task).claim(resources, key.info.name);
}

void claim(Task& task, const Resources& resources) { host_of(task).claim(resources, {}); }

void drop_claims(Task& task) { host_of(task).drop_claims(); }

}  // namespace lutra
