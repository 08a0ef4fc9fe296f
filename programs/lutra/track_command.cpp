#include <algorithm>

#include <sys/resource.h>
#include <unistd.h>

#include "base/output_name.hpp"
#include "input_flags.hpp"
#include "platform/cores.hpp"
#include "report_output.hpp"
#include "study/code_space.hpp"
#include "study/detection_export.hpp"
#include "tracking/exports.hpp"
#include "tracking/study_tracks.hpp"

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

tracking::TrackRequest to_track_request(const TrackFlags& flags, const Names& tags) {
  tracking::TrackRequest request{.tags = tags,
                                 .max_sigma_m = flags.max_sigma_m,
                                 .smooths = flags.smooths,
                                 .for_each = platform::Cores{},
                                 .most_arrivals = most_arrivals(),
                                 .progress = show_progress};
  if (flags.sound_speed_mps > 0) request.sound_speed_mps = flags.sound_speed_mps;
  if (flags.tag_speed_mps > 0) request.tag_speed_mps = flags.tag_speed_mps;
  if (flags.depth_m >= 0) request.depth_m = flags.depth_m;
  return request;
}

void require_degrees(const std::string& format, const study::DetectionTable& table) {
  if (format != "csv" && table.is_in_metres)
    throw InputError{"{} needs places as lat,lon, and these are x,y", format == "gpx" ? "GPX" : "GeoJSON"};
}

}  // namespace

int track(const TrackFlags& flags) {
  if (!flags.out.empty() && fs::weakly_canonical(flags.out) == fs::weakly_canonical(flags.detections))
    throw InputError{"--out and --detections are the same file"};
  const OutputFormat csv{"csv", {".csv"}};
  const OutputFormat geojson{"geojson", {".geojson", ".json"}};
  const std::string format = choose_format(flags.out, {csv, geojson, {"gpx", {".gpx"}}}, flags.format);
  const std::string heard_format = choose_format(flags.detections, {csv, geojson}, format == "gpx" ? "" : flags.format);
  const ReportOutput report{flags};
  const study::TagSheet sheet = read_tag_sheet(flags.inputs);
  tracking::InputRequest request = to_request(flags.inputs, sheet, {flags.out, flags.detections, flags.report});
  request.files.needs_places = true;
  if (flags.inputs.tags.empty()) request.files.most = most_arrivals();
  tracking::Inputs inputs = tracking::read_inputs(request);
  const Names tags = study::resolve_wanted(inputs.detections.tags, flags.inputs.tags, sheet);
  require_degrees(format, inputs.detections);
  require_degrees(heard_format, inputs.detections);
  report.check(inputs.detections);
  if (!flags.detections.empty()) {
    write_output(flags.detections, [&](const tracking::Writer& writer) {
      if (heard_format == "geojson") return tracking::write_detections_as_geojson(inputs.detections, tags, writer);
      const study::TagSheet described = tracking::sheet_of_heard(inputs, sheet);
      study::write_detections(inputs.detections, {.sheet = &described, .tags = tags, .progress = show_progress},
                              writer);
    });
  }
  tracking::StudyTracks tracks{tracking::to_records(std::move(inputs)), sheet};
  // What the reading found may explain why the tracking fails.
  const auto told = std::ssize(tracks.records.warnings);
  print_warnings(tracks.records.warnings);
  tracks = tracking::track_study(std::move(tracks), to_track_request(flags, tags));
  print_warnings({tracks.records.warnings.begin() + told, tracks.records.warnings.end()});
  for (const std::string& note : tracks.notes) fmt::print(stderr, "note: {}\n", note);

  const auto as_text = format == "csv"   ? tracking::write_tracks_as_csv
                       : format == "gpx" ? tracking::write_tracks_as_gpx
                                         : tracking::write_tracks_as_geojson;
  write_output(flags.out, [&](const tracking::Writer& writer) { as_text(tracks, writer); });
  fmt::print(stderr, "{} fixes from {} arrivals.\n", tracks.fixes.size(), tracks.records.arrivals.size());
  const int status = tracks.fixes.empty() ? exit_no : exit_yes;
  report.write(std::move(tracks));
  return status;
}

}  // namespace lutra::cli
