#include <cmath>

#include <nlohmann/json.hpp>

#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/wire.hpp"

namespace lutra::imc {
namespace {

Json read_fields(const MessageType& type, WireReader& in, const Schema& schema, int depth);

Json read_nested(WireReader& in, const Schema& schema, int depth) {
  const auto id = in.number<std::uint16_t>();
  if (id == no_message) return nullptr;
  const MessageType* type = schema.find(id);
  if (type == nullptr || depth >= max_nesting) throw InputError{"nested message {} cannot be read", id};
  Json nested;
  nested["type"] = type->name;
  nested["fields"] = read_fields(*type, in, schema, depth + 1);
  return nested;
}

Json read_value(FieldType type, WireReader& in, const Schema& schema, int depth) {
  if (is_number(type)) return visit_number(type, [&]<class T>(T) { return Json(in.number<T>()); });
  if (type == FieldType::text) return as_text(in.counted());
  if (type == FieldType::raw) return to_hex(in.counted());
  if (type == FieldType::message) return read_nested(in, schema, depth);
  Json list = Json::array();
  for (auto count = in.number<std::uint16_t>(); count > 0; --count) list.push_back(read_nested(in, schema, depth));
  return list;
}

Json read_fields(const MessageType& type, WireReader& in, const Schema& schema, int depth) {
  Json fields = Json::object();
  fields.get_ref<Json::object_t&>().reserve(type.fields.size());
  for (const Field& field : type.fields) fields[std::string{field.name}] = read_value(field.type, in, schema, depth);
  return fields;
}

std::optional<Json> try_fields(const Frame& frame, const Schema& schema) {
  const MessageType* type = schema.find(frame.id);
  if (type == nullptr) return std::nullopt;
  try {
    WireReader in{frame.payload(), frame.order};
    return read_fields(*type, in, schema, 0);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

Json to_json(const Frame& frame, const Schema& schema) {
  Json json = Json::object();
  json.get_ref<Json::object_t&>().reserve(8);
  json["type"] = schema.name_of(frame.id);
  json["time"] = frame.header.time_s;
  json["src"] = frame.header.source;
  json["src_ent"] = frame.header.source_entity;
  json["dst"] = frame.header.destination;
  json["dst_ent"] = frame.header.destination_entity;
  auto fields = try_fields(frame, schema);
  const bool is_read = fields.has_value();
  json["fields"] = std::move(fields).value_or(Json::object());
  if (!is_read) json["payload"] = to_hex(frame.payload());
  return json;
}

Json to_json(const Message& message) {
  const Bytes packet = encode(message);
  return to_json(*FrameScanner{packet}.next(), Schema::built_in());
}

Json rounded(double value, int decimals) {
  if (!std::isfinite(value)) return nullptr;
  if (std::abs(value) > 1e15) return value;
  if (decimals == 0) return std::llround(value);
  const double scale = std::pow(10, decimals);
  return std::round(value * scale) / scale;
}

std::string to_line(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace lutra::imc
