#pragma once

#include <cstddef>
#include <string>

#include <termios.h>

#include "base/text.hpp"

namespace lutra::platform {

/// Takes the terminal over for a live view, and gives it back as it was.
class Screen {
public:
  /// Whether standard input and output are a terminal.
  static bool is_there();

  Screen();
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;
  ~Screen();

  std::size_t rows() const;

  /// Long lines are cut off.
  void draw(const Names& lines) const;

  /// What has been typed since the last call. It never waits.
  std::string keys() const;

private:
  termios before_{};
};

}  // namespace lutra::platform
