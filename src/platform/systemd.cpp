#include "platform/systemd.hpp"

#include <cstddef>
#include <cstdlib>
#include <string>

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

namespace lutra::platform {
namespace {

std::string from_environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

// libsystemd would do this one datagram, but takes a megabyte of memory with the libraries that it needs.
void tell(std::string_view state) {
  const std::string path = from_environment("NOTIFY_SOCKET");
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.empty() || path.size() >= sizeof address.sun_path) return;
  path.copy(address.sun_path, path.size());
  if (path.front() == '@') address.sun_path[0] = 0;
  const int descriptor = ::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return;
  ::sendto(descriptor, state.data(), state.size(), MSG_DONTWAIT | MSG_NOSIGNAL, reinterpret_cast<sockaddr*>(&address),
           offsetof(sockaddr_un, sun_path) + path.size());
  ::close(descriptor);
}

}  // namespace

bool Systemd::wants_feeding() {
  const std::string watched = from_environment("WATCHDOG_PID");
  return !from_environment("WATCHDOG_USEC").empty() && (watched.empty() || watched == std::to_string(::getpid()));
}

void Systemd::tell_ready() { tell("READY=1"); }
void Systemd::tell_stopping() { tell("STOPPING=1"); }
void Systemd::feed() { tell("WATCHDOG=1"); }

}  // namespace lutra::platform
