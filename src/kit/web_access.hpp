#pragma once

#include "runtime/task.hpp"
#include "runtime/web_port.hpp"

namespace lutra::kit {

/// Null in virtual time, unless the run is shown live. The task should then do nothing, and say so.
inline Web* web_of(const Task& task) {
  try {
    return &task.port<Web>();
  } catch (const Error&) {
    return nullptr;
  }
}

}  // namespace lutra::kit
