#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/geodesy.hpp"

namespace lutra::zones {

/// The limits on zones. With them, all zones fit one message.
/// @{
inline constexpr std::size_t max_keep_outs = 50;
inline constexpr std::size_t max_corners_each = 200;
inline constexpr std::size_t max_corners = 1000;
inline constexpr std::size_t max_name_bytes = 60;
inline constexpr double max_span_m = 200'000;
/// @}

/// A polygon on the globe. Its edges are straight in latitude and longitude, and do not cross.
struct Zone {
  std::string name;  ///< Empty for the operating area.
  std::vector<Position> corners;

  /// "the operating area" or "the keep-out zone 'NAME'".
  std::string describe() const;
  friend bool operator==(const Zone&, const Zone&) = default;
};

/// The geofence of a fleet: an operating area that boats stay in, and keep-out zones that they stay out of.
///
/// Corners are rounded to a centimetre and keep-outs are sorted by name, so zones are equal however they have
/// travelled.
class Zones {
public:
  /// These two throw InputError, which names the zone and the cause. A last corner that repeats the first is dropped.
  /// @{
  void set_area(std::vector<Position> corners);
  void add_keep_out(std::string_view name, std::vector<Position> corners);
  /// @}

  /// One of those two, by whether the zone has a name.
  void add(const Zone& zone) { zone.name.empty() ? set_area(zone.corners) : add_keep_out(zone.name, zone.corners); }

  /// The operating area first, if there is one, and then the keep-out zones.
  const std::vector<Zone>& all() const { return all_; }

  /// Null if there is none of that name. The operating area's name is empty.
  const Zone* find(std::string_view name) const;
  bool empty() const { return all_.empty(); }

  /// 16 hexadecimal digits that are the same for equal zones. Empty if there are no zones.
  std::string digest() const;

  /// Such as "an operating area and 2 keep-out zones".
  std::string summary() const;

  friend bool operator==(const Zones&, const Zones&) = default;

private:
  void insert(Zone zone);

  std::vector<Zone> all_;
};

}  // namespace lutra::zones
