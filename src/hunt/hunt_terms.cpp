#include "hunt/hunt_terms.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "hunt/census_tags.hpp"
#include "imc/crc.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "imc/positions.hpp"

namespace lutra::hunt {
namespace {

constexpr std::size_t most_tags = 32;
constexpr std::size_t most_corners = 200;
constexpr double widest_area_m = 20'000;
constexpr double least_area_m2 = 400;

std::vector<study::Tag> tags_of(const std::string& text) {
  std::vector<study::Tag> tags;
  for (const std::string& word : split(text, ", ;")) tags.push_back(study::parse_thelma_tag(word));
  if (tags.empty() || tags.size() > most_tags) throw InputError{"a hunt needs from 1 to {} tags", most_tags};
  return tags;
}

std::vector<study::Tag> resolved(std::vector<study::Tag> tags, const study::TagSheet* sheet) {
  if (sheet == nullptr) return tags;
  for (study::Tag& tag : tags) tag = study::parse_thelma_tag(sheet->resolve(tag).name());
  return tags;
}

// The longest interval of the tags that are sought.
double usual_interval_s(const imc::Any& maneuver, const imc::Hunt& order, const Defaults& defaults) {
  constexpr double longest_s = 600;
  if (defaults.sheet == nullptr) return defaults.interval_s;
  std::vector<double> intervals_s;
  for (const study::Tag& tag :
       is_census(maneuver) ? CensusTags{order.tags}.expected(*defaults.sheet) : tags_of(order.tags)) {
    const study::TagRow* row = defaults.sheet->find(tag);
    const bool is_listed = row != nullptr && row->longest_interval_s > 0;
    intervals_s.push_back(is_listed ? row->longest_interval_s : defaults.interval_s);
  }
  if (intervals_s.empty()) return defaults.interval_s;
  std::ranges::sort(intervals_s);
  // A sheet often lists a few sync tags, which ping every ten minutes. A census must not wait for them at every stop.
  const double odd_s = std::max(3 * intervals_s[intervals_s.size() / 2], defaults.interval_s);
  if (is_census(maneuver)) std::erase_if(intervals_s, [&](double each_s) { return each_s > odd_s; });
  double interval_s = intervals_s.back();
  // A census of any tag also seeks those that the sheet lacks.
  if (is_census(maneuver) && CensusTags{order.tags}.is_any()) interval_s = std::max(interval_s, defaults.interval_s);
  return std::clamp(interval_s, 1.0, longest_s);
}

std::vector<Position> corners_of(const imc::Hunt& order) {
  if (order.area.size() < 3 || order.area.size() > most_corners)
    throw InputError{"the area has {} corners, and needs from 3 to {}", order.area.size(), most_corners};
  std::vector<Position> corners;
  for (const imc::Any& item : order.area) {
    const auto* corner = item.as<imc::PolygonVertex>();
    if (corner == nullptr || !imc::position_of(*corner).is_valid())
      throw InputError{"corner {} of the area is no latitude and longitude in radians", corners.size() + 1};
    corners.push_back(imc::position_of(*corner));
  }
  return corners;
}

chart::Shape area_of(const imc::Hunt& order, const routing::RoutePlanner& planner) {
  const std::vector<Position> corners = corners_of(order);
  // So far off, the chart's plane distorts an area, and any other refusal would give the wrong cause.
  if (planner.plane().to_point(corners.front()).length() > 2 * chart::Plane::reach_m)
    throw InputError{"the area is far off the chart, at latitude {:.2f} and longitude {:.2f}",
                     degrees(corners.front().lat_rad), degrees(corners.front().lon_rad)};
  chart::Points ring;
  chart::Box box;
  for (const Position corner : corners) box.include(ring.emplace_back(planner.plane().to_point(corner)));
  if (std::max(box.span().north, box.span().east) > widest_area_m)
    throw InputError{"the area is over {} km across", widest_area_m / 1000};
  chart::Shape area = chart::Shape::polygon(std::move(ring)).mended().areas();
  if (area.area_m2() < least_area_m2) throw InputError{"the area is under {} m²", least_area_m2};
  return area;
}

}  // namespace

double given_or(double usual, std::string_view name, double given, double low, double high) {
  if (given == 0) return usual;
  if (!(given >= low && given <= high)) throw InputError{"its {} is {:g}, not from {} to {}", name, given, low, high};
  return given;
}

// Corners are rounded to about ten metres, so that an order keeps its checksum when it is sent as text.
std::uint16_t checksum_of(const imc::Any& maneuver) {
  const imc::Hunt order = common_terms(maneuver);
  std::string text;
  if (is_census(maneuver)) {
    text = "census," + CensusTags{order.tags}.text() + ',';
  } else {
    for (const study::Tag& tag : tags_of(order.tags)) text += tag.name() + ',';
  }
  for (const Position corner : corners_of(order))
    text += fmt::format("{:.4f},{:.4f},", degrees(corner.lat_rad), degrees(corner.lon_rad));
  return imc::crc16(Bytes{text.begin(), text.end()});
}

HuntTerms::HuntTerms(const imc::Any& maneuver, const imc::Hunt& order, const Defaults& defaults,
                     const routing::RoutePlanner& planner)
    : id{checksum_of(maneuver)},
      tags{is_census(maneuver) ? std::vector<study::Tag>{} : resolved(tags_of(order.tags), defaults.sheet)},
      area{area_of(order, planner)},
      interval_s{given_or(usual_interval_s(maneuver, order, defaults), "interval", order.interval, 1, 600)},
      distance_m{given_or(defaults.distance_m, "distance", order.distance, 30, 300)},
      speed_mps{given_or(defaults.speed_mps, "speed", order.speed, 0.5, 5)},
      code_s{defaults.code_s},
      hearing_range_m{defaults.hearing_range_m},
      widen_m{given_or(0, "widening", order.widen, 0, 2000)},
      ending{order.ending} {
  if (order.ending > imc::Hunt::Ending::own_home) throw InputError{"its ending is unknown"};
  if (order.duration > 0) duration = from_seconds(order.duration);
  const Position given = imc::position_of(order);
  if (given == Position{} || ending != imc::Hunt::Ending::go_home) return;
  if (!given.is_valid()) throw InputError{"its home is no latitude and longitude in radians"};
  home = planner.plane().to_point(given);
}

bool HuntTerms::wants(const study::Tag& tag) const {
  return std::ranges::any_of(tags, [&](const study::Tag& wanted) { return wanted.means(tag); });
}

void HuntTerms::set_hearing(const tracking::HearingModel& model) {
  hearing_range_m = model.quiet_range_m;
  hearing_doubt = model.doubt;
  thrust_loss = model.thrust_loss;
}

// A boat then hears nineteen pings in twenty. A great distance is chosen on purpose, so it gives way only at four in
// five.
double HuntTerms::formation_radius_m() const {
  const double share = distance_m > Defaults{}.distance_m ? 0.7 : 0.35;
  return std::min(distance_m, std::max(share * hearing_range_m, least_radius_m));
}

double HuntTerms::chance_of_hearing(double range_m) const {
  return tracking::chance_of_hearing(range_m * tracking::hearing_range_m(0) / hearing_range_m);
}

Duration HuntTerms::listening_time() const {
  constexpr double spin_down_s = 1;
  return from_seconds(interval_s + code_s + spin_down_s);
}

}  // namespace lutra::hunt
