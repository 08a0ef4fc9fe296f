#include "link/spool.hpp"

#include "storage/digest.hpp"
#include "storage/durability.hpp"
#include "storage/file.hpp"

namespace lutra::link {
namespace {

Bytes stored_form(const imc::Message& message) { return wrap(message, imc::no_system, Compression::none); }

// Duplicates are recognised by content and time stamp. Unlike an id, that works even if the sender's disk is restored
// from a backup.
Bytes digest_of(const imc::Message& message) {
  Bytes digest = storage::sha256(stored_form(message));
  digest.resize(16);
  return digest;
}

void prepare(storage::Database& database) {
  database.execute(storage::is_durable() ? "pragma synchronous = full" : "pragma synchronous = off");
  // One sync for each transaction, and the file stays whole whenever the power goes.
  database.query("pragma journal_mode = wal").next();
  database.keep_cache_small();
  database.transaction([&] {
    database.execute(fmt::format("pragma user_version = {}", Spool::format_version));
    database.execute("create table if not exists station (salt integer, boot integer)");
    database.execute(
        "create table if not exists outgoing (number integer primary key autoincrement, peer integer, message blob)");
    database.execute("create index if not exists outgoing_by_peer on outgoing (peer, number)");
    database.execute(
        "create table if not exists arrived (number integer primary key, digest blob unique, peer integer, unpublished "
        "blob)");
    database.execute("create index if not exists unpublished on arrived (number) where unpublished is not null");
  });
}

}  // namespace

// The table `station` is not rescued from a damaged file. An old boot count would make reports reuse their nonces.
Spool::Spool(std::filesystem::path file, std::int64_t limit, std::uint64_t salt)
    : file_{std::move(file),
            {{"spool", format_version},
             prepare,
             {{"outgoing", "number, peer, message", "waiting messages"},
              {"arrived", "number, digest, peer, unpublished", ""}}}},
      limit_{limit},
      salt_{salt} {}

void Spool::load_state(storage::Database& database, Result& result) {
  // A damaged index can hide messages without any error.
  if (!has_started_) storage::check_integrity(database, file_.file(), "outgoing");
  // Messages from a replaced file may still be in flight. New rows get higher numbers, so that those receipts cannot
  // delete them.
  storage::number_rows_above(database, "outgoing", last_number_);
  database.execute("insert into station select ?, 0 where not exists (select 1 from station)",
                   static_cast<std::int64_t>(salt_));
  // The boot count also rises when the file is reopened after a failure, since it may have been replaced.
  database.execute("update station set boot = max(boot, ?) + 1", count_.boot);
  auto boot_row = database.query("select salt, boot from station");
  boot_row.next();
  count_ = {static_cast<std::uint64_t>(boot_row.integer(0)), static_cast<std::uint32_t>(boot_row.integer(1))};

  waiting_.clear();
  for (auto row = database.query("select peer, count(*) from outgoing group by peer"); row.next();)
    waiting_[static_cast<imc::SystemId>(row.integer(0))] = row.integer(1);
  if (has_started_) return;
  for (auto row = database.query("select peer, unpublished from arrived where unpublished is not null"); row.next();)
    storage::attempt([&] {
      result.unpublished.push_back({static_cast<imc::SystemId>(row.integer(0)), unwrap(row.blob(1), imc::no_system)});
    });
}

bool Spool::take_in(storage::Database& database, const Entry& entry) const {
  const bool is_new = database.execute("insert or ignore into arrived (digest, peer, unpublished) values (?, ?, ?)",
                                       digest_of(entry.message), entry.peer, stored_form(entry.message)) == 1;
  database.execute("delete from arrived where number <= (select max(number) from arrived) - ?", limit_);
  return is_new;
}

void Spool::store(storage::Database& database, const Work& work, Result& result) {
  const auto remove = [&](const char* condition, std::int64_t value) {
    for (auto row = database.query(fmt::format("delete from outgoing where {} returning peer", condition), value);
         row.next();)
      --waiting_[static_cast<imc::SystemId>(row.integer(0))];
  };
  for (const std::int64_t number : work.sent) remove("number = ?", number);
  for (const Entry& entry : work.to_send) {
    database.execute("insert into outgoing (peer, message) values (?, ?)", entry.peer, stored_form(entry.message));
    ++waiting_[entry.peer];
  }
  // Each peer has the limit to itself, so that one that has gone for good cannot crowd out the others.
  for (const auto& [peer, count] : std::map{waiting_}) {
    for (std::int64_t extra = count - limit_; extra > 0; --extra, ++result.overflowed)
      remove("number = (select min(number) from outgoing where peer = ?)", peer);
  }
  for (const Entry& entry : work.published)
    database.execute("update arrived set unpublished = null where digest = ?", digest_of(entry.message));
  for (const Entry& entry : work.arrived) result.is_new.push_back(take_in(database, entry));

  std::vector<std::int64_t> damaged;
  for (const auto& [refill_peer, last] : work.refills) {
    const imc::SystemId peer = refill_peer;
    for (auto row = database.query(
             "select number, message from outgoing where peer = ? and number > ? order by number limit ?", peer, last,
             batch);
         row.next();) {
      if (storage::attempt(
              [&] { result.loaded.push_back({peer, unwrap(row.blob(1), imc::no_system), row.integer(0)}); }))
        damaged.push_back(row.integer(0));
    }
  }
  for (const std::int64_t number : damaged) remove("number = ?", number);
  result.overflowed += std::ssize(damaged);
}

Spool::Result Spool::carry_out(const Work& work) {
  Result result;
  const auto problem = storage::attempt([&] {
    file_.use([&](storage::Database& database, bool is_fresh) {
      result = {};
      database.transaction([&] {
        if (is_fresh) load_state(database, result);
        store(database, work, result);
      });
    });
  });
  if (problem) {
    file_.close();
    return {.problem = *problem, .damage = file_.take_damage()};
  }
  for (const Entry& entry : result.loaded) last_number_ = std::max(last_number_, entry.number);
  result.damage = file_.take_damage();
  has_started_ = true;
  result.waiting = waiting_;
  result.count = count_;
  return result;
}

}  // namespace lutra::link
