#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "base/text.hpp"

namespace lutra {

/// SCHEME://HOST[:PORT][/PATH].
struct Url {
  std::string scheme;  ///< In lower case.
  std::string host;
  std::uint16_t port = 0;  ///< 0 if none is given.
  std::string target;      ///< With its query; at least "/".

  /// Takes any scheme. Empty if the text is no such URL, or has a user name or password.
  static std::optional<Url> parse(std::string_view text);

  /// Takes only HTTP and WebSockets, and fills in the scheme's usual port. @throws InputError
  static Url parse_web(std::string_view text);

  bool is_encrypted() const { return scheme == "https" || scheme == "wss"; }
};

/// A request's target, taken apart and decoded.
struct Target {
  Names path;
  std::map<std::string, std::string> query;

  /// @throws InputError if it is not a valid path and query.
  static Target parse(std::string_view text);
};

/// Percent-encodes text for use as one segment of a path, or as a value in a query.
std::string url_encoded(std::string_view text);

}  // namespace lutra
