#include "kit/general_keys.hpp"

#include "mission/energy.hpp"

namespace lutra::kit {
namespace {

Declaration<Numbers> column(const Numbers& initial, std::string_view unit) {
  return {.initial = initial,
          .unit = unit,
          .about = "A column of the table of speeds in still water",
          .min = 0,
          .lookup = Lookup::general};
}

}  // namespace

SpeedKeys::SpeedKeys(Task* task)
    : actuation_{task, "Speed Conversion -- Actuation", column(control::SpeedTable{}.actuation, "")},
      rpm_{task, "Speed Conversion -- RPM", column(control::SpeedTable{}.rpm, "rpm")},
      mps_{task, "Speed Conversion -- MPS", column(control::SpeedTable{}.mps, "m/s")},
      power_w_{task,
               "Speed Conversion -- Power",
               {.unit = "W",
                .about = "What the whole boat draws at each row of that table; empty means an estimate",
                .min = 0,
                .lookup = Lookup::general}} {
  table().check();
}

BatteryKey::BatteryKey(Task* task)
    : packs_{task,
             "Battery Packs",
             {.initial = 4,
              .about = "How many 915 Wh packs are aboard",
              .min = 1,
              .max = 100,
              .lookup = Lookup::general}} {}

double BatteryKey::capacity_wh() const { return packs_ * mission::battery_pack_wh; }

std::filesystem::path named_file(const Config& config, std::string_view section, std::string_view key) {
  const std::string value = config.value(section, key);
  if (value.empty()) return {};
  return std::filesystem::path{config.find(section)->find(key)->place.file}.parent_path() / value;
}

void check_endpoints(const Names& endpoints) {
  for (const std::string& text : endpoints) {
    if (!Endpoint::parse(text)) throw InputError{"'{}' is not an address and port like 10.0.0.1:6001", text};
  }
}

InterfacesKey::InterfacesKey(Task* task)
    : names_{task,
             "Network Interfaces",
             {.about = "The only interfaces that sockets use; empty means all",
              .lookup = Lookup::general,
              .per_profile = true}} {}

}  // namespace lutra::kit
