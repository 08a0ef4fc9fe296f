#include "history/line_spool.hpp"

#include <algorithm>
#include <utility>

#include "storage/file.hpp"

namespace lutra::history {
namespace {

std::int64_t bytes_up_to(storage::Database& database, std::int64_t row) {
  auto sum = database.query("SELECT coalesce(sum(length(lines)), 0) FROM batches WHERE id <= ?", row);
  sum.next();
  return sum.integer(0);
}

void prepare(storage::Database& database) {
  database.keep_cache_small();
  database.execute("CREATE TABLE IF NOT EXISTS batches (id INTEGER PRIMARY KEY AUTOINCREMENT, lines BLOB NOT NULL)");
  database.execute(fmt::format("PRAGMA user_version = {}", LineSpool::format_version));
}

}  // namespace

LineSpool::LineSpool(std::filesystem::path file, std::int64_t max_bytes)
    : file_{std::move(file), {{"history", format_version}, prepare, {{"batches", "id, lines", "batches"}}}},
      max_bytes_{max_bytes} {}

void LineSpool::on_disk(const std::function<void(storage::Database&)>& work) {
  const auto problem = storage::attempt([&] {
    file_.use([&](storage::Database& database, bool is_fresh) {
      if (is_fresh) {
        // A batch from a damaged earlier file may still be uploading. New rows get higher ids, so that removing it
        // does not remove them.
        storage::number_rows_above(database, "batches", last_row_);
        disk_bytes_ = bytes_up_to(database, INT64_MAX);
      }
      work(database);
    });
  });
  if (problem) problem_ = *problem;
}

void LineSpool::pop_memory() {
  memory_bytes_ -= memory_.front().size();
  memory_.pop_front();
}

void LineSpool::add(std::string lines) {
  memory_bytes_ += lines.size();
  if (!lines.empty()) memory_.push_back(std::move(lines));
  if (memory_.empty()) return;
  on_disk([&](storage::Database& database) {
    for (; !memory_.empty(); pop_memory()) {
      database.execute("INSERT INTO batches (lines) VALUES (?)", as_bytes(memory_.front()));
      disk_bytes_ += std::ssize(memory_.front());
    }
    problem_.clear();
  });
  for (; memory_bytes_ > max_memory_bytes; pop_memory()) lost_points_ += std::ranges::count(memory_.front(), '\n');
  for (std::int64_t before = INT64_MAX; disk_bytes_ > max_bytes_ && disk_bytes_ < std::exchange(before, disk_bytes_);) {
    const Batch batch = oldest();
    remove(batch);
    lost_points_ += std::ranges::count(batch.lines, '\n');
  }
}

LineSpool::Batch LineSpool::oldest() {
  Batch batch;
  on_disk([&](storage::Database& database) {
    batch = {};
    for (auto row = database.query("SELECT id, lines FROM batches ORDER BY id");
         batch.lines.size() < batch_bytes && row.next();) {
      batch.lines += as_text(row.blob(1));
      batch.last_row = row.integer(0);
    }
  });
  last_row_ = std::max(last_row_, batch.last_row);
  // Lines in memory go first. A read-only disk cannot delete uploaded rows, and would return them for ever.
  return memory_.empty() ? batch : Batch{memory_.front()};
}

void LineSpool::remove(const Batch& batch) {
  if (batch.last_row == 0 && !memory_.empty() && memory_.front() == batch.lines) pop_memory();
  if (batch.last_row == 0) return;
  on_disk([&](storage::Database& database) {
    const std::int64_t bytes = bytes_up_to(database, batch.last_row);
    database.execute("DELETE FROM batches WHERE id <= ?", batch.last_row);
    disk_bytes_ -= bytes;
  });
}

}  // namespace lutra::history
