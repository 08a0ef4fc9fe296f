#include "storage/database.hpp"

#include <algorithm>
#include <array>

#include <sqlite3.h>

#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra::storage {
namespace {

bool is_damage(sqlite3* database) {
  // Noise in the header or the schema can leave a file that SQLite reads, but that has other tables than it had.
  constexpr std::array signs{"unsupported file format", "no such column", "has no column", "columns but"};
  const int code = sqlite3_errcode(database);
  const std::string_view text = sqlite3_errmsg(database);
  const auto is_said = [&](const char* sign) { return text.find(sign) != std::string_view::npos; };
  return code == SQLITE_CORRUPT || code == SQLITE_NOTADB ||
         (code == SQLITE_ERROR && std::ranges::any_of(signs, is_said));
}

[[noreturn]] void fail(sqlite3* database) {
  if (is_damage(database)) throw Damaged{sqlite3_db_filename(database, "main"), printable(sqlite3_errmsg(database))};
  throw Error{"{}: {}", sqlite3_db_filename(database, "main"), sqlite3_errmsg(database)};
}

void check(sqlite3_stmt* statement, int status) {
  if (status != SQLITE_OK) fail(sqlite3_db_handle(statement));
}

}  // namespace

Statement::Statement(sqlite3_stmt* handle) : handle_{handle, sqlite3_finalize} {}

bool Statement::next() {
  const int status = sqlite3_step(handle_.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) check(handle_.get(), status);
  return status == SQLITE_ROW;
}

void Statement::run_with_columns_of(const Statement& other) {
  rewind();
  for (; bound_ < sqlite3_bind_parameter_count(handle_.get()); ++bound_)
    check(handle_.get(),
          sqlite3_bind_value(handle_.get(), bound_ + 1, sqlite3_column_value(other.handle_.get(), bound_)));
  next();
}

std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(handle_.get(), column); }

double Statement::real(int column) const { return sqlite3_column_double(handle_.get(), column); }

std::optional<double> Statement::real_or_null(int column) const {
  return sqlite3_column_type(handle_.get(), column) == SQLITE_NULL ? std::nullopt : std::optional{real(column)};
}

void Statement::rewind() {
  sqlite3_reset(handle_.get());
  bound_ = 0;
}

void Statement::bind(std::optional<double> value) {
  value ? bind(*value) : check(handle_.get(), sqlite3_bind_null(handle_.get(), ++bound_));
}

std::string Statement::text(int column) const { return std::string{as_text(blob(column))}; }

Bytes Statement::blob(int column) const {
  const auto* first = static_cast<const std::uint8_t*>(sqlite3_column_blob(handle_.get(), column));
  return {first, first + sqlite3_column_bytes(handle_.get(), column)};
}

void Statement::bind_integer(std::int64_t value) {
  check(handle_.get(), sqlite3_bind_int64(handle_.get(), ++bound_, value));
}

void Statement::bind(double value) { check(handle_.get(), sqlite3_bind_double(handle_.get(), ++bound_, value)); }

// SQLite would take the null pointer of an empty view for NULL.
void Statement::bind(std::string_view value) {
  const char* first = value.empty() ? "" : value.data();
  check(handle_.get(),
        sqlite3_bind_text64(handle_.get(), ++bound_, first, value.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Statement::bind(ByteView value) {
  const char* first = value.empty() ? "" : as_text(value).data();
  check(handle_.get(), sqlite3_bind_blob64(handle_.get(), ++bound_, first, value.size(), SQLITE_TRANSIENT));
}

Database::Database(const std::filesystem::path& path)
    : Database{(make_folders(path.parent_path()), path.string()), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE} {}

Database::Database(const std::string& name, int flags) : handle_{nullptr, sqlite3_close_v2} {
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(name.c_str(), &opened, flags, nullptr);
  handle_.reset(opened);
  if (status != SQLITE_OK) throw Error{"{}: {}", name, sqlite3_errstr(status)};
  sqlite3_busy_timeout(opened, 500);
}

Database Database::read_only(const std::filesystem::path& path) {
  return {path.string(), SQLITE_OPEN_READONLY | SQLITE_OPEN_FULLMUTEX};
}

Database Database::in_memory() { return {":memory:", SQLITE_OPEN_READWRITE | SQLITE_OPEN_FULLMUTEX}; }

Bytes Database::image() {
  sqlite3_int64 size = 0;
  const std::unique_ptr<std::uint8_t, void (*)(void*)> bytes{sqlite3_serialize(handle_.get(), "main", &size, 0),
                                                             sqlite3_free};
  if (!bytes) fail(handle_.get());
  return {bytes.get(), bytes.get() + size};
}

std::int64_t Database::pragma(std::string_view name) {
  Statement row = query(fmt::format("pragma {}", name));
  return row.next() ? row.integer(0) : 0;
}

void Database::keep_cache_small() {
  constexpr int cache_kib = 96;
  execute(fmt::format("pragma cache_size = -{}", cache_kib));
}

void Database::transaction(const std::function<void()>& work) {
  execute("begin immediate");
  try {
    work();
    execute("commit");
  } catch (...) {
    sqlite3_exec(handle_.get(), "rollback", nullptr, nullptr, nullptr);
    throw;
  }
}

Statement Database::prepare(std::string_view sql) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr) != SQLITE_OK) {
    fail(handle_.get());
  }
  return Statement{statement};
}

Statement& Database::kept(std::string_view sql) {
  constexpr std::size_t most_kept = 32;
  if (const auto found = kept_.find(sql); found != kept_.end()) {
    found->second.rewind();
    return found->second;
  }
  if (kept_.size() == most_kept) kept_.clear();
  return kept_.emplace(sql, prepare(sql)).first->second;
}

// A statement that is not reset keeps its locks, and one with values keeps their copies.
int Database::finish(Statement& statement) {
  sqlite3_step(statement.handle_.get());
  check(statement.handle_.get(), sqlite3_reset(statement.handle_.get()));
  sqlite3_clear_bindings(statement.handle_.get());
  return sqlite3_changes(handle_.get());
}

}  // namespace lutra::storage
