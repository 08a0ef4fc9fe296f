#include <algorithm>

#include "commands.hpp"
#include "storage/file.hpp"
#include "tracking/exports.hpp"
#include "tracking/recording.hpp"

namespace lutra::cli {
namespace {

namespace fs = std::filesystem;

bool is_log(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored) || to_lower(path.filename().string()).find(".lsf") != std::string::npos;
}

void refuse_overwriting(const TrackFlags& flags) {
  Names inputs = flags.inputs;
  inputs.push_back(flags.receivers);
  for (const std::string& output : {flags.out, flags.detections}) {
    std::error_code ignored;
    const auto is_output = [&](const std::string& input) { return fs::equivalent(input, output, ignored); };
    if (std::ranges::any_of(inputs, is_output) || is_log(output))
      throw InputError{"{} is an input, a log or a folder; write to another file", output};
  }
  if (!flags.out.empty() && fs::weakly_canonical(flags.out) == fs::weakly_canonical(flags.detections))
    throw InputError{"--out and --detections are the same file"};
}

tracking::Records read_records(const TrackFlags& flags, bool are_logs) {
  const std::vector<fs::path> paths{flags.inputs.begin(), flags.inputs.end()};
  if (!are_logs) {
    if (flags.sound_speed_mps == 0) throw InputError{"--sound-speed is needed: tables do not tell it"};
    if (flags.depth_factor_m >= 0) throw InputError{"--depth-factor is for logs; a table has the column tag_depth_m"};
    return tracking::read_tables(paths, flags.receivers, flags.columns);
  }
  if (!flags.receivers.empty() || !flags.columns.empty())
    throw InputError{"--receivers and --columns are for tables; logs tell where the boats were"};
  tracking::DepthFactors factors;
  if (flags.depth_factor_m >= 0) factors.usual_m = flags.depth_factor_m;
  return tracking::read_logs(paths, factors);
}

tracking::Settings settings_for(const TrackFlags& flags, const tracking::Records& records, bool are_logs) {
  tracking::Settings settings = are_logs ? tracking::boat_settings : tracking::Settings{};
  if (flags.sound_speed_mps == 0 && !records.sound_speed_mps && !records.arrivals.empty())
    throw InputError{"--sound-speed is needed: the logs hold no SoundSpeed"};
  settings.sound_speed_mps = flags.sound_speed_mps > 0 ? flags.sound_speed_mps : records.sound_speed_mps.value_or(0);
  settings.speed_mps = flags.tag_speed_mps;
  if (flags.depth_m >= 0) settings.depth_m = flags.depth_m;
  return settings;
}

bool wants_geojson(const TrackFlags& flags, const std::string& file, const tracking::Records& records) {
  const std::string extension = to_lower(fs::path{file}.extension().string());
  const bool wants = flags.format.empty() ? extension == ".geojson" || extension == ".json" : flags.format == "geojson";
  if (wants && !records.origin) throw InputError{"GeoJSON needs places as lat,lon, and these are x,y"};
  return wants;
}

void write(const std::string& file, const std::string& text) {
  if (file.empty()) return fmt::print("{}", text);
  storage::replace_file(file, as_bytes(text));
}

}  // namespace

int track(const TrackFlags& flags) {
  const bool are_logs = is_log(flags.inputs.front());
  if (std::ranges::any_of(flags.inputs, [&](const std::string& input) { return is_log(input) != are_logs; }))
    throw InputError{"give either tables or logs, not both"};
  refuse_overwriting(flags);
  tracking::Records records = read_records(flags, are_logs);
  if (!flags.tags.empty()) records.keep_tags(flags.tags);
  const bool is_geojson = wants_geojson(flags, flags.out, records);
  const tracking::Settings settings = settings_for(flags, records, are_logs);
  if (const auto unplaced = std::ranges::count(records.arrivals, false, &tracking::Arrival::is_placed); unplaced > 0)
    records.warnings.push_back(fmt::format("{} arrivals have no place, and are not used", unplaced));
  for (const std::string& warning : records.warnings) fmt::print(stderr, "warning: {}\n", warning);

  if (!flags.detections.empty()) {
    write(flags.detections, wants_geojson(flags, flags.detections, records) ? tracking::detections_as_geojson(records)
                                                                            : tracking::detections_as_csv(records));
  }
  auto fixes = tracking::track_recording(
      records.arrivals, settings,
      {.smooths = flags.smooths, .believes_every_tag = records.tags.empty() || !flags.tags.empty()});
  std::erase_if(fixes, [&](const tracking::Fix& fix) { return fix.sigma_m > flags.max_sigma_m; });
  write(flags.out, is_geojson ? tracking::tracks_as_geojson(records, fixes) : tracking::tracks_as_csv(records, fixes));
  fmt::print(stderr, "{} fixes from {} arrivals.\n", fixes.size(), records.arrivals.size());
  return fixes.empty() ? exit_no : exit_yes;
}

}  // namespace lutra::cli
