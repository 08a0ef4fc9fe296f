#include "zones/zone_message.hpp"

#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/polygon_vertex.hpp"

namespace lutra::zones {
namespace {

std::vector<Position> positions_of(std::span<const imc::Any> vertices) {
  std::vector<Position> corners;
  for (const imc::Any& item : vertices) {
    const auto* vertex = item.as<imc::PolygonVertex>();
    if (vertex == nullptr) throw InputError{"a zone's corner is no PolygonVertex"};
    corners.push_back({vertex->lat, vertex->lon});
  }
  return corners;
}

}  // namespace

imc::Zones to_message(const Zones& zones, std::uint32_t sent_at_s, const std::string& author) {
  imc::Zones message{.sent_at = sent_at_s, .author = author};
  for (const Zone& zone : zones.all()) {
    for (const Position corner : zone.corners)
      (zone.name.empty() ? message.area : message.corners)
          .emplace_back(imc::PolygonVertex{corner.lat_rad, corner.lon_rad});
    if (zone.name.empty()) continue;
    message.names += (message.names.empty() ? "" : ",") + zone.name;
    message.counts.push_back(static_cast<std::uint8_t>(zone.corners.size()));
  }
  return message;
}

Zones from_message(const imc::Zones& message) {
  const Names names = split(message.names);
  if (names.size() != message.counts.size() ||
      std::accumulate(message.counts.begin(), message.counts.end(), std::size_t{0}) != message.corners.size())
    throw InputError{"the zones' names, counts and corners do not match"};
  Zones zones;
  if (!message.area.empty()) zones.set_area(positions_of(message.area));
  std::span<const imc::Any> rest = message.corners;
  for (std::size_t i = 0; i < names.size(); ++i) {
    zones.add_keep_out(names[i], positions_of(rest.first(message.counts[i])));
    rest = rest.subspan(message.counts[i]);
  }
  return zones;
}

}  // namespace lutra::zones
