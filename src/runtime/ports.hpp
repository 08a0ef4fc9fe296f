#pragma once

#include <map>
#include <memory>
#include <string_view>

#include "base/error.hpp"

namespace lutra {

/// A vessel's ports to the outside world, looked up by interface. Each interface has a `port_name` constant.
class Ports {
public:
  template <class Port>
  void provide(std::shared_ptr<Port> port) {
    ports_[Port::port_name] = std::move(port);
  }

  /// Null if this vessel has none.
  template <class Port>
  Port* find() const {
    const auto found = ports_.find(Port::port_name);
    return found != ports_.end() ? static_cast<Port*>(found->second.get()) : nullptr;
  }

  /// @throws Error if this vessel has none.
  template <class Port>
  Port& get() const {
    if (Port* port = find<Port>()) return *port;
    throw Error{"this vessel has no {}", Port::port_name};
  }

private:
  std::map<std::string_view, std::shared_ptr<void>> ports_;
};

}  // namespace lutra
