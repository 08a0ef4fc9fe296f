#include <algorithm>
#include <set>

#include <sys/resource.h>
#include <unistd.h>

#include "base/output_name.hpp"
#include "base/time.hpp"
#include "input_flags.hpp"
#include "study/detection_export.hpp"
#include "tracking/exports.hpp"
#include "tracking/recording.hpp"

namespace lutra::cli {
namespace {

namespace fs = std::filesystem;

// How many arrivals can be tracked in this computer's memory, or in as much of it as this process may use.
std::size_t most_arrivals() {
  constexpr std::size_t program_bytes = 200'000'000;
  constexpr std::size_t bytes_per_arrival = 500;
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  const std::size_t bytes = std::min<std::size_t>(limit.rlim_cur, sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  return std::min((std::max(bytes, program_bytes) - program_bytes) / bytes_per_arrival,
                  tracking::max_recorded_arrivals);
}

// Flags on the command line override the settings that the boats logged.
tracking::SettingsAt settings_for(const TrackFlags& flags, const tracking::Records& records, bool are_logs) {
  if (flags.sound_speed_mps == 0 && !records.settings.sound_speed_mps(0) && !records.arrivals.empty())
    throw InputError{"--sound-speed is needed: {}", are_logs ? "the logs hold no SoundSpeed" : "tables do not tell it"};
  return [&flags, &history = records.settings, are_logs](double time_s) {
    tracking::Settings settings = are_logs ? tracking::boat_settings : tracking::Settings{};
    if (const tracking::EstimatorKeys* keys = history.keys_at(time_s)) settings = keys->settings;
    settings.sound_speed_mps =
        flags.sound_speed_mps > 0 ? flags.sound_speed_mps : history.sound_speed_mps(time_s).value_or(0);
    if (flags.tag_speed_mps > 0) settings.speed_mps = flags.tag_speed_mps;
    if (flags.depth_m >= 0) settings.depth_m = flags.depth_m;
    return settings;
  };
}

void require_degrees(const std::string& format, const study::DetectionTable& table) {
  if (format != "csv" && table.is_in_metres)
    throw InputError{"{} needs places as lat,lon, and these are x,y", format == "gpx" ? "GPX" : "GeoJSON"};
}

// One sentence for each receiver, or for each group that cannot be told apart.
Names describe(const std::vector<tracking::ClockDoubt>& doubts, const tracking::Records& records, bool are_logs) {
  Names sentences;
  std::set<std::vector<tracking::ReceiverId>> told;
  for (const tracking::ClockDoubt& doubt : doubts) {
    if (!told.insert(doubt.suspects).second) continue;
    Names names;
    for (const tracking::ReceiverId receiver : doubt.suspects) names.push_back(one_line(records.receivers[receiver]));
    sentences.push_back(
        fmt::format("{} at {}", doubt.describe(names),
                    are_logs ? format_iso_time(doubt.time_s) : fmt::format("toa_s {:.0f}", doubt.time_s)));
  }
  return sentences;
}

// It takes the arrivals out of `records`, since a copy of the largest table would not fit in memory.
std::vector<tracking::Fix> find_fixes(const TrackFlags& flags, tracking::Records& records,
                                      const tracking::SettingsAt& settings_at, bool are_logs) {
  tracking::Tracks tracks = tracking::track_recording(
      std::exchange(records.arrivals, {}), settings_at,
      are_logs ? tracking::Clocks::of_boats : tracking::Clocks::of_moorings,
      {.smooths = flags.smooths, .believes_every_tag = records.tags.empty() || !flags.inputs.tags.empty()});
  const Names sentences = describe(tracks.doubts, records, are_logs);
  if (tracks.is_refused) {
    throw InputError{
        "the receivers' clocks disagree, and too few are left for a track. Synchronise them, and check "
        "their places and --sound-speed:\n  {}",
        join(sentences, "\n  ")};
  }
  for (const std::string& sentence : sentences) {
    fmt::print(stderr, "warning: {}, so {}\n", sentence,
               are_logs ? fmt::format("its times are left out within {:g} hours of any such sign",
                                      tracking::boat_doubt_s / 3600)
                        : "it is left out");
  }
  for (const std::string& sentence : describe(tracks.possible_steps, records, are_logs))
    fmt::print(stderr, "warning: {}, or else the tag leapt there, so sigma allows for both\n", sentence);
  std::erase_if(tracks.fixes, [&](const tracking::Fix& fix) { return fix.sigma_m > flags.max_sigma_m; });
  // Three arrivals always fit a position exactly, so they cannot reveal a wrong clock. Logs need no such warning,
  // since boats report their own clock errors.
  if (const auto bare = std::ranges::count(tracks.fixes, 3, &tracking::Fix::receivers); bare > 0 && !are_logs) {
    fmt::print(
        stderr,
        "note: {} of {} fixes rest on three receivers, which cannot check each other's clocks. They are right "
        "only if those are synchronised: 1 ms moves a fix by a metre or more, and its sigma does not show that\n",
        bare, tracks.fixes.size());
  }
  return std::move(tracks.fixes);
}

}  // namespace

int track(const TrackFlags& flags) {
  if (!flags.out.empty() && fs::weakly_canonical(flags.out) == fs::weakly_canonical(flags.detections))
    throw InputError{"--out and --detections are the same file"};
  const OutputFormat csv{"csv", {".csv"}};
  const OutputFormat geojson{"geojson", {".geojson", ".json"}};
  const std::string format = choose_format(flags.out, {csv, geojson, {"gpx", {".gpx"}}}, flags.format);
  const std::string heard_format = choose_format(flags.detections, {csv, geojson}, format == "gpx" ? "" : flags.format);
  const Names& tags = flags.inputs.tags;
  const study::TagSheet sheet = read_tag_sheet(flags.inputs);
  tracking::InputRequest request = to_request(flags.inputs, sheet, {flags.out, flags.detections});
  request.files.needs_places = true;
  if (tags.empty()) request.files.most = most_arrivals();
  tracking::Inputs inputs = tracking::read_inputs(request);
  const bool are_logs = !inputs.has_tables;
  require_degrees(format, inputs.detections);
  require_degrees(heard_format, inputs.detections);
  if (!flags.detections.empty()) {
    write_output(flags.detections, [&](const tracking::Writer& writer) {
      if (heard_format == "geojson") return tracking::write_detections_as_geojson(inputs.detections, tags, writer);
      study::write_detections(inputs.detections, {.sheet = &sheet, .tags = tags, .progress = show_progress}, writer);
    });
  }
  tracking::Records records = tracking::to_records(std::move(inputs));
  if (!tags.empty()) records.keep_tags(tags);
  if (records.arrivals.size() > most_arrivals()) throw InputError{"{}", study::too_many_arrivals(most_arrivals())};
  const tracking::SettingsAt settings_at = settings_for(flags, records, are_logs);
  if (const auto unplaced = std::ranges::count(records.arrivals, false, &tracking::Arrival::is_placed); unplaced > 0)
    records.warnings.push_back(fmt::format("{} arrivals have no place, and are not used", unplaced));
  print_warnings(records.warnings);

  const std::size_t arrival_count = records.arrivals.size();
  const std::vector<tracking::Fix> fixes = find_fixes(flags, records, settings_at, are_logs);
  const auto as_text = format == "csv"   ? tracking::write_tracks_as_csv
                       : format == "gpx" ? tracking::write_tracks_as_gpx
                                         : tracking::write_tracks_as_geojson;
  write_output(flags.out, [&](const tracking::Writer& writer) { as_text(records, fixes, writer); });
  fmt::print(stderr, "{} fixes from {} arrivals.\n", fixes.size(), arrival_count);
  return fixes.empty() ? exit_no : exit_yes;
}

}  // namespace lutra::cli
