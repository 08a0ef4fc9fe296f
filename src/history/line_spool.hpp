#pragma once

#include <deque>
#include <filesystem>

#include "storage/stored_database.hpp"

namespace lutra::history {

/// The lines that the database has not yet taken, on disk. While the disk fails they wait in memory.
/// It is not thread-safe.
class LineSpool {
public:
  static constexpr int format_version = 1;
  static constexpr std::size_t batch_bytes = 1 << 19;
  static constexpr std::size_t max_memory_bytes = 16 << 20;

  struct Batch {
    std::string lines;
    std::int64_t last_row = 0;  ///< 0 if it is from memory.
  };

  /// Beyond `max_bytes` the oldest go.
  LineSpool(std::filesystem::path file, std::int64_t max_bytes);

  void add(std::string lines);

  /// The oldest lines; none if nothing waits. They stay until remove().
  Batch oldest();
  void remove(const Batch& batch);

  std::int64_t waiting_bytes() const { return disk_bytes_ + static_cast<std::int64_t>(memory_bytes_); }
  std::uint64_t lost_points() const { return lost_points_; }

  /// Why the disk last failed; empty once it works again.
  const std::string& problem() const { return problem_; }

  /// Says once that the file has been set aside, and a new one has taken its place; otherwise empty.
  std::string take_damage() { return file_.take_damage(); }

private:
  void on_disk(const std::function<void(storage::Database&)>& work);
  void pop_memory();

  storage::StoredDatabase file_;
  std::int64_t max_bytes_;
  std::int64_t last_row_ = 0;  // The highest that has been handed out.
  std::int64_t disk_bytes_ = 0;
  std::deque<std::string> memory_;
  std::size_t memory_bytes_ = 0;
  std::uint64_t lost_points_ = 0;
  std::string problem_;
};

}  // namespace lutra::history
