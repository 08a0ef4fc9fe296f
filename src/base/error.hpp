#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include <fmt/format.h>

namespace lutra {

/// Where in a user's input something stands.
struct Place {
  std::string file;
  int line = 0;  ///< From 1; 0 means the file as a whole.

  /// "file:line: what", as editors and compilers write it.
  std::string describe(std::string_view what) const {
    if (file.empty()) return std::string{what};
    return line > 0 ? fmt::format("{}:{}: {}", file, line, what) : fmt::format("{}: {}", file, what);
  }
};

/// Something failed while running: a port, a disk, a database.
class Error : public std::runtime_error {
public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error{fmt::vformat(format, fmt::make_format_args(args...))} {}
};

/// A user's file, flag or message is wrong. The text names the cause, and the place where there is one.
class InputError : public Error {
public:
  using Error::Error;

  template <class... Args>
  InputError(const Place& place, fmt::format_string<Args...> format, Args&&... args)
      : Error{"{}", place.describe(fmt::vformat(format, fmt::make_format_args(args...)))} {}
};

/// Runs `read`, and adds `place` and `subject` to any InputError that it throws.
template <class Read>
auto at_place(const Place& place, std::string_view subject, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError{place, "{}: {}", subject, error.what()};
  }
}

}  // namespace lutra
