#include "imc/frame.hpp"

#include "imc/crc.hpp"
#include "imc/wire.hpp"

namespace lutra::imc {

std::optional<Frame> FrameScanner::next() {
  for (; !rest_.empty(); rest_ = rest_.subspan(1), ++damaged_bytes_) {
    const std::uint8_t* at = rest_.data();
    if (at[0] != (sync_number & 0xFF) && at[0] != sync_number >> 8) continue;
    const ByteOrder order = at[0] == (sync_number & 0xFF) ? ByteOrder::little : ByteOrder::big;

    std::size_t size = header_size + footer_size;
    if (rest_.size() >= size) {
      size += load<std::uint16_t>(at + 4, order);
      if (load<std::uint16_t>(at, order) != sync_number || size > max_packet_size) continue;
    }
    if (rest_.size() < size) {
      if (more_may_follow_) break;
      continue;
    }
    if (crc16({at, size - footer_size}) != load<std::uint16_t>(at + size - footer_size, order)) continue;

    rest_ = rest_.subspan(size);
    return Frame{.bytes = {at, size},
                 .header = {.time_s = load<double>(at + 6, order),
                            .source = load<SystemId>(at + 14, order),
                            .destination = load<SystemId>(at + 17, order),
                            .source_entity = at[16],
                            .destination_entity = at[19]},
                 .id = load<std::uint16_t>(at + 2, order),
                 .order = order};
  }
  return std::nullopt;
}

void StreamParser::push(ByteView bytes) {
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(read_));
  append(buffer_, bytes);
  read_ = 0;
  finished_ = false;
}

std::optional<Frame> StreamParser::next() {
  FrameScanner scanner{ByteView{buffer_}.subspan(read_), !finished_};
  auto frame = scanner.next();
  read_ = buffer_.size() - scanner.unread_bytes();
  damaged_bytes_ += scanner.damaged_bytes();
  return frame;
}

}  // namespace lutra::imc
