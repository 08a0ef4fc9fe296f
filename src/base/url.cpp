#include "base/url.hpp"

#include <cctype>
#include <cmath>

#include "base/bytes.hpp"
#include "base/error.hpp"

namespace lutra {
namespace {

std::string decoded(std::string_view text, bool has_plus_for_space) {
  std::string out;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '%') {
      out += text[at] == '+' && has_plus_for_space ? ' ' : text[at];
      continue;
    }
    if (at + 2 >= text.size()) throw InputError{"a % is not followed by two hex digits"};
    out += as_text(from_hex(text.substr(at + 1, 2)));
    at += 2;
  }
  return out;
}

}  // namespace

Url Url::parse(std::string_view text) {
  const std::size_t mark = text.find("://");
  Url url{to_lower(text.substr(0, mark))};
  if (text.find('@') != std::string_view::npos) throw InputError{"an address may hold no password; use a file"};
  if (mark == std::string_view::npos || !contains(Names{"http", "https", "ws", "wss"}, url.scheme) ||
      one_line(text).find(' ') != std::string::npos)
    throw InputError{"'{}' is not like http://HOST:PORT or ws://HOST:PORT", one_line(text)};
  const std::string_view rest = text.substr(mark + 3);
  const std::string_view authority = rest.substr(0, rest.find('/'));
  const std::size_t colon = authority.find(':');
  const double usual_port = url.is_encrypted() ? 443 : 80;
  const double port = colon == std::string_view::npos ? usual_port : to_number(authority.substr(colon + 1)).value_or(0);
  url.host = authority.substr(0, colon);
  if (url.host.empty() || port < 1 || port > 65535 || port != std::floor(port))
    throw InputError{"'{}' needs a host, and a port from 1 to 65535", text};
  url.port = static_cast<int>(port);
  url.target = authority.size() < rest.size() ? rest.substr(authority.size()) : "/";
  return url;
}

Target Target::parse(std::string_view text) {
  const std::size_t mark = text.find('?');
  Target target;
  for (const std::string& piece : split(text.substr(0, mark), "/")) target.path.push_back(decoded(piece, false));
  if (mark == std::string_view::npos) return target;
  for (const std::string& pair : split(text.substr(mark + 1), "&")) {
    const std::size_t equals = pair.find('=');
    target.query[decoded(pair.substr(0, equals), true)] =
        equals == std::string::npos ? "" : decoded(pair.substr(equals + 1), true);
  }
  return target;
}

std::string url_encoded(std::string_view text) {
  std::string out;
  for (const std::uint8_t byte : as_bytes(text)) {
    const bool is_plain = byte < 0x80 && (std::isalnum(byte) != 0 || byte == '-' || byte == '_' || byte == '.');
    out += is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return out;
}

}  // namespace lutra
