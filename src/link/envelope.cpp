#include "link/envelope.hpp"

#include <bit>

#include <zlib.h>

#include "imc/codec.hpp"
#include "link/wire.hpp"
#include "logs/compression.hpp"

namespace lutra::link {
namespace {

enum Flags : std::uint8_t {
  compression_bits = 0x03,
  has_source = 0x04,
  has_destination = 0x08,
  is_operators = 0x10,
  is_big_endian = 0x20,
};

constexpr std::size_t max_payload_bytes = imc::max_packet_size - imc::header_size - imc::footer_size;

logs::Compression as_for_logs(Compression compression) {
  return compression == Compression::gzip ? logs::Compression::gzip : logs::Compression::bzip2;
}

Bytes pack(Compression compression, ByteView bytes) {
  if (compression != Compression::zlib) return logs::compress(as_for_logs(compression), bytes);
  uLongf size = compressBound(bytes.size());
  Bytes packed(size);
  if (::compress(packed.data(), &size, bytes.data(), bytes.size()) != Z_OK) throw std::bad_alloc{};
  packed.resize(size);
  return packed;
}

// Decompression stops one byte past the limit, so that a small input cannot fill the memory.
Bytes unpack(Compression compression, ByteView packed) {
  if (compression == Compression::none) return {packed.begin(), packed.end()};
  Bytes bytes(max_payload_bytes + 1);
  uLongf size = bytes.size();
  bool is_whole = false;
  if (compression == Compression::zlib) {
    is_whole = ::uncompress(bytes.data(), &size, packed.data(), packed.size()) == Z_OK;
  } else {
    std::span<std::uint8_t> room{bytes};
    is_whole = logs::Unpacker::make(as_for_logs(compression))->unpack(packed, room) == logs::Unpacker::Status::ended;
    size -= room.size();
  }
  if (!is_whole && size <= max_payload_bytes) throw InputError{"it cannot be unpacked"};
  bytes.resize(size);
  return bytes;
}

// Goes through a whole packet, so that imc::decode() alone decides what is readable and what stays opaque.
imc::Any body_of(std::uint16_t type, imc::ByteOrder order, Bytes payload) {
  const Bytes packet = imc::encode({.body = imc::Opaque{type, order, std::move(payload)}});
  return imc::decode(imc::FrameScanner{packet}.next().value()).body;
}

}  // namespace

Bytes wrap(const imc::Message& message, imc::SystemId sender, Compression compression) {
  constexpr std::size_t least_worth_compressing = 48;
  const auto& [header, body, origin] = message;
  const auto* opaque = body.as<imc::Opaque>();
  Bytes payload = opaque != nullptr ? opaque->payload : imc::encode_payload(body);
  if (payload.size() > max_payload_bytes) throw Oversize{"{} is too long for IMC", body.name()};
  Bytes packed = compression != Compression::none && payload.size() >= least_worth_compressing
                     ? pack(compression, payload)
                     : Bytes{};
  const bool shrinks = !packed.empty() && packed.size() < payload.size();
  const bool is_addressed = header.destination != imc::no_system || header.destination_entity != imc::no_entity;

  Bytes out{static_cast<std::uint8_t>(
      (shrinks ? static_cast<int>(compression) : 0) | (header.source != sender ? has_source : 0) |
      (is_addressed ? has_destination : 0) | (origin.role == imc::Role::operator_ ? is_operators : 0) |
      (opaque != nullptr && opaque->order == imc::ByteOrder::big ? is_big_endian : 0))};
  put_varying(out, body.id());
  put_fixed(out, std::bit_cast<std::uint64_t>(header.time_s), 8);
  if (header.source != sender) put_fixed(out, header.source, 2);
  out.push_back(header.source_entity);
  if (is_addressed) put_fixed(out, header.destination | header.destination_entity << 16, 3);
  append(out, shrinks ? packed : payload);
  return out;
}

imc::Message unwrap(ByteView bytes, imc::SystemId sender) {
  Reader reader{bytes};
  const auto flags = reader.fixed<std::uint8_t>();
  const std::uint64_t type = reader.varying();
  if (type >= imc::no_message || flags >= 0x40) throw InputError{"its header makes no sense"};
  imc::Message message;
  imc::Header& header = message.header;
  header.time_s = std::bit_cast<double>(reader.fixed<std::uint64_t>());
  header.source = (flags & has_source) != 0 ? reader.fixed<imc::SystemId>() : sender;
  header.source_entity = reader.fixed<imc::EntityId>();
  if ((flags & has_destination) != 0) {
    header.destination = reader.fixed<imc::SystemId>();
    header.destination_entity = reader.fixed<imc::EntityId>();
  }
  message.origin.role = (flags & is_operators) != 0 ? imc::Role::operator_ : imc::Role::onboard;
  Bytes payload = unpack(static_cast<Compression>(flags & compression_bits), reader.rest());
  if (payload.size() > max_payload_bytes) throw Oversize{"it comes to over {} bytes", max_payload_bytes};
  message.body =
      body_of(static_cast<std::uint16_t>(type),
              (flags & is_big_endian) != 0 ? imc::ByteOrder::big : imc::ByteOrder::little, std::move(payload));
  return message;
}

}  // namespace lutra::link
