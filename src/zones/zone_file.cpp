#include "zones/zone_file.hpp"

#include <set>
#include <sstream>

#include "base/text_file.hpp"
#include "config/ini_reader.hpp"

namespace lutra::zones {
namespace {

constexpr std::string_view area_section = "Operating Area";
constexpr std::string_view keep_out_section = "Keep Out";

// What follows "Keep Out" or "Keep-Out", if the section starts so.
std::optional<std::string_view> keep_out_name(std::string_view section) {
  const std::string start = to_lower(section.substr(0, keep_out_section.size() + 1));
  if (trim(start) != "keep out" && trim(start) != "keep-out") return std::nullopt;
  return trim(section.substr(keep_out_section.size()));
}

std::vector<Position> parse_corners(const std::string& text) {
  const Names words = split(text, ", \t");
  if (words.size() % 2 != 0)
    throw InputError{"there are {} numbers, but each corner is LAT,LON in degrees", words.size()};
  if (!words.empty() && text.find('.') == std::string::npos)
    throw InputError{"no number has a decimal point; write corners as 63.4471,10.3652"};
  std::vector<Position> corners;
  for (std::size_t i = 0; i < words.size(); i += 2) {
    const auto lat_deg = to_number(words[i]);
    const auto lon_deg = to_number(words[i + 1]);
    if (!lat_deg || !lon_deg || std::abs(*lat_deg) > 90 || std::abs(*lon_deg) > 180)
      throw InputError{"'{},{}' is not LAT,LON in degrees", one_line(words[i]), one_line(words[i + 1])};
    corners.push_back(Position::from_degrees(*lat_deg, *lon_deg));
  }
  return corners;
}

bool starts_with_number(const std::string& text) {
  const Names words = split(text, ",;| \t");
  return words.size() > 1 && to_number(words[0]) && to_number(words[1]);
}

}  // namespace

bool is_zone_section(std::string_view name) { return to_lower(name) == to_lower(area_section) || keep_out_name(name); }

std::string section_of(const Zone& zone) {
  return zone.name.empty() ? std::string{area_section} : fmt::format("{} {}", keep_out_section, zone.name);
}

void add_section(Zones& zones, const Section& section) {
  const Setting* corners = nullptr;
  for (const Setting& setting : section.settings) {
    if (to_lower(setting.key) != "corners")
      throw InputError{setting.place, "[{}] has only the key 'Corners', not '{}'", section.name, setting.key};
    corners = &setting;
  }
  if (corners == nullptr) throw InputError{section.place, "[{}] needs 'Corners'", section.name};
  at_place(corners->place, fmt::format("[{}]", section.name), [&] {
    const auto name = keep_out_name(section.name);
    name ? zones.add_keep_out(*name, parse_corners(corners->value)) : zones.set_area(parse_corners(corners->value));
  });
}

Zones zones_in(const Config& config) {
  Zones zones;
  for (const Section& section : config.sections()) {
    if (is_zone_section(section.name)) add_section(zones, section);
  }
  return zones;
}

void refuse_lost_corners(const std::filesystem::path& file) {
  std::istringstream lines{read_text_file(file)};
  std::set<std::string> seen;
  bool is_in_zone = false;
  Place place{file.string()};
  for (std::string line; std::getline(lines, line);) {
    ++place.line;
    const std::string_view heading = trim(std::string_view{line}.substr(0, line.find(']')));
    const std::string_view name = heading.starts_with('[') ? trim(heading.substr(1)) : "";
    if (heading.starts_with('[')) is_in_zone = is_zone_section(name);
    const std::size_t comment = line.find_first_of("#;|");
    if (is_in_zone && comment != std::string::npos && line[comment] != '#' && !trim(line.substr(0, comment)).empty() &&
        starts_with_number(line.substr(comment + 1)))
      throw InputError{place, "'{}' starts a comment, so the corners after it are lost; use commas", line[comment]};
    if (is_zone_section(name) && !seen.emplace(name).second) throw InputError{place, "[{}] is given twice", name};
  }
}

Zones read_zones(const std::filesystem::path& file) {
  Config config;
  read_ini_file(config, file);
  refuse_lost_corners(file);
  for (const Section& section : config.sections()) {
    if (!is_zone_section(section.name))
      throw InputError{section.place, "[{}] is neither [{}] nor [{} NAME]", section.name, area_section,
                       keep_out_section};
  }
  return zones_in(config);
}

Zones configured_zones(const Config& config) {
  const std::string name = config.value("General", "Zones");
  if (name.empty()) return {};
  return read_zones(std::filesystem::path{config.find("General")->find("Zones")->place.file}.parent_path() / name);
}

std::string to_ini(const Zones& zones) {
  std::string text;
  for (const Zone& zone : zones.all()) {
    Names corners;
    for (const Position corner : zone.corners)
      corners.push_back(fmt::format("{:.7f},{:.7f}", degrees(corner.lat_rad), degrees(corner.lon_rad)));
    text += fmt::format("\n[{}]\nCorners = {}\n", section_of(zone), join(corners, ",\n          "));
  }
  return text;
}

std::string to_kml(const Zones& zones) {
  std::string marks;
  for (const Zone& zone : zones.all()) {
    std::string ring;
    for (std::size_t i = 0; i <= zone.corners.size(); ++i) {
      const Position corner = zone.corners[i % zone.corners.size()];
      ring += fmt::format("{:.7f},{:.7f},0 ", degrees(corner.lon_rad), degrees(corner.lat_rad));
    }
    marks += fmt::format(
        "<Placemark><name>{}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing>"
        "</outerBoundaryIs></Polygon></Placemark>\n",
        escape_markup(section_of(zone)), trim(ring));
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>"
      "<name>Zones</name>\n{}</Document></kml>\n",
      marks);
}

}  // namespace lutra::zones
