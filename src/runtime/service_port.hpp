#pragma once

#include <string_view>

namespace lutra {

/// The service manager that started this process, and starts it again if it hangs.
class ServiceManager {
public:
  static constexpr std::string_view port_name = "service manager";

  virtual ~ServiceManager() = default;

  /// Puts off the restart.
  virtual void feed() = 0;
};

}  // namespace lutra
