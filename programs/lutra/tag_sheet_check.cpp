#include "tag_sheet_check.hpp"

#include <map>

#include "config/value.hpp"
#include "kit/general_keys.hpp"
#include "kit/tag_sheet_key.hpp"

namespace lutra::cli {
namespace {

// It shows how the sheet was understood, so that a heading which was not is noticed.
std::string summarise(const study::TagSheet& sheet) {
  std::map<std::string, int> counts;
  for (const study::TagRow& row : sheet.rows()) {
    const study::Sensor& sensor = row.sensor;
    if (!row.name.empty()) ++counts["with a name"];
    if (row.frequency_khz == 0) ++counts["with no frequency"];
    if (row.longest_interval_s == 0) ++counts["with no interval"];
    if (!row.intervals_s.empty()) ++counts["with a programmed list"];
    if (sensor.quantity.empty()) {
      ++counts["whose data are not explained"];
    } else if (sensor.quantity != "none") {
      ++counts[fmt::format("with {}{}", sensor.quantity, sensor.slope ? "" : " but no slope")];
    }
  }
  Names parts{fmt::format("{} tag{}", sheet.rows().size(), sheet.rows().size() == 1 ? "" : "s")};
  for (const auto& [what, count] : counts) parts.push_back(fmt::format("{} {}", count, what));
  return join(parts, "; ");
}

devices::ThelmaListening listening_for(const std::vector<devices::SoughtTag>& tags, const Section& hydrophone) {
  std::string commands;
  for (const Setting& setting : hydrophone.settings) {
    if (setting.key.ends_with("Command")) commands += setting.value + ' ';
  }
  const std::string frequencies = hydrophone.value("Frequencies");
  return devices::cover_tags(tags, frequencies.empty() ? Integers{} : parse_value<Integers>(frequencies),
                             split(hydrophone.value("Protocols")),
                             devices::find_listening(commands).value_or(devices::ThelmaListening{69, 8}));
}

}  // namespace

std::vector<Finding> check_tag_sheet(const Config& config) {
  const std::filesystem::path file = kit::named_file(config, "General", "Tag Sheet");
  if (file.empty()) return {};
  const study::TagSheet sheet = study::TagSheet::read(file);
  const std::vector<devices::SoughtTag> tags = kit::sought_tags(sheet);
  std::vector<Finding> findings{{Finding::Severity::note, {file.string()}, summarise(sheet)}};
  for (const Section& section : config.sections()) {
    const bool is_hydrophone =
        section.name.starts_with("Sensors.ThelmaHydrophone") || section.name.starts_with("Sensors.TBR700RT");
    if (!is_hydrophone || section.value("Enabled") == "Never") continue;
    const devices::ThelmaListening listening = listening_for(tags, section);
    const std::string unheard = devices::describe_unheard(tags, listening);
    findings.push_back({unheard.empty() ? Finding::Severity::note : Finding::Severity::warning,
                        {file.string()},
                        fmt::format("[{}] will listen at {}{}", section.name, listening.text(),
                                    unheard.empty() ? "" : "; " + unheard)});
  }
  return findings;
}

}  // namespace lutra::cli
