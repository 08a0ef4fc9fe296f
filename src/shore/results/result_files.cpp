#include "shore/results/result_files.hpp"

#include <algorithm>
#include <fstream>

#include "chart/fjord.hpp"
#include "hunt/order.hpp"
#include "report/from_tracks.hpp"
#include "report/report.hpp"
#include "storage/file.hpp"
#include "study/detection_export.hpp"
#include "tracking/exports.hpp"

namespace lutra::shore {
namespace {

// This bounds the station's memory. Tracking takes up to 500 bytes for each.
constexpr std::size_t most_detections = 500'000;

const Names result_files{"report.html",    "tracks.csv", "tracks.geojson", "tracks.gpx",
                         "detections.csv", "actel.csv",  "glatos.csv",     "otn.csv"};

// The time that a result covers, and what to call it.
struct Period {
  report::Extent times_s;
  std::string file_prefix;
  std::string in_words;  // Ends a sentence.
  std::string title;
};

std::optional<double> start_of_day_s(const std::string& day) {
  if (day.size() != 8 || day.find_first_not_of("0123456789") != std::string::npos) return std::nullopt;
  const int digits = std::stoi(day);
  return to_unix_time_s({digits / 10000, digits / 100 % 100, digits % 100});
}

// A hunt's id starts with the time at which it began.
std::optional<double> start_of_hunt_s(const std::string& id) { return to_number(id.substr(0, id.find('-'))); }

Period find_period(const ResultName& name, LogIndex& index, const study::Progress& progress) {
  const double start_s = name.is_hunt ? *start_of_hunt_s(name.id) : *start_of_day_s(name.id);
  index.update(start_s, [&](double share) { progress("looking through the logs", share); });
  if (!name.is_hunt)
    return {{start_s, std::nextafter(start_s + 86400, 0)}, name.id, format_utc(start_s, "on %Y-%m-%d")};
  for (const LoggedHunt& hunt : index.hunts()) {
    if (!hunt.ids.contains(name.id)) continue;
    const std::string word = hunt::word_for(hunt.order.hunt);
    return {hunt.times_s, word + format_utc(hunt.times_s.low, "-%Y%m%d-%H%M%S"), "during this " + word,
            (hunt::is_census(hunt.order.hunt) ? "Census of " : "Hunt for ") +
                join(split(hunt::terms_of(hunt.order).tags, ", ;"))};
  }
  throw NotFound{"the station's logs hold no hunt {}", one_line(name.id)};
}

// Makes the results of one period from its logs.
class ResultWriter {
public:
  ResultWriter(const Period& period, std::vector<std::filesystem::path> logs, const Downloads::Settings& settings,
               const study::Progress& progress)
      : period_{period}, logs_{std::move(logs)}, settings_{settings}, progress_{progress} {}

  void write(const std::string& file, const tracking::Writer& out) const {
    if (file == "report.html") return out(make_report());
    if (!file.starts_with("tracks.")) return write_detections(file.substr(0, file.find('.')), out);
    const tracking::StudyTracks tracks = make_tracks();
    if (tracks.fixes.empty()) throw NotFound{"no tag was heard well enough for a track {}", period_.in_words};
    const auto write_tracks = file.ends_with(".csv")   ? tracking::write_tracks_as_csv
                              : file.ends_with(".gpx") ? tracking::write_tracks_as_gpx
                                                       : tracking::write_tracks_as_geojson;
    write_tracks(tracks, out);
  }

private:
  // The station's sheet goes before the boats', as it does on the page.
  const study::TagSheet* sheet() const {
    return settings_.tag_sheet && !settings_.tag_sheet->empty() ? settings_.tag_sheet.get() : nullptr;
  }

  tracking::Inputs read() const {
    tracking::Inputs inputs = tracking::read_logs(logs_, {.sheet = sheet()}, most_detections, progress_);
    std::erase_if(inputs.detections.rows, [&](const auto& row) { return !period_.times_s.holds(row.time_s); });
    if (inputs.detections.rows.empty()) throw NotFound{"no tag was heard {}", period_.in_words};
    return inputs;
  }

  void write_detections(const std::string& stem, const tracking::Writer& out) const {
    const auto format = study::to_export_format(stem).value_or(study::ExportFormat::csv);
    study::write_detections(read().detections, {.format = format, .sheet = sheet(), .progress = progress_}, out);
  }

  tracking::StudyTracks make_tracks() const {
    tracking::StudyTracks study{.records = tracking::to_records(read())};
    if (sheet() != nullptr) study.sheet = *sheet();
    return tracking::track_study(std::move(study), {.smooths = true, .progress = progress_});
  }

  std::string make_report() const {
    tracking::StudyTracks tracks = make_tracks();
    progress_("drawing the report", 0);
    report::Dataset dataset = report::to_dataset(
        std::move(tracks), {{{sheet() != nullptr ? sheet()->file() : "", "tag sheet"}, {settings_.chart_file, "chart"}},
                            settings_.log_root,
                            period_.times_s,
                            progress_});
    dataset.title = period_.title;
    dataset.settings.emplace_back(
        "Period", fmt::format("{} to {}", format_iso_time(period_.times_s.low), format_iso_time(period_.times_s.high)));
    std::optional<chart::Chart> chart;
    if (!settings_.chart_file.empty()) {
      if (const auto problem = storage::attempt([&] { chart.emplace(chart::open_chart(settings_.chart_file)); }))
        dataset.warnings.push_back("the tracks are drawn on a grid: " + *problem);
    }
    return report::make_report(std::move(dataset), chart ? &*chart : nullptr);
  }

  const Period& period_;
  std::vector<std::filesystem::path> logs_;
  const Downloads::Settings& settings_;
  const study::Progress& progress_;
};

const char* content_type_of(const std::string& file) {
  if (file.ends_with(".html")) return "text/html; charset=utf-8";
  if (file.ends_with(".csv")) return "text/csv; charset=utf-8";
  return file.ends_with(".gpx") ? "application/gpx+xml" : "application/geo+json";
}

}  // namespace

ResultName ResultName::parse(const Names& path) {
  if (path.size() != 3 || (path[0] != "days" && path[0] != "hunts") || !contains(result_files, path[2]))
    throw NotFound{"a result is named as days/YYYYMMDD/FILE or hunts/ID/FILE, and its files are {}",
                   join(result_files)};
  ResultName name{path[0] == "hunts", path[1], path[2]};
  if (name.is_hunt ? !start_of_hunt_s(name.id) : !start_of_day_s(name.id))
    throw InputError{"'{}' is not {}", one_line(name.id), name.is_hunt ? "the id of a hunt" : "a day, as YYYYMMDD"};
  return name;
}

std::string ResultName::path() const { return fmt::format("{}/{}/{}", is_hunt ? "hunts" : "days", id, file); }

WebResponse make_result(const ResultName& name, const Downloads::Settings& settings, LogIndex& index,
                        const std::filesystem::path& file, const study::Progress& progress) {
  const Period period = find_period(name, index, progress);
  if (!index.has_detections(period.times_s)) throw NotFound{"no tag was heard {}", period.in_words};
  std::ofstream stream{file, std::ios::binary};
  ResultWriter{period, index.logs_of(period.times_s), settings, progress}.write(
      name.file, [&](std::string_view text) { stream << text; });
  if (!stream.flush()) throw Error{"the station cannot write {}; its disk may be full", file.string()};
  return {200,
          {},
          {{"content-type", content_type_of(name.file)},
           {"content-disposition", fmt::format("attachment; filename={}-{}", period.file_prefix, name.file)}},
          file};
}

}  // namespace lutra::shore
