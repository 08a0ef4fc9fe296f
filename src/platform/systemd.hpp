#pragma once

#include "runtime/service_port.hpp"

namespace lutra::platform {

/// Talks to systemd. Every call does nothing if systemd did not start this process.
class Systemd final : public ServiceManager {
public:
  /// Whether the unit has a watchdog that must be fed.
  static bool wants_feeding();

  static void tell_ready();
  static void tell_stopping();
  void feed() override;
};

}  // namespace lutra::platform
