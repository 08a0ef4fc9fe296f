#include <algorithm>
#include <cctype>
#include <ranges>

#include "base/output_name.hpp"
#include "calibration/plots.hpp"
#include "calibration/refusal.hpp"
#include "calibration/settings_file.hpp"
#include "commands.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

using OutputFiles = std::vector<std::pair<std::filesystem::path, std::string>>;

// The boat's name comes from the log, and must not choose the folder.
std::string usual_calibration_file(std::string boat) {
  std::ranges::replace_if(boat, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
  return boat + "-calibration.ini";
}

// The .ini file comes last, so that its plots are there if it is.
OutputFiles calibration_files(const calibration::Calibration& result, const std::filesystem::path& ini) {
  OutputFiles files;
  for (auto& [subject, svg] : calibration::draw_plots(result))
    files.emplace_back(ini.parent_path() / fmt::format("{}-{}.svg", ini.stem().string(), subject), std::move(svg));
  files.emplace_back(ini, calibration::settings_file(result));
  return files;
}

void write_calibration(const OutputFiles& files, bool replaces) {
  for (const auto& [path, text] : std::ranges::reverse_view{files}) {
    std::error_code ignored;
    const auto status = std::filesystem::symlink_status(path, ignored);
    if (!exists(status)) continue;
    if (!is_regular_file(status)) throw InputError{Place{path.string()}, "it is not a plain file; choose another -o"};
    if (!replaces) throw InputError{Place{path.string()}, "it is there already; choose another -o, or add --force"};
  }
  for (const auto& [path, text] : files) storage::replace_file(path, as_bytes(text));
}

int refuse_calibration(const Names& reasons) {
  for (const std::string& reason : reasons) fmt::print(stderr, "{}.\n", reason);
  fmt::print(stderr, "Nothing is written.\n");
  return exit_no;
}

}  // namespace

int calibrate(const CalibrateFlags& flags) {
  choose_format(flags.out, {{"ini", {".ini"}}});
  if (!flags.out.empty() && !std::filesystem::path{flags.out}.has_filename())
    throw InputError{Place{flags.out}, "-o names a file, such as calibration.ini"};
  try {
    calibration::TrialLog log = calibration::read_trial({flags.logs.begin(), flags.logs.end()});
    for (const std::string& warning : log.warnings) fmt::print(stderr, "warning: {}\n", warning);
    const calibration::Outcome outcome = calibration::calibrate(std::move(log));
    if (!outcome.calibration) return refuse_calibration(outcome.refusals);
    const calibration::Calibration& result = *outcome.calibration;
    const OutputFiles files =
        calibration_files(result, flags.out.empty() ? usual_calibration_file(result.log.boat) : flags.out);
    write_calibration(files, flags.replaces);
    fmt::print("{}", calibration::summary(result));
    for (const auto& [path, text] : files) fmt::print(stderr, "Wrote {}\n", path.string());
    return exit_yes;
  } catch (const calibration::Refusal& refusal) {
    return refuse_calibration({fmt::format("Cannot tell any number: {}", refusal.what())});
  }
}

}  // namespace lutra::cli
