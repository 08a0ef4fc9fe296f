#pragma once

#include "config/resource.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Says, in a task's constructor, which pins, ports or devices the task will open because of the value of `key`.
/// A configuration in which two keys take the same one is refused, and `lutra probe host` looks for the devices.
/// @code
/// claim(*this, resource::gpio_lines(chip_, {pin_}), pin_);
/// @endcode
void claim(Task& task, const Resources& resources, const ParameterBase& key);

/// The same, for those that no key chooses.
void claim(Task& task, const Resources& resources);

/// Takes back all that the task has claimed, for one that does not open what its base class would.
void drop_claims(Task& task);

}  // namespace lutra
