#include "link/chunks.hpp"

#include "link/wire.hpp"

namespace lutra::link {
namespace {

enum Lead : std::uint8_t {
  ack = 0x01,
  ping = 0x02,
  receipt = 0x10,  // Plus the verdict.
  segment = 0x80,  // Plus the flags below.
  is_part = 0x01,
  wants_receipt = 0x02,
  is_urgent = 0x04,
  is_spooled = 0x08,
  has_deadline = 0x10,
};

void write_segment(Bytes& out, const Segment& given) {
  out.push_back(segment | (given.is_whole() ? 0 : is_part) | (given.wants_receipt ? wants_receipt : 0) |
                (given.is_urgent ? is_urgent : 0) | (given.is_spooled ? is_spooled : 0) |
                (given.deadline_ms ? has_deadline : 0));
  put_varying(out, given.id);
  if (!given.is_whole()) {
    put_varying(out, given.offset);
    put_varying(out, given.total_bytes);
  }
  if (given.deadline_ms) put_fixed(out, *given.deadline_ms, 4);
  put_varying(out, given.bytes.size());
  append(out, given.bytes);
}

Segment read_segment(Reader& reader, std::uint8_t lead) {
  Segment found{.id = reader.varying(),
                .wants_receipt = (lead & wants_receipt) != 0,
                .is_urgent = (lead & is_urgent) != 0,
                .is_spooled = (lead & is_spooled) != 0};
  const std::uint64_t offset = (lead & is_part) != 0 ? reader.varying() : 0;
  const std::uint64_t stated_bytes = (lead & is_part) != 0 ? reader.varying() : 0;
  if ((lead & has_deadline) != 0) found.deadline_ms = reader.fixed<std::uint32_t>();
  found.bytes = reader.take(reader.varying());
  const std::uint64_t total_bytes = (lead & is_part) != 0 ? stated_bytes : found.bytes.size();
  if (found.bytes.empty() || offset > total_bytes || found.bytes.size() > total_bytes - offset ||
      total_bytes > Segment::max_total_bytes)
    throw InputError{"a segment lies outside its message"};
  found.offset = offset;
  found.total_bytes = total_bytes;
  return found;
}

}  // namespace

void write(Bytes& out, const Chunk& chunk) {
  if (const auto* given = std::get_if<Segment>(&chunk)) return write_segment(out, *given);
  if (const auto* given = std::get_if<Receipt>(&chunk)) {
    out.push_back(receipt | static_cast<std::uint8_t>(given->verdict));
    return put_varying(out, given->id);
  }
  const auto* given = std::get_if<Ack>(&chunk);
  out.push_back(given != nullptr ? ack : ping);
  if (given == nullptr) return;
  put_varying(out, given->highest);
  put_varying(out, given->missing);
  put_fixed(out, given->arrived_ms, 4);
  put_varying(out, std::min<std::int64_t>(given->held / 1ms, 0x3FFF));
}

std::vector<Chunk> read_chunks(ByteView text) {
  std::vector<Chunk> chunks;
  for (Reader reader{text}; !reader.rest().empty();) {
    const auto lead = reader.fixed<std::uint8_t>();
    if (lead >= segment) {
      chunks.emplace_back(read_segment(reader, lead));
    } else if ((lead & 0xF0) == receipt) {
      chunks.emplace_back(Receipt{reader.varying(), static_cast<Receipt::Verdict>(lead & 0x0F)});
    } else if (lead == ack) {
      chunks.emplace_back(Ack{static_cast<std::uint32_t>(reader.varying()), reader.varying(),
                              reader.fixed<std::uint32_t>(), std::chrono::milliseconds{reader.varying() & 0x3FFF}});
    } else if (lead == ping) {
      chunks.emplace_back(KeepAlive{});
    } else {
      throw InputError{"a chunk is of the unknown kind {}", lead};
    }
  }
  return chunks;
}

}  // namespace lutra::link
