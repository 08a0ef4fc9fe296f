#include "logs/list_wrapping.hpp"

#include <algorithm>

#include "imc/msg/acoustic_message.hpp"
#include "imc/neptus_classes.hpp"
#include "imc/wire.hpp"

namespace lutra::logs {
namespace {

constexpr std::uint16_t wrapper_id = imc::AcousticMessage::message_id;

// A real AcousticMessage is wrapped too, so that a reader never takes it for a wrapper.
bool needs_wrapper(std::uint16_t id) {
  return id == wrapper_id || (id != imc::no_message && !imc::has_class_in_neptus(id));
}

enum class Rewrite { wrap, unwrap };

// Walks through a packet, and notes where a wrapper's id has to be put in or taken out.
class WrapperPlaces {
public:
  WrapperPlaces(const imc::Frame& frame, const imc::Schema& schema, Rewrite rewrite)
      : in_{frame.payload(), frame.order}, schema_{schema}, rewrite_{rewrite} {}

  std::vector<const std::uint8_t*> find_in(const imc::MessageType& type) && {
    try {
      pass_fields(type, 0);
    } catch (const InputError&) {
      return {};
    }
    return std::move(places_);
  }

private:
  void pass_fields(const imc::MessageType& type, int depth) {
    for (const imc::Field& field : type.fields) {
      if (imc::is_number(field.type)) {
        imc::visit_number(field.type, [this]<class T>(T) { in_.number<T>(); });
      } else if (field.type == imc::FieldType::message) {
        pass_nested(depth);
      } else if (field.type == imc::FieldType::message_list) {
        for (auto count = in_.number<std::uint16_t>(); count > 0; --count) pass_item(depth);
      } else {
        in_.counted();
      }
    }
  }

  void pass_nested(int depth) {
    const auto id = in_.number<std::uint16_t>();
    if (id == imc::no_message) return;
    const imc::MessageType* type = schema_.find(id);
    if (type == nullptr || depth >= imc::max_nesting) throw InputError{"nested message {} cannot be read", id};
    pass_fields(*type, depth + 1);
  }

  void pass_item(int depth) {
    imc::WireReader ahead = in_;
    const auto id = ahead.number<std::uint16_t>();
    if (rewrite_ == Rewrite::wrap && needs_wrapper(id)) places_.push_back(in_.position());
    if (rewrite_ == Rewrite::unwrap && id == wrapper_id && needs_wrapper(ahead.number<std::uint16_t>())) {
      places_.push_back(in_.position());
      in_.number<std::uint16_t>();
    }
    pass_nested(depth);
  }

  imc::WireReader in_;
  const imc::Schema& schema_;
  Rewrite rewrite_;
  std::vector<const std::uint8_t*> places_;
};

bool may_hold_list(const imc::MessageType& type) {
  return std::ranges::any_of(type.fields, [](const imc::Field& field) {
    return field.type == imc::FieldType::message || field.type == imc::FieldType::message_list;
  });
}

std::optional<Bytes> rewritten(const imc::Frame& frame, const imc::Schema& schema, Rewrite rewrite) {
  const imc::MessageType* type = schema.find(frame.id);
  if (type == nullptr || !may_hold_list(*type)) return std::nullopt;
  const auto places = WrapperPlaces{frame, schema, rewrite}.find_in(*type);
  if (places.empty()) return std::nullopt;

  Bytes packet;
  imc::WireWriter out{packet, frame.order};
  const std::uint8_t* copied = frame.bytes.data();
  for (const std::uint8_t* place : places) {
    append(packet, {copied, place});
    if (rewrite == Rewrite::wrap) out.number(wrapper_id);
    copied = rewrite == Rewrite::wrap ? place : place + sizeof wrapper_id;
  }
  append(packet, {copied, std::to_address(frame.payload().end())});
  if (packet.size() + imc::footer_size > imc::max_packet_size) return std::nullopt;
  imc::finish_packet(packet, 0, frame.order);
  return packet;
}

}  // namespace

Bytes with_wrappers(ByteView packets) {
  Bytes stored;
  stored.reserve(packets.size());
  const std::uint8_t* copied = packets.data();
  for (imc::FrameScanner scanner{packets}; const auto frame = scanner.next();) {
    const auto wrapped = rewritten(*frame, imc::Schema::built_in(), Rewrite::wrap);
    if (!wrapped) continue;
    append(stored, {copied, frame->bytes.data()});
    append(stored, *wrapped);
    copied = std::to_address(frame->bytes.end());
  }
  append(stored, {copied, std::to_address(packets.end())});
  return stored;
}

std::optional<Bytes> without_wrappers(const imc::Frame& frame, const imc::Schema& schema) {
  return rewritten(frame, schema, Rewrite::unwrap);
}

}  // namespace lutra::logs
