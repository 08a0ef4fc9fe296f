#include "platform/systemd.hpp"

#include <systemd/sd-daemon.h>

namespace lutra::platform {

bool Systemd::wants_feeding() { return sd_watchdog_enabled(0, nullptr) > 0; }
void Systemd::tell_ready() { sd_notify(0, "READY=1"); }
void Systemd::tell_stopping() { sd_notify(0, "STOPPING=1"); }
void Systemd::feed() { sd_notify(0, "WATCHDOG=1"); }

}  // namespace lutra::platform
