#include "imc/reflection.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include <fmt/format.h>

#include "base/text.hpp"

namespace lutra::imc {
namespace {

const Field* find_field(const Any& body, std::string_view name) { return body ? body.type()->field(name) : nullptr; }

}  // namespace

double number_in(const Any& body, const Field& field) {
  return visit_number(field.type, [&](auto value) {
    std::memcpy(&value, body.data() + field.offset, sizeof value);
    return static_cast<double>(value);
  });
}

std::optional<double> number_in(const Any& body, std::string_view field_name) {
  const Field* field = find_field(body, field_name);
  if (field == nullptr || !is_number(field->type)) return std::nullopt;
  return number_in(body, *field);
}

double key_of(const Any& body) {
  const MessageType& type = *body.type();
  if (type.delivery.key_field < 0) return 0;
  const Field& field = type.fields[type.delivery.key_field];
  if (field.type != FieldType::text) return number_in(body, field);
  // A double holds 53 bits exactly.
  return static_cast<double>(std::uint64_t{std::hash<std::string>{}(member<std::string>(body, field))} >> 11);
}

Any emptied(const Any& body) {
  const MessageType& type = *body.type();
  return Any::build(type, [&](std::byte* fields) {
    if (type.delivery.key_field < 0) return;
    const Field& key = type.fields[type.delivery.key_field];
    if (key.type == FieldType::text) {
      *reinterpret_cast<std::string*>(fields + key.offset) = member<std::string>(body, key);
    } else {
      std::memcpy(fields + key.offset, body.data() + key.offset,
                  visit_number(key.type, [](auto zero) { return sizeof zero; }));
    }
  });
}

std::optional<std::string_view> text_in(const Any& body, std::string_view field_name) {
  const Field* field = find_field(body, field_name);
  if (field == nullptr || field->type != FieldType::text) return std::nullopt;
  return member<std::string>(body, *field);
}

std::string value_name(const Any& body, std::string_view field_name) {
  const auto number = number_in(body, field_name);
  if (!number) return {};
  for (const NamedValue& named : find_field(body, field_name)->values) {
    if (static_cast<double>(named.value) == *number) return to_lower(named.name);
  }
  return fmt::format("{}", *number);
}

bool is_finite(const Any& body) {
  return !body || std::ranges::all_of(body.type()->fields, [&](const Field& field) {
    if (field.type == FieldType::message) return is_finite(member<Any>(body, field));
    if (field.type == FieldType::message_list)
      return std::ranges::all_of(member<std::vector<Any>>(body, field), is_finite);
    return !is_number(field.type) || std::isfinite(number_in(body, field));
  });
}

}  // namespace lutra::imc
