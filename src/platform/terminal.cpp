#include "platform/terminal.hpp"

#include <string>
#include <tuple>

#include <poll.h>
#include <unistd.h>

namespace lutra::platform {

void print_without_waiting(std::string_view line) {
  pollfd output{STDERR_FILENO, POLLOUT, 0};
  if (poll(&output, 1, 0) != 1 || (output.revents & POLLOUT) == 0) return;
  const std::string text = std::string{line} + '\n';
  std::ignore = write(STDERR_FILENO, text.data(), text.size());
}

}  // namespace lutra::platform
