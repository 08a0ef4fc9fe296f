#pragma once

#include <list>
#include <map>
#include <optional>
#include <vector>

#include "base/time.hpp"
#include "imc/msg/message_part.hpp"

namespace lutra::link {

/// Cuts a packet into MessageParts of at most `piece_bytes` of data. @throws InputError if 255 are too few.
std::vector<imc::MessagePart> cut_packet(ByteView packet, std::uint8_t uid, std::size_t piece_bytes);

/// Joins MessageParts, in any order and with repeats.
class Reassembler {
public:
  /// Gives the packet's bytes with its last missing piece.
  std::optional<Bytes> add(imc::SystemId source, const imc::MessagePart& part, Instant now);

  /// Drops packets whose first piece is older than `timeout`, and returns how many.
  std::size_t expire(Instant now, Duration timeout);

private:
  struct Unfinished {
    imc::SystemId source;
    std::uint8_t uid;
    std::uint8_t piece_count;
    Instant started_at;
    std::map<std::uint8_t, Bytes> pieces;
    std::size_t size = 0;
  };

  std::list<Unfinished> unfinished_;
};

}  // namespace lutra::link
