#include "agreement/holdings.hpp"

#include <sys/stat.h>

#include "base/version.hpp"
#include "kit/chart_keys.hpp"
#include "kit/general_keys.hpp"
#include "storage/file.hpp"
#include "study/tag_sheet.hpp"
#include "zones/zone_file.hpp"

namespace lutra::agreement {
namespace {

constexpr std::string_view while_running = "while running";

// Names the first few keys that were set outside the profile. Their values stay aboard.
std::string keys_set_elsewhere(const Config& config) {
  constexpr std::size_t most_named = 3;
  Names keys;
  for (const Section& section : config.sections()) {
    for (const Setting& setting : section.settings) {
      const std::string& file = setting.place.file;
      const std::string_view how = file == while_running          ? "was changed while running"
                                   : file == "--set"              ? "is given by --set"
                                   : file.ends_with("-saved.ini") ? "is a saved parameter"
                                                                  : "";
      if (!how.empty()) keys.push_back(fmt::format("[{}] {} {}", section.name, setting.key, how));
    }
  }
  if (keys.size() <= most_named) return join(keys);
  return fmt::format("{}, and {} more", join(std::span{keys}.first(most_named)), keys.size() - most_named);
}

}  // namespace

bool Holdings::Stamps::take_news() {
  bool has_news = false;
  for (auto& [file, known] : files_) {
    struct stat status{};
    const std::string stamp =
        ::stat(file.c_str(), &status) != 0
            ? "missing"
            : fmt::format("{} {} {} {}", status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
    has_news |= std::exchange(known, stamp) != stamp;
  }
  return has_news;
}

Holdings::Holdings(const Config& config, const study::TagSheet& sheet, std::function<Config()> read_config)
    : config_{config},
      read_config_{std::move(read_config)},
      chart_file_{kit::chart_path(config)},
      sheet_file_{kit::named_file(config, "General", "Tag Sheet")},
      config_at_start_{configuration_digest(config)},
      config_on_disk_{config_at_start_},
      held_{.release = std::string{version()},
            .sheet = sheet_digest(sheet),
            .configuration = config_at_start_,
            .changed_keys = keys_set_elsewhere(config)} {
  if (!chart_file_.empty()) chart_stamps_.watch(chart_file_);
  if (!sheet_file_.empty()) sheet_stamps_.watch(sheet_file_);
  if (const auto file = kit::named_file(config, "General", "Zones"); !file.empty()) zones_stamps_.watch(file);
  for (const Section& section : config.sections()) {
    for (const Setting& setting : section.settings) config_stamps_.watch(setting.place.file);
  }
  // The configuration has only just been read.
  config_stamps_.take_news();
}

imc::HeldDigests Holdings::check(const LiveChanges::Values& changes, bool rereads) {
  if (chart_stamps_.take_news() || (held_.unreadable & Part::chart) != 0) check_chart();
  if (sheet_stamps_.take_news() || (rereads && !sheet_file_.empty())) check_sheet();
  if (zones_stamps_.take_news()) check_zones();
  if (changes != changes_) take_changes(changes);
  if ((config_stamps_.take_news() || rereads) && read_config_) {
    config_on_disk_ = 0;
    storage::attempt([&] { config_on_disk_ = configuration_digest(read_config_()); });
  }
  // A parameter that was changed and saved makes the disk differ from the start, but not from what runs.
  set_stale(Part::configuration, config_on_disk_ != config_at_start_ && config_on_disk_ != held_.configuration);
  return held_;
}

void Holdings::check_chart() {
  Digest on_disk = 0;
  storage::attempt([&] { on_disk = chart_digest(chart_file_); });
  // The tasks keep trying for a chart that they could not read.
  if (held_.chart == 0) held_.chart = on_disk;
  held_.unreadable = held_.chart == 0 ? Part::chart : 0;
  // This lasts even if the file is put back, since a task that restarted meanwhile has loaded the other chart.
  if (on_disk != held_.chart) set_stale(Part::chart, true);
}

void Holdings::check_sheet() {
  std::optional<Digest> on_disk;
  storage::attempt([&] { on_disk = sheet_digest(study::TagSheet::read(sheet_file_)); });
  set_stale(Part::sheet, on_disk != held_.sheet);
}

void Holdings::check_zones() {
  std::optional<Digest> on_disk;
  storage::attempt([&] { on_disk = zones_digest(zones::configured_zones(config_).digest()); });
  if (!std::exchange(has_read_zones_, true)) held_.zones_file = on_disk.value_or(0);
  set_stale(Part::zones, on_disk != held_.zones_file);
}

void Holdings::take_changes(const LiveChanges::Values& changes) {
  changes_ = changes;
  Config running = config_;
  for (const auto& [name, value] : changes) {
    Setting& setting = running.section(name.first)[name.second];
    setting.value = value;
    setting.place = {std::string{while_running}};
  }
  held_.configuration = configuration_digest(running);
  held_.changed_keys = keys_set_elsewhere(running);
}

void Holdings::set_stale(std::uint8_t part, bool is_stale) {
  held_.stale = is_stale ? held_.stale | part : held_.stale & ~part;
}

}  // namespace lutra::agreement
