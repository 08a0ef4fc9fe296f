#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string_view>
#include <typeindex>

#include "imc/message.hpp"

namespace lutra {

/// Memory that outlasts a task's restart, but not a restart of the whole program.
class TaskMemory {
public:
  static constexpr std::string_view port_name = "task memory";

  /// The one value of that type that the entity has; it is made at the first call.
  template <class T>
  std::shared_ptr<T> of(imc::EntityId entity) {
    const std::scoped_lock lock{mutex_};
    std::shared_ptr<void>& value = values_[{entity, typeid(T)}];
    if (!value) value = std::make_shared<T>();
    return std::static_pointer_cast<T>(value);
  }

private:
  std::mutex mutex_;
  std::map<std::pair<imc::EntityId, std::type_index>, std::shared_ptr<void>> values_;
};

}  // namespace lutra
