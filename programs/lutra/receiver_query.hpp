#pragma once

#include <mutex>
#include <string>

#include "runtime/device_port.hpp"

namespace lutra::cli {

/// Asks a Thelma receiver for its firmware and what it listens to, for `lutra probe`. It changes no setting.
class ReceiverQuery {
public:
  /// Give it all that the receiver sends, from any thread.
  void hear(std::string_view text);

  /// Takes about two seconds, in which the receiver hears no tags.
  void ask(Line& line);

  /// The end of what has been heard.
  std::string replies() const;

private:
  mutable std::mutex mutex_;
  std::string replies_;
};

}  // namespace lutra::cli
