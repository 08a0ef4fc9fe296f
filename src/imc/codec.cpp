#include "imc/codec.hpp"

#include "imc/crc.hpp"
#include "imc/schema.hpp"
#include "imc/wire.hpp"

namespace lutra::imc {
namespace {

template <class T>
T& member(std::byte* at) {
  return *reinterpret_cast<T*>(at);
}

template <class T>
const T& member(const std::byte* at) {
  return *reinterpret_cast<const T*>(at);
}

// Numbers are copied as unsigned integers of the same width, so that even the bits of a NaN are kept.
template <class Visitor>
void visit_width(FieldType type, const Visitor& visit) {
  visit_number(type, [&]<class T>(T) {
    if constexpr (std::is_floating_point_v<T>) {
      visit(std::conditional_t < sizeof(T) == 4, std::uint32_t, std::uint64_t > {});
    } else {
      visit(std::make_unsigned_t<T>{});
    }
  });
}

void check_depth(int depth) {
  if (depth > max_nesting) throw InputError{"its messages are nested more than {} deep", max_nesting};
}

void read_fields(const MessageType& type, std::byte* body, WireReader& in, int depth);

Any read_nested(WireReader& in, int depth) {
  const auto id = in.number<std::uint16_t>();
  if (id == no_message) return {};
  check_depth(depth);
  const MessageType* type = Schema::built_in().find(id);
  if (type == nullptr) throw InputError{"it holds message {}, which is not defined here", id};
  return Any::build(*type, [&](std::byte* body) { read_fields(*type, body, in, depth); });
}

void read_compound(FieldType type, std::byte* at, WireReader& in, int depth) {
  if (type == FieldType::text) {
    member<std::string>(at) = as_text(in.counted());
  } else if (type == FieldType::raw) {
    append(member<Bytes>(at), in.counted());
  } else if (type == FieldType::message) {
    member<Any>(at) = read_nested(in, depth + 1);
  } else {
    for (auto count = in.number<std::uint16_t>(); count > 0; --count) {
      member<std::vector<Any>>(at).push_back(read_nested(in, depth + 1));
    }
  }
}

template <class Bits>
void read_bits(std::byte* at, WireReader& in) {
  const auto bits = in.number<Bits>();
  std::memcpy(at, &bits, sizeof bits);
}

// The commonest types are tested first, since the processor predicts these branches better than a jump table.
inline void read_field(FieldType type, std::byte* at, WireReader& in, int depth) {
  if (type == FieldType::f32) return read_bits<std::uint32_t>(at, in);
  if (type == FieldType::u8) return read_bits<std::uint8_t>(at, in);
  if (type == FieldType::f64) return read_bits<std::uint64_t>(at, in);
  if (!is_number(type)) return read_compound(type, at, in, depth);
  visit_width(type, [&]<class Bits>(Bits) { read_bits<Bits>(at, in); });
}

void read_fields(const MessageType& type, std::byte* body, WireReader& in, int depth) {
  for (const Field& field : type.fields) read_field(field.type, body + field.offset, in, depth);
}

void write_fields(const Any& body, WireWriter& out, int depth);

void write_nested(const Any& body, WireWriter& out, int depth) {
  if (body.as<Opaque>() != nullptr) throw InputError{"message {} is not defined here, so cannot be nested", body.id()};
  out.number(body.id());
  if (body) write_fields(body, out, depth + 1);
}

void write_fields(const Any& body, WireWriter& out, int depth) {
  check_depth(depth);
  for (const Field& field : body.type()->fields) {
    const std::byte* at = body.data() + field.offset;
    switch (field.type) {
      case FieldType::text: out.counted(as_bytes(member<std::string>(at))); break;
      case FieldType::raw: out.counted(member<Bytes>(at)); break;
      case FieldType::message: write_nested(member<Any>(at), out, depth); break;
      case FieldType::message_list:
        out.count(member<std::vector<Any>>(at).size());
        for (const Any& item : member<std::vector<Any>>(at)) write_nested(item, out, depth);
        break;
      default:
        visit_width(field.type, [&]<class Bits>(Bits bits) {
          std::memcpy(&bits, at, sizeof bits);
          out.number(bits);
        });
    }
  }
}

void write_payload(const Any& body, Bytes& out, ByteOrder order) {
  if (!body) throw InputError{"an empty message cannot be encoded"};
  if (const auto* opaque = body.as<Opaque>()) return append(out, opaque->payload);
  WireWriter writer{out, order};
  write_fields(body, writer, 0);
}

void write_packet(const Message& message, Bytes& out, ByteOrder order) {
  const std::size_t start = out.size();
  WireWriter writer{out, order};
  writer.number(sync_number);
  writer.number(message.body.id());
  writer.number(std::uint16_t{});
  writer.number(message.header.time_s);
  writer.number(message.header.source);
  writer.number(message.header.source_entity);
  writer.number(message.header.destination);
  writer.number(message.header.destination_entity);
  write_payload(message.body, out, order);

  const std::size_t size = out.size() - start + footer_size;
  if (size > max_packet_size)
    throw InputError{"{} takes {} bytes, more than a packet holds", message.body.name(), size};
  finish_packet(out, start, order);
}

Any keep_opaque(const Frame& frame, const auto& add_to) {
  return Any::build(Opaque::message_type, [&](std::byte* body) {
    Opaque& opaque = member<Opaque>(body);
    opaque.id = frame.id;
    opaque.order = frame.order;
    opaque.payload = {frame.payload().begin(), frame.payload().end()};
    add_to(opaque);
  });
}

Any read_by_fields(const MessageType& type, const Frame& frame) {
  std::optional<std::string> problem;
  Any body = Any::build(type, [&](std::byte* memory) {
    try {
      WireReader in{frame.payload(), frame.order};
      read_fields(type, memory, in, 0);
    } catch (const InputError& error) {
      problem = error.what();
    }
  });
  if (!problem) return body;
  return keep_opaque(frame, [&](Opaque& opaque) {
    opaque.readable_part = std::move(body);
    opaque.problem = *std::move(problem);
  });
}

}  // namespace

void finish_packet(Bytes& out, std::size_t start, ByteOrder order) {
  const auto payload_size = reordered(static_cast<std::uint16_t>(out.size() - start - header_size), order);
  std::memcpy(&out[start + 4], &payload_size, sizeof payload_size);
  WireWriter{out, order}.number(crc16(ByteView{out}.subspan(start)));
}

void encode(const Message& message, Bytes& out, ByteOrder order) {
  const auto* opaque = message.body.as<Opaque>();
  const std::size_t start = out.size();
  try {
    write_packet(message, out, opaque != nullptr ? opaque->order : order);
  } catch (...) {
    out.resize(start);
    throw;
  }
}

Bytes encode(const Message& message, ByteOrder order) {
  Bytes packet;
  packet.reserve(128);
  encode(message, packet, order);
  return packet;
}

Bytes encode_payload(const Any& body) {
  Bytes payload;
  write_payload(body, payload, ByteOrder::little);
  return payload;
}

Message decode(const Frame& frame) {
  static const Schema& schema = Schema::built_in();
  const MessageType* type = schema.find(frame.id);
  if (type == nullptr) return {frame.header, keep_opaque(frame, [](Opaque&) {})};

  const std::size_t flat_size = type->layout.flat_size;
  if (flat_size > 0 && flat_size <= frame.payload().size() && frame.order == native_order)
    return {frame.header, Any::from_flat(*type, frame.payload().data())};
  return {frame.header, read_by_fields(*type, frame)};
}

Any decode_payload(const MessageType& type, ByteView payload, ByteOrder order) {
  WireReader in{payload, order};
  return Any::build(type, [&](std::byte* body) { read_fields(type, body, in, 0); });
}

}  // namespace lutra::imc
