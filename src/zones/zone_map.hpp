#pragma once

#include "chart/outline.hpp"
#include "zones/zones.hpp"

namespace lutra::zones {

/// Zones on a plane, indexed for quick queries. Any number of threads may query it at once.
class ZoneMap {
public:
  ZoneMap(Zones zones, const chart::Plane& plane);

  const Zones& zones() const { return zones_; }
  const chart::Plane& plane() const { return plane_; }

  /// Where boats may be: in the operating area, and in no keep-out zone. The shape is made anew for each call.
  /// @{
  chart::Shape permitted_shape() const;
  const chart::Outline& permitted() const { return permitted_; }
  /// @}

  /// The zones that forbid a point of the line, or a point within the margin of it.
  std::vector<const Zone*> barring(const chart::Points& line, double margin_m) const;

  /// The same map without the zones that forbid a place within the margin of that point.
  ZoneMap without_those_at(chart::Point point, double margin_m) const;

  /// The point itself if it has that much room. Otherwise a point near it that has, or has as much as can be found.
  chart::Point with_room(chart::Point point, double room_m) const;

private:
  Zones zones_;
  chart::Plane plane_;
  chart::Outline permitted_;
  std::vector<chart::Outline> permitted_by_each_;
};

/// Where a boat is when that zone forbids it: "in the keep-out zone 'NAME'" or "outside the operating area".
std::string describe_breach(const Zone& zone);

}  // namespace lutra::zones
