#include "imc/packet_size.hpp"

#include <algorithm>

#include "imc/frame.hpp"
#include "imc/reflection.hpp"

namespace lutra::imc {
namespace {

constexpr std::size_t prefix_bytes = 2;  // A length, a count or a nested message's id.

std::size_t payload_size(const Any& body) {
  if (!body) return 0;
  if (const auto* opaque = body.as<Opaque>()) return opaque->payload.size();
  std::size_t size = 0;
  for (const Field& field : body.type()->fields) {
    size += is_number(field.type) ? visit_number(field.type, [](auto zero) { return sizeof zero; }) : prefix_bytes;
    if (field.type == FieldType::text) size += member<std::string>(body, field).size();
    if (field.type == FieldType::raw) size += member<Bytes>(body, field).size();
    if (field.type == FieldType::message) size += payload_size(member<Any>(body, field));
    if (field.type != FieldType::message_list) continue;
    for (const Any& item : member<std::vector<Any>>(body, field)) size += prefix_bytes + payload_size(item);
  }
  return size;
}

}  // namespace

std::size_t packet_size(const Any& body) { return header_size + payload_size(body) + footer_size; }

bool has_fixed_size(const Any& body) {
  return body.as<Opaque>() == nullptr && std::ranges::all_of(body.type()->fields, is_number, &Field::type);
}

}  // namespace lutra::imc
