#include "base/url.hpp"

#include <boost/url/encode.hpp>
#include <boost/url/parse.hpp>
#include <boost/url/rfc/unreserved_chars.hpp>

#include "base/error.hpp"

namespace lutra {

std::optional<Url> Url::parse(std::string_view text) {
  const auto url = boost::urls::parse_uri(text);
  if (!url || url->has_userinfo() || url->encoded_host().empty()) return std::nullopt;
  // In Boost 1.81, port_number() wraps round for some ports that are too high.
  if (url->has_port() && (url->port_number() == 0 || to_number(url->port()) != url->port_number())) return std::nullopt;
  const std::string target{url->encoded_target()};
  return Url{to_lower(url->scheme()), std::string{url->encoded_host()}, url->port_number(),
             target.starts_with('/') ? target : '/' + target};
}

Url Url::parse_web(std::string_view text) {
  // The text is not quoted here, so that a password stays out of the log.
  if (text.find('@') != std::string_view::npos) throw InputError{"an address may hold no password; use a file"};
  auto url = parse(text);
  if (!url || !contains(Names{"http", "https", "ws", "wss"}, url->scheme))
    throw InputError{"'{}' is not like http://HOST:PORT or ws://HOST:PORT, with a port from 1 to 65535",
                     one_line(text)};
  if (url->port == 0) url->port = url->is_encrypted() ? 443 : 80;
  return *url;
}

Target Target::parse(std::string_view text) {
  // Browsers send these as they are, though the standard does not allow it.
  std::string strict;
  for (const char letter : text)
    strict += std::string_view{"[]{}|^`\\"}.find(letter) == text.npos ? std::string{letter} : url_encoded({&letter, 1});
  const auto url = boost::urls::parse_origin_form(strict);
  if (!url) throw InputError{"the address is no path, or has a letter that must be written as % and two hex digits"};
  Target target;
  for (std::string segment : url->segments()) {
    if (!segment.empty()) target.path.push_back(std::move(segment));
  }
  boost::urls::encoding_opts as_form;
  as_form.space_as_plus = true;
  for (const auto& pair : url->encoded_params()) target.query[pair.key.decode(as_form)] = pair.value.decode(as_form);
  return target;
}

std::string url_encoded(std::string_view text) { return boost::urls::encode(text, boost::urls::unreserved_chars); }

}  // namespace lutra
