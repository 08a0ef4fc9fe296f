#include "zones/zones.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/text_file.hpp"
#include "chart/plane.hpp"
#include "storage/digest.hpp"

namespace lutra::zones {
namespace {

constexpr double steps_per_degree = 1e7;

long long steps_of(double angle_rad) { return std::llround(degrees(angle_rad) * steps_per_degree); }

Position rounded(Position corner) {
  return Position::from_degrees(static_cast<double>(steps_of(corner.lat_rad)) / steps_per_degree,
                                static_cast<double>(steps_of(wrap_angle(corner.lon_rad))) / steps_per_degree);
}

void check_outline(const Zone& zone) {
  constexpr double touching_m = 0.01;
  constexpr double least_area_m2 = 1;
  const chart::Plane plane{zone.corners.front()};
  chart::Points ring;
  for (const Position corner : zone.corners) ring.push_back(plane.to_point(corner));
  const std::size_t count = ring.size();
  double twice_area_m2 = 0;
  for (std::size_t i = 0; i < count; ++i) {
    twice_area_m2 += cross(ring[i], ring[(i + 1) % count]);
    for (std::size_t k = i + 2; k < (i == 0 ? count - 1 : count); ++k) {
      if (chart::distance_between_m(ring[i], ring[i + 1], ring[k], ring[(k + 1) % count]) < touching_m)
        throw InputError{"{} crosses itself, after its corners {} and {}", zone.describe(), i + 1, k + 1};
    }
  }
  if (std::abs(twice_area_m2) < 2 * least_area_m2) throw InputError{"{} encloses nothing", zone.describe()};
}

}  // namespace

std::string Zone::describe() const {
  return name.empty() ? "the operating area" : fmt::format("the keep-out zone '{}'", name);
}

void Zones::set_area(std::vector<Position> corners) { insert({{}, std::move(corners)}); }

void Zones::add_keep_out(std::string_view name, std::vector<Position> corners) {
  if (name.size() > max_name_bytes) throw InputError{"a zone's name has at most {} bytes", max_name_bytes};
  // The name must read back the same from the heading of a section.
  const std::string plain{trim(decode_text(one_line(name)))};
  if (plain.empty()) throw InputError{"a keep-out zone needs a name"};
  if (plain.find_first_of("#;|[],") != std::string::npos)
    throw InputError{"the name '{}' has one of # ; | [ ] or a comma", plain};
  insert({plain, std::move(corners)});
}

void Zones::insert(Zone zone) {
  std::vector<Position>& corners = zone.corners;
  if (find(zone.name) != nullptr) throw InputError{"{} is given twice", zone.describe()};
  if (!std::ranges::all_of(corners, &Position::is_valid))
    throw InputError{"{} has a corner that is no place on the globe", zone.describe()};
  std::ranges::transform(corners, corners.begin(), rounded);
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  if (corners.size() < 3 || corners.size() > max_corners_each)
    throw InputError{"{} needs 3 to {} corners, and has {}", zone.describe(), max_corners_each, corners.size()};

  std::size_t total = corners.size();
  for (const Zone& other : all_) total += other.corners.size();
  if (total > max_corners) throw InputError{"with {}, the zones have over {} corners", zone.describe(), max_corners};
  if (!zone.name.empty() && all_.size() - (find({}) != nullptr ? 1 : 0) == max_keep_outs)
    throw InputError{"there may be at most {} keep-out zones", max_keep_outs};
  const auto check_span = [&](Position start) {
    for (const Position corner : corners) {
      if (distance_m(start, corner) > max_span_m)
        throw InputError{"the corner {} of {} is over {} km from the corner {}", format_position(corner),
                         zone.describe(), max_span_m / 1000, format_position(start)};
    }
  };
  check_span(corners.front());
  check_outline(zone);
  for (const Zone& other : all_) {
    // By first corners alone, so that the order in which zones are added cannot matter.
    if (distance_m(other.corners.front(), corners.front()) > max_span_m)
      throw InputError{"{} is over {} km from {}", zone.describe(), max_span_m / 1000, other.describe()};
  }
  const auto place = std::ranges::upper_bound(all_, zone.name, {}, &Zone::name);
  all_.insert(place, std::move(zone));
}

const Zone* Zones::find(std::string_view name) const {
  const auto found = std::ranges::find(all_, name, &Zone::name);
  return found != all_.end() ? &*found : nullptr;
}

std::string Zones::digest() const {
  constexpr std::size_t digits = 16;
  std::string text;
  for (const Zone& zone : all_) {
    text += zone.name + '\n';
    for (const Position corner : zone.corners)
      text += fmt::format("{},{}\n", steps_of(corner.lat_rad), steps_of(corner.lon_rad));
  }
  return empty() ? "" : to_hex(storage::sha256(as_bytes(text))).substr(0, digits);
}

std::string Zones::summary() const {
  const bool has_area = find({}) != nullptr;
  const std::size_t count = all_.size() - (has_area ? 1 : 0);
  if (count == 0) return has_area ? "an operating area" : "no zones";
  return fmt::format("{}{} keep-out zone{}", has_area ? "an operating area and " : "", count, count > 1 ? "s" : "");
}

}  // namespace lutra::zones
