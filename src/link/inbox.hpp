#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "imc/message.hpp"
#include "link/chunks.hpp"

namespace lutra::link {

/// Puts together the messages of one life of one peer, and lets none through twice.
class Inbox {
public:
  struct Outcome {
    std::optional<Bytes> whole;      ///< Given once for each message. Answer it with conclude().
    std::optional<Receipt> receipt;  ///< Of one that was concluded before, or that is refused at once.
    bool has_expired = false;
  };

  Outcome add(const Piece& piece, std::uint32_t clock_ms);

  /// What to answer if the message comes again.
  void conclude(const Receipt& receipt);

  /// Drops the incomplete messages whose time is up. Returns how many.
  std::size_t expire(std::uint32_t clock_ms);

  /// Notes a stop order, and tells whether another message was sent before one that has already been passed on.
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
    std::uint32_t kept_until_ms = 0;  // Of a spooled one.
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
