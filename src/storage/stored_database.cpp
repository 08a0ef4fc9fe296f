#include "storage/stored_database.hpp"

#include <algorithm>

#include "storage/file.hpp"

namespace lutra::storage {
namespace {

namespace fs = std::filesystem;

// No real table reaches this row id, so a higher one is a sign of damage.
constexpr std::int64_t max_row_id = std::int64_t{1} << 48;

// From the file's header, since SQLite answers no pragma about a damaged file.
std::int64_t version_in_header(const fs::path& file) {
  constexpr std::size_t version_at = 60;
  const std::string header = read_stored_bytes(file, 100).value_or("");
  // The twenty bytes that SQLite reserves are zero in a header that is whole.
  if (!header.starts_with("SQLite format 3") || header.size() < 100 || header.substr(72, 20) != std::string(20, '\0'))
    return 0;
  std::int64_t version = 0;
  for (const char byte : header.substr(version_at, 4)) version = version << 8 | static_cast<std::uint8_t>(byte);
  return version;
}

// The lowest row id above `after` that lies past a damaged page. It tries ever higher ids until a row can be read, and
// then searches back from there.
std::optional<std::int64_t> first_past_damage(Database& database, const std::string& table, std::int64_t after) {
  for (std::int64_t leap = 1; leap < max_row_id; leap += leap / 4 + 1) {
    std::optional<std::int64_t> first;
    const auto problem = attempt([&] {
      auto row =
          database.query(fmt::format("select rowid from {} where rowid > ? order by rowid", table), after + leap);
      if (!row.next() || row.integer(0) <= after + leap) return;
      first = row.integer(0);
      auto before =
          database.query(fmt::format("select rowid from {} where rowid < ? order by rowid desc", table), *first);
      while (before.next() && before.integer(0) > after + 1 && before.integer(0) < *first) first = before.integer(0);
    });
    if (first || !problem) return first;
  }
  return std::nullopt;
}

// Throws only if `to` cannot be written.
std::int64_t copy_readable_rows(Database& from, Database& to, const StoredDatabase::Table& table) {
  std::string marks = "?";
  for (auto commas = std::ranges::count(table.columns, ','); commas > 0; --commas) marks += ", ?";
  Statement insert =
      to.query(fmt::format("insert or ignore into {} ({}) values ({})", table.name, table.columns, marks));
  const int id_column = static_cast<int>(std::ranges::count(marks, '?'));
  const std::string select =
      fmt::format("select {}, rowid from {} where rowid >= ? order by rowid", table.columns, table.name);
  std::int64_t copied = 0;
  for (std::optional<std::int64_t> start = 0; start && *start < max_row_id;) {
    std::int64_t last = *start - 1;
    std::optional<Statement> row;
    bool has_ended = false;
    const auto step = [&] {
      if (!row) row.emplace(from.query(select, *start));
      has_ended = !row->next();
    };
    while (!attempt(step) && !has_ended && row->integer(id_column) > last && row->integer(id_column) < max_row_id) {
      last = row->integer(id_column);
      insert.run_with_columns_of(*row);
      ++copied;
    }
    start = has_ended ? std::nullopt : first_past_damage(from, table.name, last);
  }
  return copied;
}

void remove_database(const fs::path& file) {
  std::error_code ignored;
  for (const char* ending : {"-wal", "-shm", "-journal", ""}) fs::remove(file.string() + ending, ignored);
}

}  // namespace

void StoredDatabase::use(const Work& work) {
  try {
    run(work);
  } catch (const Damaged& damage) {
    replace(damage.cause());
    run(work);
  }
}

void StoredDatabase::run(const Work& work) {
  if (!database_) {
    // SQLite takes an empty file for a new one, but ours has its tables from the start.
    if (std::error_code error; !std::exchange(has_been_opened_, true) && fs::file_size(file_, error) == 0)
      damage_ = fmt::format("{} is damaged (it is empty); whatever it held is lost", file_.filename().string());
    Database database{file_};
    layout_.format.check(file_, database.pragma("user_version"));
    layout_.prepare(database);
    database_ = std::move(database);
    is_fresh_ = true;
  }
  work(*database_, is_fresh_);
  is_fresh_ = false;
}

// The new file is complete before the old one is moved. After a power cut in between, the repair simply runs again.
void StoredDatabase::replace(std::string_view cause) {
  close();
  layout_.format.check(file_, version_in_header(file_));
  const fs::path draft = file_.string() + ".new";
  remove_database(draft);
  std::string outcome;
  const auto problem = attempt([&] { outcome = save_rows(draft); });
  if (problem) remove_database(draft);
  damage_ = set_aside_and_describe(file_, cause, problem ? "nothing was saved: " + *problem : outcome);
  if (problem) return;
  std::error_code error;
  fs::rename(draft, file_, error);
  if (error) throw Error{"cannot replace {}: {}", file_.string(), error.message()};
  sync_folder(file_.parent_path());
}

std::string StoredDatabase::save_rows(const fs::path& draft) const {
  Database damaged = Database::read_only(file_);
  // With this SQLite reads on in a file that is shorter than its header says, or has a damaged schema.
  attempt([&] { damaged.execute("pragma writable_schema = on"); });
  Database fresh{draft};
  layout_.prepare(fresh);
  Names counts;
  fresh.transaction([&] {
    for (const Table& table : layout_.saved) {
      const std::int64_t count = copy_readable_rows(damaged, fresh, table);
      if (!table.holds.empty()) counts.push_back(fmt::format("{} saved: {}", table.holds, count));
    }
  });
  // Closing would do this too, but would not say if it failed.
  fresh.query("pragma wal_checkpoint(truncate)").next();
  return join(counts);
}

void check_integrity(Database& database, const fs::path& file, std::string_view table) {
  auto verdict = database.query(fmt::format("pragma integrity_check({})", table.empty() ? "1" : table));
  if (!verdict.next() || verdict.text(0) == "ok") return;
  const Names lines = split(verdict.text(0), "\n");
  throw Damaged{file, printable(lines.empty() ? "" : lines.back())};
}

std::optional<std::string> find_damage(const fs::path& file) {
  try {
    Database database = Database::read_only(file);
    check_integrity(database, file);
  } catch (const Damaged& damage) {
    return std::string{damage.cause()};
  } catch (const Error&) {
    return std::nullopt;
  }
  return std::nullopt;
}

void number_rows_above(Database& database, std::string_view table, std::int64_t last) {
  if (last == 0) return;
  if (database.execute("update sqlite_sequence set seq = max(seq, ?) where name = ?", last, table) == 0)
    database.execute("insert into sqlite_sequence values (?, ?)", table, last);
}

}  // namespace lutra::storage
