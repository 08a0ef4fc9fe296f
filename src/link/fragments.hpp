#pragma once

#include <list>
#include <map>
#include <optional>
#include <vector>

#include "base/time.hpp"
#include "imc/msg/message_part.hpp"

namespace lutra::link {

/// Cuts a packet into MessageParts with at most `part_bytes` of data each. @throws InputError if that takes over 255.
std::vector<imc::MessagePart> cut_packet(ByteView packet, std::uint8_t uid, std::size_t part_bytes);

/// Joins MessageParts, in any order and with repeats.
class Reassembler {
public:
  /// Returns the whole packet if this part was the last one missing.
  std::optional<Bytes> add(imc::SystemId source, const imc::MessagePart& part, Instant now);

  /// Drops the packets whose first part is older than `timeout`, and returns how many.
  std::size_t expire(Instant now, Duration timeout);

private:
  struct Unfinished {
    imc::SystemId source;
    std::uint8_t uid;
    std::uint8_t part_count;
    Instant started_at;
    std::map<std::uint8_t, Bytes> parts;
    std::size_t size = 0;
  };

  std::list<Unfinished> unfinished_;
};

}  // namespace lutra::link
