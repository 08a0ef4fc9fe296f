#pragma once

#include <set>
#include <utility>

#include "link/peer.hpp"
#include "link/spool.hpp"

namespace lutra::link {

/// Collects work for the Spool, and acts on the results. The caller runs the work on another thread, since it waits for
/// the disk.
class Spooler {
public:
  struct Events {
    /// A message is ready to send. It has no number if it could not be stored, and so exists only in memory.
    std::function<void(imc::SystemId peer, const imc::Message&, std::optional<std::int64_t> number)> on_loaded;

    /// A received message is on disk. `is_new` is false for a duplicate. One recovered after a crash has no ticket.
    std::function<void(imc::SystemId peer, const imc::Message&, const std::optional<Peer::Ticket>&, bool is_new)>
        on_stored;
  };

  explicit Spooler(Events events) : events_{std::move(events)} {}

  void add(imc::SystemId peer, const imc::Message& message);
  void remove(imc::SystemId peer, std::int64_t number);
  void take_in(imc::SystemId peer, const imc::Message& message, const Peer::Ticket& ticket);

  /// The next work to run. Empty if there is none, if the last is unfinished, or if the disk has just failed.
  std::optional<Spool::Work> next_work(Instant now);

  /// All remaining work, for shutdown, even while other work is running.
  Spool::Work last_work();

  /// A received message stays in the spool until it is also in a log, so that it can be published again after a crash.
  /// This starts the wait for the log. Returns false if nothing new was published, or a wait is already running.
  bool await_logging();

  /// Call it when the log has been flushed.
  void finish_logging();

  void finish(const Spool::Result& result, Instant now);

  std::int64_t waiting(imc::SystemId peer) const { return lanes_.contains(peer) ? lanes_.at(peer).on_disk : 0; }
  std::uint64_t lost() const { return lost_; }

  /// What is wrong with the disk, if anything.
  const std::string& problem() const { return problem_; }

private:
  struct Lane {
    std::set<std::int64_t> under_way;
    std::int64_t last_loaded = 0;
    std::int64_t on_disk = 0;
    bool may_have_more = false;
  };

  void go_on_without_disk(Spool::Work& work, std::vector<Peer::Ticket>& tickets);

  Events events_;
  std::map<imc::SystemId, Lane> lanes_;
  Spool::Work gathered_;
  std::vector<Peer::Ticket> gathered_tickets_;
  std::optional<Spool::Work> working_;
  std::vector<Peer::Ticket> working_tickets_;
  std::vector<Spool::Entry> published_;
  std::vector<Spool::Entry> being_logged_;
  bool has_opened_ = false;
  Instant retry_at_;
  std::string problem_;
  std::uint64_t lost_ = 0;
};

}  // namespace lutra::link
