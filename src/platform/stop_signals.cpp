#include "platform/stop_signals.hpp"

#include <csignal>

namespace lutra::platform {
namespace {

sigset_t stop_set() {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGINT);
  sigaddset(&set, SIGTERM);
  return set;
}

}  // namespace

StopSignals::StopSignals() {
  const sigset_t set = stop_set();
  pthread_sigmask(SIG_BLOCK, &set, nullptr);
  for (const int ignored : {SIGHUP, SIGPIPE, SIGXFSZ}) std::signal(ignored, SIG_IGN);
}

void StopSignals::wait() const {
  while (!wait_for(1h)) {
  }
}

bool StopSignals::wait_for(Duration time) const {
  const sigset_t set = stop_set();
  const auto nanoseconds = std::max(time, Duration{}).count();
  const timespec timeout{nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
  return sigtimedwait(&set, nullptr, &timeout) > 0;
}

}  // namespace lutra::platform
