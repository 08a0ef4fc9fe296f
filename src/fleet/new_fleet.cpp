#include "fleet/new_fleet.hpp"

#include <map>

#include "chart/built_in.hpp"
#include "chart/fjord.hpp"
#include "fleet/fleet.hpp"
#include "fleet/sheet_parts.hpp"
#include "fleet/waters.hpp"
#include "storage/file.hpp"

namespace lutra::fleet {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view new_head =
    R"(# A fleet: its station, its boats, and what they share. Ids, peers, keys and Neptus's files follow from it.
#
#   lutra fleet check DIR    finds mistakes
#   lutra fleet run DIR      rehearses with simulated boats on this computer
#   lutra fleet push DIR     sets up the real computers
#
# It can be rehearsed as it is. Real boats also need the addresses: remove the '#' before a key, and give your own value.
# Paths start at this folder. The manual is docs/installer/fleet.md.

[Fleet]
# A file from `lutra chart import`.
Chart = {}

# The study's tags.
{}

# Where the boats return to, as LAT,LON. Each gets a berth of its own there. Without it, each returns to its launch.
# Home = {}

# Whether the boats relay for each other by radio.
# Mesh = true

# Address is where the others call a system: its radio first, and then its public name, if it has one.
# SSH is where `lutra fleet push` logs in; by default the first address.
[Station lutra-shore]
# Address = 192.168.1.1, shore.example.org
# SSH     = pi@192.168.1.1

# One section for each boat. A boat without an Address talks to the other boats through the station.
# Calibration is a file from `lutra calibrate`. A boat may also have a Home of its own.
)";

constexpr std::string_view new_boat = R"([Boat {0}]
# Address     = 192.168.1.{1}
# SSH         = pi@192.168.1.{1}
# Calibration = {0}-calibration.ini

)";

constexpr std::string_view new_tail =
    R"(# Zones, with each corner as LAT,LON. They can also be drawn on the page.
# [Operating Area]
# Corners = {}
#
# [Keep Out fish farm]
# Corners = {}

# Any other key is set for all, for the boats, or for one system. `lutra tasks` lists the tasks and their keys.
# [Set all General]
# Least Depth = 3
#
# [Set ntnu-otter-01 General]
# Battery Packs = 2

# Only rehearsals use this. By default the boats start at home or where the chart has room, with one fish nearby.
# [Rehearsal]
# Start = {}
# Fish  = S256-200, S256-201
)";

// A file keeps its name if fleet.ini can hold that.
std::string name_in_folder(const fs::path& file, const char* plain_name) {
  const std::string own = file.filename().string();
  return fits_ini(own) && trim(own) == own && file.has_extension() && own != fleet_file_name ? own : plain_name;
}

// Copies nothing if a file would be replaced. @param originals by the path of the copy.
void copy_in(const std::map<fs::path, fs::path>& originals) {
  for (const auto& [copy, original] : originals) {
    if (fs::exists(copy) && !fs::equivalent(copy, original))
      throw InputError{"{} is there already, and would be replaced by {}", copy.string(), original.string()};
  }
  for (const auto& [copy, original] : originals) {
    storage::make_folders(copy.parent_path());
    if (!fs::exists(copy)) fs::copy_file(original, copy);
  }
}

}  // namespace

std::string new_fleet_text(int boats, const std::string& chart, const std::string& tag_sheet, Position place) {
  const auto near = [&](const std::vector<NorthEast>& offsets_m) {
    Names places;
    for (const NorthEast offset_m : offsets_m) places.push_back(format_position(displaced(place, offset_m)));
    return join(places);
  };
  std::string text =
      fmt::format(new_head, chart, tag_sheet.empty() ? "# Tag Sheet = tags.csv" : "Tag Sheet = " + tag_sheet,
                  format_position(place));
  for (int number = 1; number <= boats; ++number)
    text += fmt::format(new_boat, fmt::format("ntnu-otter-{:02}", number), 10 + number);
  return text + fmt::format(new_tail, near({{-1000, -1000}, {1000, -1000}, {1000, 1000}, {-1000, 1000}}),
                            near({{200, 200}, {300, 200}, {300, 300}}), format_position(place));
}

void write_new_fleet(const fs::path& folder, int boats, const fs::path& chart, const fs::path& tag_sheet) {
  if (boats < 1 || boats > max_boats) throw InputError{"a fleet has from 1 to {} boats", max_boats};
  const fs::path file = folder / fleet_file_name;
  if (fs::exists(file)) throw InputError{"{} is there already; edit it, or choose another folder", file.string()};
  // The examples lie on the chart, so that they work when they are switched on.
  const Fleet bare{.systems = {System{}}, .chart = {chart}};
  const Position place = Waters{bare}.roomy_place().value_or(chart::open_chart(chart).plane().origin);
  const bool is_built_in = chart::is_built_in(chart);
  const std::string chart_name = is_built_in ? chart.string() : name_in_folder(chart, "waters.chart");
  const std::string sheet_name = tag_sheet.empty() ? "" : name_in_folder(tag_sheet, "tags.csv");
  std::map<fs::path, fs::path> originals;
  if (!is_built_in) originals[folder / chart_name] = chart;
  if (!tag_sheet.empty()) {
    originals[folder / sheet_name] = tag_sheet;
    for (const fs::path& part : sheet_parts(tag_sheet)) originals[folder / part] = tag_sheet.parent_path() / part;
  }
  copy_in(originals);
  storage::replace_file(file, as_bytes(new_fleet_text(boats, chart_name, sheet_name, place)));
}

}  // namespace lutra::fleet
