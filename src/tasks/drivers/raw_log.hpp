#pragma once

#include <utility>

#include "runtime/task.hpp"
#include "storage/file.hpp"

namespace lutra {

/// Keeps all that the hydrophone sends, if its key names a folder.
class RawLog {
public:
  explicit RawLog(Task* task)
      : task_{*task},
        folder_{task,
                "Rawlogfile folder",
                {.about = "Also keeps all that it sends there, in a file for each day", .change = Change::never}} {}

  void add(std::string_view text) {
    constexpr std::size_t max_bytes = 1 << 20;
    if (!folder_->empty() && unsaved_.size() < max_bytes) unsaved_ += text;
  }

  void save() {
    if (unsaved_.empty() || !task_.can_offload()) return;
    const auto file = task_.vessel().writable(*folder_) / fmt::format("{}-hydrophone-{}.txt", task_.vessel().name,
                                                                      format_utc(task_.wall_time_s(), "%Y%m%d"));
    task_.try_offload(
        [file, text = std::exchange(unsaved_, {})] {
          storage::make_folders(file.parent_path());
          storage::File raw{file, storage::File::Mode::append};
          raw.append(as_bytes(text));
          raw.sync();
        },
        [this](const std::optional<std::string>& problem) {
          if (std::exchange(problem_, problem) != problem && problem) task_.log_warning("no raw log: {}", *problem);
        });
  }

private:
  Task& task_;
  Parameter<std::string> folder_;
  std::string unsaved_;
  std::optional<std::string> problem_;
};

}  // namespace lutra
