#include "base/output_name.hpp"
#include "input_flags.hpp"
#include "study/code_space.hpp"
#include "study/detection_export.hpp"

namespace lutra::cli {

int detections(const DetectionsFlags& flags) {
  choose_format(flags.out, {{flags.format, {".csv"}}}, flags.format);
  const study::TagSheet sheet = read_tag_sheet(flags.inputs);
  const tracking::Inputs inputs = tracking::read_inputs(to_request(flags.inputs, sheet, {flags.out}));
  const study::DetectionTable& table = inputs.detections;
  print_warnings(table.warnings);
  if (table.rows.empty()) {
    fmt::print(stderr, "There are no detections, so nothing is written.\n");
    return exit_no;
  }
  const Names tags = study::resolve_wanted(table.tags, flags.inputs.tags, sheet);
  const study::TagSheet described = tracking::sheet_of_heard(inputs, sheet);
  const study::ExportRequest request{*study::to_export_format(flags.format), &described, tags, show_progress};
  study::ExportResult result;
  write_output(flags.out, [&](const auto& write) { result = study::write_detections(table, request, write); });
  print_warnings(result.warnings);

  std::map<std::string, std::size_t> by_format;
  std::size_t read = 0;
  for (const study::DetectionSource& source : table.sources) {
    by_format[source.format] += source.detections;
    read += source.detections;
  }
  Names counts;
  for (const auto& [format, count] : by_format) counts.push_back(fmt::format("{} from {}", count, format));
  fmt::print(stderr, "{} detections. Read {}{}.\n", result.detections, join(counts),
             read > table.rows.size() ? fmt::format("; {} were copies", read - table.rows.size()) : "");
  return exit_yes;
}

}  // namespace lutra::cli
