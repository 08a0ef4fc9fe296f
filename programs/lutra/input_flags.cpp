#include "input_flags.hpp"

#include <chrono>
#include <fstream>
#include <utility>

#include <unistd.h>

#include "platform/cores.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

struct ProgressLine {
  bool is_terminal = isatty(STDERR_FILENO) != 0;
  bool is_shown = false;
  std::chrono::steady_clock::time_point due = std::chrono::steady_clock::now() + std::chrono::seconds{2};
};

ProgressLine& progress_line() {
  static ProgressLine line;
  return line;
}

}  // namespace

study::TagSheet read_tag_sheet(const InputFlags& flags) {
  return flags.tag_sheet.empty() ? study::TagSheet{} : study::TagSheet::read(flags.tag_sheet);
}

tracking::InputRequest to_request(const InputFlags& flags, const study::TagSheet& sheet, const Names& outputs) {
  tracking::InputRequest request{.files = {.paths = {flags.paths.begin(), flags.paths.end()},
                                           .receivers = {flags.receivers.begin(), flags.receivers.end()},
                                           .columns = flags.columns,
                                           .time_zone = flags.time_zone,
                                           .progress = show_progress,
                                           .for_each = platform::Cores{}},
                                 .sheet = &sheet};
  for (const study::TagRow& row : sheet.rows()) {
    if (row.release_place) request.files.releases.push_back(*row.release_place);
  }
  if (!flags.date_order.empty())
    request.files.date_order = flags.date_order == "dmy" ? study::DateOrder::day_first : study::DateOrder::month_first;
  request.factors.of_tags_m =
      at_place({}, "--tag-depth-factors", [&] { return tracking::DepthFactors::parse(flags.tag_depth_factors); });
  if (flags.depth_factor_m >= 0) request.factors.usual_m = flags.depth_factor_m;
  for (const std::filesystem::path output : outputs) {
    if (output.empty()) continue;
    std::error_code ignored;
    if (is_directory(output, ignored) || to_lower(output.filename().string()).find(".lsf") != std::string::npos)
      throw InputError{"{} is a log or a folder; write to another file", output.string()};
    // A file is written under the second name until it is whole.
    request.outputs.insert(request.outputs.end(), {output, output.string() + ".new"});
  }
  return request;
}

void show_progress(std::string_view work, double share) {
  ProgressLine& line = progress_line();
  const auto now = std::chrono::steady_clock::now();
  if (now < line.due) return;
  line.due = now + std::chrono::milliseconds{line.is_terminal ? 200 : 5000};
  line.is_shown = line.is_terminal;
  fmt::print(stderr, "{}{}: {:.0f} %{}", line.is_terminal ? "\r\x1B[K" : "", work, 100 * share,
             line.is_terminal ? "\r" : "\n");
}

void end_progress() {
  if (std::exchange(progress_line().is_shown, false)) fmt::print(stderr, "\r\x1B[K");
}

void print_warnings(const Names& warnings) {
  end_progress();
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);
}

void write_output(const std::string& path,
                  const std::function<void(const std::function<void(std::string_view)>&)>& contents) {
  if (path.empty()) {
    return contents([](std::string_view text) {
      end_progress();
      fmt::print("{}", text);
    });
  }
  // A device or a pipe, such as /dev/null, must not be replaced by a file.
  std::error_code ignored;
  const bool is_there = std::filesystem::exists(path, ignored);
  if (is_there && !std::filesystem::is_regular_file(path, ignored)) {
    std::ofstream stream{path};
    contents([&](std::string_view text) { stream << text; });
    if (!stream.flush()) throw Error{"cannot write {}", path};
    return;
  }
  // Nor must a link, such as /dev/stdout.
  storage::replace_file_in_parts(is_there ? std::filesystem::canonical(path) : std::filesystem::path{path},
                                 [&](storage::File& file) {
                                   constexpr std::size_t block_bytes = 1 << 16;
                                   std::string block;
                                   contents([&](std::string_view text) {
                                     block += text;
                                     if (block.size() >= block_bytes) file.append(as_bytes(std::exchange(block, {})));
                                   });
                                   file.append(as_bytes(block));
                                 });
}

}  // namespace lutra::cli
