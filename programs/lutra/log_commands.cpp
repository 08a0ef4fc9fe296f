#include <fstream>

#include "base/output_name.hpp"
#include "base/time.hpp"
#include "commands.hpp"
#include "logs/summary.hpp"
#include "logs/track.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

// Files, or standard output for an empty path, whose every write is checked.
class Outputs {
public:
  logs::TextSink open(const std::filesystem::path& path) {
    if (path.empty()) return [](std::string_view text) { fmt::print("{}", text); };
    storage::make_folders(path.parent_path());
    std::ofstream& file = files_.try_emplace(path, path, std::ios::binary).first->second;
    return [&file, path](std::string_view text) {
      if (!(file << text)) throw Error{"cannot write {}", path.string()};
    };
  }

  void close() {
    for (auto& [path, file] : files_) {
      if (!file.flush()) throw Error{"cannot write {}", path.string()};
    }
  }

  std::size_t file_count() const { return files_.size(); }

private:
  std::map<std::filesystem::path, std::ofstream> files_;
};

void warn(const Names& warnings) {
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
}

// The output is opened before the log has been read, so it must not be a part of it.
void refuse_overwriting(const LogFlags& flags) {
  std::error_code ignored;
  const std::string name = std::filesystem::path{flags.out}.filename().string();
  if (name.starts_with("Data.lsf") || name.starts_with("IMC.xml") ||
      std::filesystem::equivalent(flags.out, flags.path, ignored)) {
    if (!std::filesystem::is_directory(flags.out, ignored))
      throw InputError{"--out: {} would overwrite a log", flags.out};
  }
}

}  // namespace

int log_info(const LogFlags& flags) {
  logs::LogReader reader{flags.path, flags.definitions};
  const logs::Summary summary = logs::summarise(reader);
  warn(reader.warnings());
  if (flags.as_json) {
    fmt::print("{}\n", summary.to_json());
  } else {
    fmt::print("{} messages in {} {}, {} bytes damaged\n", summary.messages, reader.files().size(),
               reader.files().size() == 1 ? "log" : "logs", summary.damaged_bytes);
    if (summary.first_time_s) {
      fmt::print("{} to {} ({:.0f} s)\n", format_iso_time(*summary.first_time_s), format_iso_time(*summary.last_time_s),
                 *summary.last_time_s - *summary.first_time_s);
    }
    for (const auto& [type, count] : summary.types) fmt::print("{:>10}  {}\n", count, one_line(type));
  }
  if (summary.messages == 0 && summary.damaged_bytes > 0)
    throw InputError{Place{flags.path}, "it holds no IMC packets"};
  return exit_yes;
}

int log_export(const LogFlags& flags) {
  refuse_overwriting(flags);
  if (flags.format == "csv") {
    require_folder_name(flags.out);
  } else {
    choose_format(flags.out, {{"jsonl", {".jsonl", ".ndjson"}}});
  }
  logs::LogReader reader{flags.path, flags.definitions};
  Outputs outputs;
  const std::filesystem::path folder = flags.out.empty() ? "csv" : flags.out;
  bool takes_stdout = flags.out.empty() && flags.types.size() == 1;
  const auto open_table = [&](const std::string& name) {
    return outputs.open(std::exchange(takes_stdout, false) ? "" : folder / (name + ".csv"));
  };
  const std::uint64_t count = flags.format == "csv"
                                  ? logs::export_csv(reader, flags.types, open_table)
                                  : logs::export_json_lines(reader, flags.types, outputs.open(flags.out));
  outputs.close();

  warn(reader.warnings());
  if (flags.format == "csv" && outputs.file_count() > 0)
    fmt::print(stderr, "Wrote {} rows in {} tables to {}\n", count, outputs.file_count(), folder.string());
  if (count == 0) fmt::print(stderr, "The log holds no such messages.\n");
  return count > 0 ? exit_yes : exit_no;
}

int log_track(const LogFlags& flags) {
  refuse_overwriting(flags);
  const bool is_gpx =
      choose_format(flags.out, {{"geojson", {".geojson", ".json"}}, {"gpx", {".gpx"}}}, flags.format) == "gpx";
  Outputs outputs;
  Names warnings;
  const std::uint64_t count =
      logs::export_track(flags.path, is_gpx ? logs::TrackFormat::gpx : logs::TrackFormat::geojson, flags.interval_s,
                         outputs.open(flags.out), warnings);
  outputs.close();
  warn(warnings);
  if (count == 0) fmt::print(stderr, "The log holds no positions.\n");
  return count > 0 ? exit_yes : exit_no;
}

}  // namespace lutra::cli
