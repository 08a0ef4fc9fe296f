#pragma once

#include "base/time.hpp"

namespace lutra::platform {

/// Holds SIGINT and SIGTERM back for wait(), and ignores SIGHUP and SIGPIPE, so that a dropped terminal does not stop
/// a boat. Make it before any thread, since threads inherit that.
class StopSignals {
public:
  StopSignals();

  void wait() const;

  /// False if none came in that time.
  bool wait_for(Duration time) const;
};

}  // namespace lutra::platform
