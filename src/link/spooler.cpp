#include "link/spooler.hpp"

namespace lutra::link {
namespace {

// If this many messages pile up while the disk hangs, further ones bypass the spool.
constexpr std::size_t max_gathered = 10'000;

}  // namespace

void Spooler::add(imc::SystemId peer, const imc::Message& message) {
  if (gathered_.to_send.size() >= max_gathered || !problem_.empty()) return events_.on_loaded(peer, message, {});
  gathered_.to_send.push_back({peer, message});
  lanes_[peer].may_have_more = true;
}

void Spooler::remove(imc::SystemId peer, std::int64_t number) {
  lanes_[peer].under_way.erase(number);
  gathered_.sent.push_back(number);
}

void Spooler::take_in(imc::SystemId peer, const imc::Message& message, const Peer::Ticket& ticket) {
  if (gathered_.arrived.size() >= max_gathered || !problem_.empty())
    return events_.on_stored(peer, message, ticket, true);
  gathered_.arrived.push_back({peer, message});
  gathered_tickets_.push_back(ticket);
}

std::optional<Spool::Work> Spooler::next_work(Instant now) {
  if (working_ || now < retry_at_) return std::nullopt;
  for (auto& [peer, lane] : lanes_) {
    if (std::ssize(lane.under_way) <= Spool::batch && std::exchange(lane.may_have_more, false))
      gathered_.refills[peer] = lane.last_loaded;
  }
  if (gathered_.is_empty() && has_opened_ && problem_.empty()) return std::nullopt;
  working_tickets_ = std::exchange(gathered_tickets_, {});
  return working_ = std::exchange(gathered_, {});
}

Spool::Work Spooler::last_work() {
  finish_logging();
  await_logging();
  finish_logging();
  return std::exchange(gathered_, {});
}

bool Spooler::await_logging() {
  if (published_.empty() || !being_logged_.empty()) return false;
  being_logged_ = std::exchange(published_, {});
  return true;
}

void Spooler::finish_logging() {
  std::ranges::move(std::exchange(being_logged_, {}), std::back_inserter(gathered_.published));
}

// A failed disk must not hold up detections, so they are passed on from memory. Only a restart can then lose or
// duplicate one.
void Spooler::go_on_without_disk(Spool::Work& work, std::vector<Peer::Ticket>& tickets) {
  for (const Spool::Entry& entry : std::exchange(work.to_send, {})) events_.on_loaded(entry.peer, entry.message, {});
  for (std::size_t i = 0; i < work.arrived.size(); ++i)
    events_.on_stored(work.arrived[i].peer, work.arrived[i].message, tickets[i], true);
  work.arrived.clear();
  tickets.clear();
}

void Spooler::finish(const Spool::Result& result, Instant now) {
  Spool::Work work = *std::exchange(working_, std::nullopt);
  problem_ = result.problem;
  if (!problem_.empty()) {
    retry_at_ = now + 10s;
    go_on_without_disk(work, working_tickets_);
    go_on_without_disk(gathered_, gathered_tickets_);
    std::ranges::move(work.sent, std::back_inserter(gathered_.sent));
    std::ranges::move(work.published, std::back_inserter(gathered_.published));
    for (const auto& [peer, last] : work.refills) lanes_[peer].may_have_more = true;
    return;
  }
  has_opened_ = true;
  lost_ += result.overflowed;
  for (const auto& [peer, message, number] : result.loaded) {
    Lane& lane = lanes_[peer];
    lane.under_way.insert(lane.last_loaded = number);
    events_.on_loaded(peer, message, number);
  }
  for (const auto& [peer, count] : result.waiting) {
    Lane& lane = lanes_[peer];
    lane.on_disk = count;
    // With nothing in flight it is safe to load from the start again, which is needed if the file has been replaced.
    if (lane.under_way.empty() && gathered_.sent.empty()) lane.last_loaded = 0;
    lane.may_have_more = lane.may_have_more || count > std::ssize(lane.under_way) + std::ssize(gathered_.sent);
  }
  for (const Spool::Entry& entry : result.unpublished) {
    events_.on_stored(entry.peer, entry.message, std::nullopt, true);
    published_.push_back(entry);
  }
  for (std::size_t i = 0; i < work.arrived.size(); ++i) {
    events_.on_stored(work.arrived[i].peer, work.arrived[i].message, working_tickets_[i], result.is_new[i]);
    if (result.is_new[i]) published_.push_back(work.arrived[i]);
  }
  // A log that cannot be written must not fill the memory.
  if (published_.size() > max_gathered)
    std::ranges::move(std::exchange(published_, {}), std::back_inserter(gathered_.published));
}

}  // namespace lutra::link
