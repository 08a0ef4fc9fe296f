#include "report_output.hpp"

#include "base/output_name.hpp"
#include "chart/fjord.hpp"
#include "input_flags.hpp"
#include "report/from_tracks.hpp"
#include "report/report.hpp"

namespace lutra::cli {
namespace {

// The tracker lists its own settings. These are the flags that changed how the files were read.
void add_reading_flags(const InputFlags& flags, report::Dataset& dataset) {
  const auto add = [&](const char* name, const std::string& value) {
    if (!value.empty()) dataset.settings.emplace_back(name, value);
  };
  add("Time zone of local times", flags.time_zone);
  add("Order of dates", flags.date_order);
  add("Columns", join(flags.columns));
  add("Depth factor", flags.depth_factor_m >= 0 ? fmt::format("{:g} m", flags.depth_factor_m) : "");
  add("Depth factors of single tags", join(flags.tag_depth_factors));
}

}  // namespace

ReportOutput::ReportOutput(const TrackFlags& flags) : flags_{flags} {
  if (flags.report.empty()) {
    if (!flags.chart.empty()) throw InputError{"--chart is only for --report"};
    return;
  }
  choose_format(flags.report, {{"html", {".html", ".htm"}}});
  const auto whole = [](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path));
  };
  for (const auto& [flag, path] : {std::pair{"--out", flags.out},
                                   {"--detections", flags.detections},
                                   {"--tag-sheet", flags.inputs.tag_sheet},
                                   {"--chart", flags.chart}}) {
    if (!path.empty() && whole(path) == whole(flags.report))
      throw InputError{"{} and --report are the same file", flag};
  }
  if (!flags.chart.empty()) chart_.emplace(chart::open_chart(flags.chart));
}

void ReportOutput::check(const study::DetectionTable& detections) const {
  if (chart_ && detections.is_in_metres) throw InputError{"--chart needs places as lat,lon, and these are x,y"};
}

void ReportOutput::write(tracking::StudyTracks tracks) const {
  if (flags_.report.empty()) return;
  report::Provenance provenance{.progress = show_progress};
  for (const std::string& table : flags_.inputs.receivers) provenance.other_inputs.emplace_back(table, "receivers");
  provenance.other_inputs.emplace_back(flags_.inputs.tag_sheet, "tag sheet");
  provenance.other_inputs.emplace_back(flags_.chart, "chart");
  report::Dataset dataset = report::to_dataset(std::move(tracks), provenance);
  add_reading_flags(flags_.inputs, dataset);
  const std::string page = report::make_report(std::move(dataset), chart_ ? &*chart_ : nullptr);
  end_progress();
  write_output(flags_.report, [&](const auto& writer) { writer(page); });
}

}  // namespace lutra::cli
