#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "base/time.hpp"
#include "shore/responses.hpp"
#include "study/tag_sheet.hpp"

namespace lutra::shore {

/// The routes under /api/results: the detections, the tracks and the report of a day or a hunt.
///
/// A file may take minutes, and the task's offloaded work would hold up logins and the map for so long. So files are
/// made one at a time by a thread of their own, at a low priority, which starts with the first request.
class Downloads {
public:
  using Respond = std::function<void(WebResponse)>;

  struct Settings {
    std::filesystem::path log_root;
    std::filesystem::path chart_file;
    std::shared_ptr<const study::TagSheet> tag_sheet;  ///< May be null.
  };

  explicit Downloads(Settings settings);
  Downloads(const Downloads&) = delete;
  Downloads& operator=(const Downloads&) = delete;

  /// Cancels the work, and deletes the files.
  ~Downloads();

  /// @param path what follows /api/results. @throws NotFound, InputError
  void request(const Names& path, Instant now, const Respond& respond);

  /// Answers the requests whose files are ready or that have waited long, and drops what nobody waits for.
  void tick(Instant now);

  /// Whether tick() has something to do.
  bool is_busy() const;

private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace lutra::shore
