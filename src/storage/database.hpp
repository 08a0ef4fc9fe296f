#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/bytes.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace lutra::storage {

/// A prepared statement, and its current row. Columns count from 0.
class Statement {
public:
  /// Moves to the next row; false when there is none. @throws Error
  bool next();

  /// Runs it again from the start with other values: much faster than preparing it anew.
  template <class... Values>
  void run(const Values&... values) {
    rewind();
    (bind(values), ...);
    next();
  }

  /// Runs it again with the first columns of `other`'s current row as its values.
  void run_with_columns_of(const Statement& other);

  std::int64_t integer(int column) const;
  std::optional<double> real_or_null(int column) const;
  double real(int column) const;
  std::string text(int column) const;
  Bytes blob(int column) const;

private:
  friend class Database;
  explicit Statement(sqlite3_stmt* handle);

  template <std::integral T>
  void bind(T value) {
    bind_integer(value);
  }
  void bind_integer(std::int64_t value);
  void bind(double value);
  void bind(std::optional<double> value);
  void bind(std::string_view value);
  void bind(ByteView value);
  void rewind();

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
  int bound_ = 0;
};

/// One SQLite file, used by one thread at a time. Every call throws Error, naming the file and the cause: Damaged if
/// that lies in the file's contents.
class Database {
public:
  /// Makes the file and its folder if they are missing.
  explicit Database(const std::filesystem::path& path);

  /// Never makes or changes the file. Any number of threads may query it at once.
  static Database read_only(const std::filesystem::path& path);

  static Database in_memory();

  /// The bytes that its file has, or would have.
  Bytes image();

  /// Values take the places of the question marks, and never become part of the SQL.
  template <class... Values>
  Statement query(std::string_view sql, const Values&... values) {
    Statement statement = prepare(sql);
    (statement.bind(values), ...);
    return statement;
  }

  /// Runs a statement that gives no rows, and returns how many it changed.
  template <class... Values>
  int execute(std::string_view sql, const Values&... values) {
    Statement& statement = kept(sql);
    (statement.bind(values), ...);
    return finish(statement);
  }

  /// The value of a numeric pragma, such as "user_version".
  std::int64_t pragma(std::string_view name);

  /// Limits SQLite's page cache, for a file that stays open and grows for days. The kernel caches its pages anyway.
  void keep_cache_small();

  /// Keeps all of what `work` does or, if it throws, none.
  void transaction(const std::function<void()>& work);

private:
  Database(const std::string& name, int flags);
  Statement prepare(std::string_view sql);
  Statement& kept(std::string_view sql);
  int finish(Statement& statement);

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  std::map<std::string, Statement, std::less<>> kept_;  // Parsing the SQL takes longer than a small change does.
};

}  // namespace lutra::storage
