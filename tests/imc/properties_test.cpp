#include "support/properties.hpp"

#include "imc/codec.hpp"
#include "imc/crc.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/schema.hpp"

using namespace lutra;
using namespace lutra::imc;
using lutra::test::holds;

TEST_CASE("the folded checksum equals the bitwise one at every length") {
  CHECK(holds([](const Bytes& bytes) {
    unsigned crc = 0;
    for (const std::uint8_t byte : bytes) {
      crc ^= byte;
      for (int bit = 0; bit < 8; bit += 1) crc = (crc & 1) != 0 ? (crc >> 1) ^ 0xA001 : crc >> 1;
    }
    return crc16(bytes) == crc;
  }));
}

TEST_CASE("a stream gives every whole packet, whatever lies between and however it is cut") {
  CHECK(holds([](const Bytes& noise, std::uint8_t kept, std::uint8_t piece) {
    const Bytes packet = encode({.body = TextMessage{"a", "text"}});
    const ByteView torn = ByteView{packet}.first(kept % (packet.size() - 1));
    Bytes stream;
    for (const ByteView part : {ByteView{noise}, ByteView{packet}, torn, ByteView{packet}, torn}) append(stream, part);

    StreamParser parser;
    int found = 0;
    for (ByteView rest = stream; !rest.empty();) {
      const std::size_t size = std::min<std::size_t>(rest.size(), piece + 1);
      parser.push(rest.first(size));
      rest = rest.subspan(size);
      if (rest.empty()) parser.finish();
      while (parser.next()) found += 1;
    }
    return found == 2 && parser.damaged_bytes() == noise.size() + 2 * torn.size();
  }));
}

TEST_CASE("any payload of any type decodes, and encodes to what was read of it") {
  CHECK(holds([](const Bytes& payload) {
    return std::ranges::all_of(built_in_types(), [&](const MessageType* type) {
      const Bytes packet = encode({.body = Opaque{type->id, ByteOrder::little, payload}});
      return as_text(payload).starts_with(as_text(encode_payload(decode(*FrameScanner{packet}.next()).body)));
    });
  }));
}

TEST_CASE("a payload that is copied whole gives the fields that reading them one by one does") {
  CHECK(EstimatedState::message_type.layout.flat_size == 88);
  CHECK(SetThrusterActuation::message_type.layout.flat_size == 0);
  CHECK(holds([](const Bytes& payload, bool is_little) {
    const ByteOrder order = is_little ? ByteOrder::little : ByteOrder::big;
    return std::ranges::all_of(built_in_types(), [&](const MessageType* type) {
      if (type->layout.flat_size == 0) return true;
      const Bytes packet = encode({.body = Opaque{type->id, order, payload}});
      const Any body = decode(*FrameScanner{packet}.next()).body;
      if (payload.size() < type->layout.flat_size) return body.as<Opaque>() != nullptr;
      return body.type() == type && encode_payload(body) == encode_payload(decode_payload(*type, payload, order));
    });
  }));
}
