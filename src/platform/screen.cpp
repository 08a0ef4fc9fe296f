#include "platform/screen.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include <sys/ioctl.h>
#include <unistd.h>

namespace lutra::platform {
namespace {

void put(const std::string& text) {
  std::fputs(text.c_str(), stdout);
  std::fflush(stdout);
}

}  // namespace

bool Screen::is_there() { return isatty(STDIN_FILENO) == 1 && isatty(STDOUT_FILENO) == 1; }

Screen::Screen() {
  tcgetattr(STDIN_FILENO, &before_);
  termios raw = before_;
  raw.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
  raw.c_cc[VMIN] = raw.c_cc[VTIME] = 0;
  tcsetattr(STDIN_FILENO, TCSANOW, &raw);
  // Switches to the terminal's alternate screen, hides the cursor and turns line wrapping off.
  put("\033[?1049h\033[?25l\033[?7l");
}

Screen::~Screen() {
  put("\033[?7h\033[?25h\033[?1049l");
  tcsetattr(STDIN_FILENO, TCSANOW, &before_);
}

std::size_t Screen::rows() const {
  constexpr std::size_t usual_rows = 24;
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 ? size.ws_row : usual_rows;
}

void Screen::draw(const Names& lines) const { put("\033[H" + join(lines, "\033[K\n") + "\033[J"); }

std::string Screen::keys() const {
  std::array<char, 64> letters{};
  const ssize_t count = read(STDIN_FILENO, letters.data(), letters.size());
  return {letters.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
}

}  // namespace lutra::platform
