#pragma once

#include <utility>
#include <vector>

#include "storage/damage.hpp"
#include "storage/database.hpp"

namespace lutra::storage {

/// An SQLite file that recovers from damage: the file is set aside, and a new one with the rows that could still be
/// read takes its place. It is not thread-safe.
class StoredDatabase {
public:
  /// A table whose rows are worth saving.
  struct Table {
    std::string name;
    std::string columns;  ///< As in a select.
    std::string holds;    ///< For the report, such as "plans"; empty if they are not worth a mention.
  };

  struct Layout {
    Format format;
    std::function<void(Database&)> prepare;  ///< Sets pragmas, and makes the tables that are missing.
    std::vector<Table> saved;
  };

  /// `is_fresh` is true the first time after the file was opened.
  using Work = std::function<void(Database&, bool is_fresh)>;

  /// The file is opened, or made, when it is first used.
  StoredDatabase(std::filesystem::path file, Layout layout) : file_{std::move(file)}, layout_{std::move(layout)} {}

  /// Runs `work`. If that meets damage it is run once more, on the new file.
  /// @throws Error for any other trouble, which leaves the file where it is; NewerFormat is one.
  void use(const Work& work);

  /// The next use opens the file again.
  void close() { database_.reset(); }

  /// Describes a damaged file that was set aside, once. Empty if there was none.
  std::string take_damage() { return std::exchange(damage_, {}); }

  const std::filesystem::path& file() const { return file_; }

private:
  void run(const Work& work);
  void replace(std::string_view cause);
  std::string save_rows(const std::filesystem::path& draft) const;

  std::filesystem::path file_;
  Layout layout_;
  std::optional<Database> database_;
  bool is_fresh_ = false;
  bool has_been_opened_ = false;
  std::string damage_;
};

/// Reads all of a database, or of one table and its indexes. @throws Damaged
void check_integrity(Database& database, const std::filesystem::path& file, std::string_view table = {});

/// What is damaged in an SQLite file, which is left as it is. Nothing if it is whole, or cannot be examined.
std::optional<std::string> find_damage(const std::filesystem::path& file);

/// Has an autoincrement table number its new rows above `last`, which a file before this one may have reached.
void number_rows_above(Database& database, std::string_view table, std::int64_t last);

}  // namespace lutra::storage
