#pragma once

#include <map>
#include <string>
#include <string_view>

#include "base/text.hpp"

namespace lutra {

/// SCHEME://HOST[:PORT][/PATH], of HTTP or a WebSocket.
struct Url {
  std::string scheme;
  std::string host;
  int port = 0;
  std::string target;  ///< With its query; at least "/".

  /// @throws InputError
  static Url parse(std::string_view text);

  bool is_encrypted() const { return scheme == "https" || scheme == "wss"; }
};

/// A request's target, taken apart and decoded.
struct Target {
  Names path;
  std::map<std::string, std::string> query;

  /// @throws InputError for a broken escape.
  static Target parse(std::string_view text);
};

/// Fit to stand as one piece of a path, or as a value in a query.
std::string url_encoded(std::string_view text);

}  // namespace lutra
