#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "link/envelope.hpp"
#include "link/state_report.hpp"
#include "storage/stored_database.hpp"

namespace lutra::link {

/// The link's memory on disk: the messages that wait for each peer, digests of those that have come, and the boot
/// count.
class Spool {
public:
  static constexpr int format_version = 1;

  struct Entry {
    imc::SystemId peer = imc::no_system;
    imc::Message message;
    std::int64_t number = 0;  ///< Of one that has been loaded.
  };

  /// All that is to be done in one transaction.
  struct Work {
    std::vector<Entry> to_send;
    std::vector<std::int64_t> sent;
    std::vector<Entry> arrived;
    std::vector<Entry> published;
    std::map<imc::SystemId, std::int64_t> refills;  ///< For each peer that has room, the last number that it has had.

    bool is_empty() const {
      return to_send.empty() && sent.empty() && arrived.empty() && published.empty() && refills.empty();
    }
  };

  struct Result {
    std::string problem;  ///< If given, none of the work was done.
    std::string damage;   ///< Says so if the file has been set aside, and a new one has taken its place.
    std::vector<Entry> loaded;
    std::vector<bool> is_new;        ///< For each that arrived.
    std::vector<Entry> unpublished;  ///< Those that were stored just before a crash. Only the first result has them.
    std::map<imc::SystemId, std::int64_t> waiting;
    std::int64_t overflowed = 0;
    ReportCount count;
  };

  /// How many one refill gives.
  static constexpr std::int64_t batch = 32;

  /// The file is opened at the first work, and again after each failure. `salt` is random, for a new file.
  Spool(std::filesystem::path file, std::int64_t limit, std::uint64_t salt);

  /// It never throws.
  Result carry_out(const Work& work);

private:
  void take_stock(storage::Database& database, Result& result);
  void store(storage::Database& database, const Work& work, Result& result);
  bool take_in(storage::Database& database, const Entry& entry) const;

  storage::StoredDatabase file_;
  std::int64_t limit_;
  std::uint64_t salt_;
  std::int64_t last_number_ = 0;  // The highest that has been loaded.
  ReportCount count_;
  bool has_started_ = false;
  std::map<imc::SystemId, std::int64_t> waiting_;
};

}  // namespace lutra::link
