#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "link/envelope.hpp"
#include "link/state_report.hpp"
#include "storage/stored_database.hpp"

namespace lutra::link {

/// The link's store on disk. It holds the messages that wait for each peer, digests of those received, and the boot
/// count.
class Spool {
public:
  static constexpr int format_version = 1;

  struct Entry {
    imc::SystemId peer = imc::no_system;
    imc::Message message;
    std::int64_t number = 0;  ///< Its row in the file, if it was loaded from there.
  };

  /// All that is to be done in one transaction.
  struct Work {
    std::vector<Entry> to_send;
    std::vector<std::int64_t> sent;
    std::vector<Entry> arrived;
    std::vector<Entry> published;
    /// The peers to load more for, each with the last number already loaded.
    std::map<imc::SystemId, std::int64_t> refills;

    bool is_empty() const {
      return to_send.empty() && sent.empty() && arrived.empty() && published.empty() && refills.empty();
    }
  };

  struct Result {
    std::string problem;  ///< If not empty, none of the work was done.
    std::string damage;   ///< Not empty if a damaged file was set aside and replaced.
    std::vector<Entry> loaded;
    std::vector<bool> is_new;  ///< For each of Work::arrived: false if it is a duplicate.
    /// Received before a crash, and perhaps never logged. Only in the first result.
    std::vector<Entry> unpublished;
    std::map<imc::SystemId, std::int64_t> waiting;
    std::int64_t overflowed = 0;
    ReportCount count;
  };

  /// How many messages one refill loads.
  static constexpr std::int64_t batch = 32;

  /// The file is opened at the first work, and again after each failure. `salt` is random, for a new file.
  Spool(std::filesystem::path file, std::int64_t limit, std::uint64_t salt);

  /// Does the work in one transaction. It never throws, but sets Result::problem.
  Result carry_out(const Work& work);

private:
  void load_state(storage::Database& database, Result& result);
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
