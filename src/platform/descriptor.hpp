#pragma once

#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

#include "base/error.hpp"

namespace lutra::platform {

/// Throws an Error that ends with what errno says, in words that an operator understands.
[[noreturn]] inline void throw_errno(std::string_view what) {
  const int error = errno;
  if (error == ENOENT || error == ENODEV || error == ENXIO) throw Error{"{}: it is not there", what};
  if (error == EACCES || error == EPERM) throw Error{"{}: this user is not allowed to", what};
  if (error == EBUSY || error == EWOULDBLOCK) throw Error{"{}: another program has it", what};
  throw Error{"{}: {}", what, std::generic_category().message(error)};
}

/// Owns a file descriptor.
class Descriptor {
public:
  /// @throws Error, starting with `what`, if `number` is negative.
  Descriptor(int number, std::string_view what) : number_{number} {
    if (number < 0) throw_errno(what);
  }
  Descriptor(Descriptor&& other) noexcept : number_{other.release()} {}
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  static Descriptor open(const std::string& path, int flags) {
    const std::string what = "cannot open " + path;
    return {::open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY), what};
  }

  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

private:
  int number_;
};

}  // namespace lutra::platform
