#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>

#include "imc/msg/hunt_order.hpp"
#include "report/thinning.hpp"

namespace lutra::shore {

/// A hunt, as the logs tell of it.
struct LoggedHunt {
  imc::HuntOrder order;       ///< The last that was heard.
  std::set<std::string> ids;  ///< Boats that start one by one have several, until they hear each other.
  report::Extent times_s;
};

/// Which days and hunts the logs under a folder hold. Their names cannot tell that: a log may run for days, and a boat
/// that was out of reach delivers its detections late. Each log is read once, and again if it has grown.
class LogIndex {
public:
  /// Called now and then with the share that is done. It may throw to cancel; what has been read is kept.
  using OnReading = std::function<void(double share)>;

  explicit LogIndex(std::filesystem::path root) : root_{std::move(root)} {}

  /// Reads the new and the changed logs, the newest first. Those that ended long before `since_s` are passed over.
  void update(double since_s, const OnReading& on_reading);

  /// The start of each UTC day on which something was recorded, with the number of tags that were heard on it.
  std::map<double, std::size_t> days() const;

  /// In order of their start.
  std::vector<LoggedHunt> hunts() const;

  bool has_detections(report::Extent times_s) const;

  /// The data files that hold something of that time.
  std::vector<std::filesystem::path> logs_of(report::Extent times_s) const;

private:
  struct Day {
    report::Extent times_s;
    report::Extent detections_s;
    std::set<std::uint64_t> tags;
  };

  struct Log {
    std::uintmax_t bytes = 0;
    std::map<double, Day> days;
    std::vector<LoggedHunt> hunts;
  };

  static Log read_log(const std::filesystem::path& file, const std::function<void()>& on_reading);

  std::filesystem::path root_;
  std::map<std::filesystem::path, Log> logs_;
};

}  // namespace lutra::shore
