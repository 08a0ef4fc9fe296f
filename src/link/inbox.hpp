#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "imc/message.hpp"
#include "link/chunks.hpp"

namespace lutra::link {

/// Reassembles the messages from one incarnation of one peer, and drops the duplicates that retransmission causes.
class Inbox {
public:
  struct Outcome {
    std::optional<Bytes> whole;      ///< The complete message, given only once. Answer it with conclude().
    std::optional<Receipt> receipt;  ///< The answer to a duplicate, or to a message that is refused at once.
    bool has_expired = false;
  };

  Outcome add(const Segment& segment, std::uint32_t clock_ms);

  /// Stores the verdict, to repeat it if the message is retransmitted.
  void conclude(const Receipt& receipt);

  /// Drops the incomplete messages whose time is up. Returns how many.
  std::size_t expire(std::uint32_t clock_ms);

  /// Whether the message could start the boat, and was sent before a stop order that has already been delivered. Call
  /// it for every message, since it also records the stop orders.
  bool is_overtaken(std::uint64_t id, const imc::Message& message);

private:
  struct Partial {
    Bytes bytes;
    std::vector<bool> has_byte;
    std::size_t missing = 0;
    std::optional<std::uint32_t> deadline_ms;
  };

  struct Seen {
    std::uint64_t id = 0;
    std::optional<Receipt::Verdict> verdict;
    std::uint32_t kept_until_ms = 0;  // Only for spooled messages.
  };

  Seen* find_seen(std::uint64_t id);
  void remember(std::uint64_t id, std::optional<Receipt::Verdict> verdict);
  void remember_spooled(std::uint64_t id, std::uint32_t clock_ms);

  std::map<std::uint64_t, Partial> partials_;
  std::deque<Seen> seen_;  // By rising id. A map would take four times the memory.
  std::deque<Seen> seen_spooled_;
  std::uint64_t forgotten_until_ = 0;
  std::map<imc::SystemId, std::uint64_t> last_stop_;
};

}  // namespace lutra::link
