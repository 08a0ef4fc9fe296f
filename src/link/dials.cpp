#include "link/dials.hpp"

#include "base/endpoint.hpp"
#include "base/url.hpp"

namespace lutra::link {

std::vector<Dial> parse_dials(const std::string& text) {
  constexpr std::size_t max_addresses = 4;
  if (split(text).size() > max_addresses) throw InputError{"there are at most {} of them", max_addresses};
  std::vector<Dial> dials;
  for (const std::string& address : split(text)) {
    if (to_lower(address) == "mesh") {
      dials.push_back({Carrier::mesh});
      continue;
    }
    // An address without a scheme is dialled both ways.
    const bool has_scheme = address.find("://") != std::string::npos;
    const auto url = Url::parse(has_scheme ? address : "udp://" + address);
    if (!url || (url->scheme != "udp" && url->scheme != "tcp") || url->target != "/" || url->host.starts_with('[') ||
        (url->host.find_first_not_of("0123456789.") == std::string::npos && !Address::parse(url->host)))
      throw InputError{"'{}' is not like 10.0.0.1, shore.example.org:6010, tcp://10.0.0.1 or mesh", address};
    const auto port = static_cast<std::uint16_t>(url->port != 0 ? url->port : usual_port);
    if (url->scheme == "udp") dials.push_back({Carrier::udp, url->host, port});
    if (url->scheme == "tcp" || !has_scheme) dials.push_back({Carrier::tcp, url->host, port});
  }
  return dials;
}

}  // namespace lutra::link
