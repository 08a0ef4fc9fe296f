#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/text_file.hpp"
#include "study/code_space.hpp"
#include "tracking/records.hpp"

namespace lutra::tracking {
namespace {

// Sorts what the user named into logs and tables.
class InputFinder {
public:
  using Path = std::filesystem::path;

  explicit InputFinder(const InputRequest& request) : request_{request} {
    for (const Path& path : request.files.receivers) refuse_output(path);
    if (request.sheet != nullptr) refuse_output(request.sheet->file());
    for (const Path& path : request.files.paths) {
      if (std::error_code ignored; is_directory(path, ignored)) {
        search(path);
      } else if (to_lower(path.filename().string()).find(".lsf") != std::string::npos) {
        logs.push_back(path);
      } else if (is_binary(path)) {
        throw InputError{Place{path.string()}, "Lutra reads no {} files; {}", path.extension().string(), how_to_export};
      } else {
        add_table(path);
      }
    }
  }

  std::vector<Path> logs;
  std::vector<Path> tables;
  Names warnings;

private:
  static constexpr std::string_view how_to_export = "export it as CSV from VUE, Fathom, ComPort or the spreadsheet";

  static bool is_binary(const Path& path) {
    return contains(split(".vrl .vdat .tbdb .xlsx .xls .ods .parquet .zip", " "), to_lower(path.extension().string()));
  }

  bool is_output(const Path& path) const {
    std::error_code ignored;
    return std::ranges::any_of(request_.outputs, [&](const Path& output) { return equivalent(path, output, ignored); });
  }

  void refuse_output(const Path& path) const {
    if (is_output(path)) throw InputError{"{} is an input; write to another file", path.string()};
  }

  void add_table(const Path& path) {
    refuse_output(path);
    std::error_code error;
    const Path whole = canonical(path, error);
    if (error || taken_.insert(whole).second) tables.push_back(path);
  }

  bool is_given_otherwise(const Path& path) const {
    std::error_code ignored;
    const auto is_it = [&](const Path& other) { return equivalent(path, other, ignored); };
    return std::ranges::any_of(request_.files.receivers, is_it) ||
           (request_.sheet != nullptr && is_it(request_.sheet->file()));
  }

  static std::vector<Path> list_files(const Path& folder) {
    std::vector<Path> files;
    try {
      constexpr auto options = std::filesystem::directory_options::skip_permission_denied;
      for (const auto& entry : std::filesystem::recursive_directory_iterator{folder, options}) {
        // macOS and Excel leave hidden twins beside a file.
        const std::string name = entry.path().filename().string();
        if (entry.is_regular_file() && !name.starts_with('.') && !name.starts_with("~$")) files.push_back(entry.path());
      }
    } catch (const std::filesystem::filesystem_error& error) {
      throw InputError{Place{folder.string()}, "cannot list it: {}", error.code().message()};
    }
    std::ranges::sort(files);
    return files;
  }

  void search(const Path& folder) {
    const std::vector<Path> files = list_files(folder);
    const auto is_log = [](const Path& file) {
      const Path name = file.filename();
      return name == "Data.lsf" || name == "Data.lsf.gz" || name == "Data.lsf.bz2";
    };
    const bool has_logs = std::ranges::any_of(files, is_log);
    if (has_logs) logs.push_back(folder);
    bool has_tables = false;
    Names skipped;
    for (const Path& file : files) {
      const std::string extension = to_lower(file.extension().string());
      const bool is_table = extension == ".csv" || extension == ".tsv";
      if ((!is_table && extension != ".txt" && !is_binary(file)) || is_given_otherwise(file)) continue;
      if (is_binary(file) || !holds_detections(file, is_table)) {
        // A simulation and the link leave these beside the logs.
        const bool is_own = file.filename() == "truth.csv" || file.filename() == "link-traffic.csv";
        if (extension != ".txt" && !is_own && !is_output(file))
          skipped.push_back(file.lexically_relative(folder).string());
        continue;
      }
      // What an earlier run made of these logs is made anew.
      if (has_logs && is_output(file) && TextPieces{file, study::max_table_bytes}.next()->starts_with("utc,toa_s,"))
        continue;
      has_tables = true;
      add_table(file);
    }
    if (!has_logs && !has_tables) {
      throw InputError{Place{folder.string()}, "there is no log (Data.lsf) and no table of detections in or under it{}",
                       skipped.empty() ? "" : fmt::format(", only {}", study::list_a_few(skipped))};
    }
    if (skipped.empty()) return;
    warnings.push_back(fmt::format("{}: these are no text tables of detections, and are not read: {}", folder.string(),
                                   study::list_a_few(skipped)));
  }

  // A damaged table is an error, but a note that is no text is not.
  bool holds_detections(const Path& file, bool is_table) const {
    try {
      return study::holds_detections(file, request_.files.columns);
    } catch (const InputError&) {
      if (is_table) throw;
      return false;
    }
  }

  const InputRequest& request_;
  std::set<Path> taken_;
};

// What a tag's data mean, in the order that GivenFactors tells. Empty if the user does not say.
std::optional<study::Sensor> given_sensor(const GivenFactors& given, const std::string& name) {
  const auto by_factor = [](double factor_m) { return study::Sensor{factor_m > 0 ? "depth" : "none", "m", factor_m}; };
  const auto tag = study::to_tag(name);
  if (!tag || !study::sends_data(*tag)) return std::nullopt;
  const study::Tag thelmas = study::in_thelma_spelling(*tag);
  const bool is_usual = contains(Names{"S256", "S64K", "HS256"}, thelmas.protocol);
  for (const std::string& key : {name, thelmas.name(), is_usual ? std::to_string(tag->number) : name}) {
    if (const auto own = given.of_tags_m.find(key); own != given.of_tags_m.end()) return by_factor(own->second);
  }
  const study::TagRow* row = study::find_in_sheet(given.sheet, name);
  if (row != nullptr && !row->sensor.quantity.empty() && (row->sensor.slope || !row->sensor.is_depth()))
    return row->sensor;
  return is_usual && given.usual_m ? std::optional{by_factor(*given.usual_m)} : std::nullopt;
}

void convert_depths(const GivenFactors& given, Inputs& inputs) {
  study::DetectionTable& table = inputs.detections;
  std::vector<std::optional<study::Sensor>> sensors;
  sensors.reserve(table.tags.size());
  for (const std::string& tag : table.tags) sensors.push_back(given_sensor(given, tag));
  bool has_counts = false;
  for (study::DetectionRow& row : table.rows) {
    if (std::isnan(row.data) || sensors.empty()) continue;
    has_counts = true;
    if (const auto& sensor = sensors[row.tag])
      row.tag_depth_m = sensor->is_depth() ? std::max(*sensor->value(row.data), 0.0) : NAN;
  }
  if (!inputs.has_logs && !has_counts && (given.usual_m || !given.of_tags_m.empty())) {
    throw InputError{
        "--depth-factor and --tag-depth-factors are for logs and for tables with the tags' data; another table has the "
        "column tag_depth_m"};
  }
}

}  // namespace

study::TagSheet sheet_of_heard(const Inputs& inputs, const study::TagSheet& given) {
  const study::DetectionTable& table = inputs.detections;
  if (!inputs.has_logs || table.tags.empty()) return given;
  std::vector<double> heard_s(table.tags.size());
  for (const study::DetectionRow& row : table.rows) heard_s[row.tag] = row.time_s;
  std::vector<study::TagRow> rows = given.rows();
  std::set<std::string> added;
  for (std::size_t i = 0; i < table.tags.size(); ++i) {
    const auto tag = study::to_tag(table.tags[i]);
    if (!tag || study::find_in_sheet(&given, table.tags[i]) != nullptr) continue;
    const study::TagRow* row = inputs.settings.row_at(*tag, heard_s[i], imc::no_system);
    if (row != nullptr && added.insert(row->tag.name()).second) rows.push_back(*row);
  }
  return study::TagSheet{std::move(rows), given.file()};
}

Inputs read_inputs(const InputRequest& request) {
  const InputFinder found{request};
  GivenFactors given = request.factors;
  if (request.sheet != nullptr) given.sheet = request.sheet;
  Inputs inputs = read_logs(found.logs, given, request.files.most, request.files.progress, request.files.for_each);
  inputs.has_tables = !found.tables.empty();
  if (!inputs.has_tables && (!request.files.receivers.empty() || !request.files.columns.empty()))
    throw InputError{"--receivers and --columns are for tables; logs tell where the boats were"};
  std::ranges::copy(found.warnings, std::back_inserter(inputs.detections.warnings));
  study::FileRequest files = request.files;
  files.paths = found.tables;
  inputs.deployments = study::read_detection_files(files, inputs.detections);
  convert_depths(given, inputs);
  return inputs;
}

}  // namespace lutra::tracking
