#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

namespace lutra::imc {

enum class FieldType : std::uint8_t { i8, u8, i16, u16, i32, u32, i64, f32, f64, text, raw, message, message_list };

constexpr bool is_number(FieldType type) { return type <= FieldType::f64; }

/// Calls `visit` with a zero of the C++ type that a numeric field has.
template <class Visitor>
constexpr auto visit_number(FieldType type, const Visitor& visit) {
  switch (type) {  // NOLINTBEGIN(bugprone-branch-clone)
    case FieldType::i8: return visit(std::int8_t{});
    case FieldType::u8: return visit(std::uint8_t{});
    case FieldType::i16: return visit(std::int16_t{});
    case FieldType::u16: return visit(std::uint16_t{});
    case FieldType::i32: return visit(std::int32_t{});
    case FieldType::u32: return visit(std::uint32_t{});
    case FieldType::i64: return visit(std::int64_t{});
    case FieldType::f32: return visit(float{});
    default: return visit(double{});
  }  // NOLINTEND(bugprone-branch-clone)
}

/// One value of an enumerated field.
struct NamedValue {
  std::string_view name;
  std::int64_t value = 0;
};

struct Field {
  std::string_view name;
  FieldType type = FieldType::u8;
  std::uint16_t offset = 0;  ///< In the generated struct.
  std::string_view unit;
  std::span<const NamedValue> values;
};

/// How the bus treats a type by default; see imc/delivery.ini.
struct Delivery {
  bool is_state = false;
  bool is_onboard = false;
  bool is_retained = false;
  bool is_lease = false;
  int key_field = -1;
};

/// How to construct and destroy a generated struct without knowing its type.
struct Layout {
  std::size_t size = 0;
  void (*construct)(void*) = nullptr;
  void (*destroy)(void*) = nullptr;  ///< Null where there is nothing to do.
  std::size_t flat_size = 0;         ///< The payload's size if the struct holds the very same bytes; otherwise 0.
};

/// The size of fields that are all numbers with no padding between them; otherwise 0.
constexpr std::size_t flat_size_of(std::span<const Field> fields) {
  std::size_t size = 0;
  for (const Field& field : fields) {
    if (!is_number(field.type) || field.offset != size) return 0;
    size += visit_number(field.type, [](auto zero) { return sizeof zero; });
  }
  return size;
}

template <class Body>
constexpr Layout layout_of(std::span<const Field> fields = {}) {
  Layout layout{
      .size = sizeof(Body), .construct = [](void* memory) { new (memory) Body{}; }, .flat_size = flat_size_of(fields)};
  if constexpr (!std::is_trivially_destructible_v<Body>) {
    layout.destroy = [](void* body) { static_cast<Body*>(body)->~Body(); };
  }
  return layout;
}

/// Everything that is known of one kind of message. A type read from an XML file at run time has no layout.
struct MessageType {
  std::uint16_t id = 0;
  std::string_view name;
  std::span<const Field> fields;
  Delivery delivery;
  Layout layout;

  /// Null if there is no such field.
  const Field* field(std::string_view field_name) const {
    for (const Field& candidate : fields) {
      if (candidate.name == field_name) return &candidate;
    }
    return nullptr;
  }
};

}  // namespace lutra::imc
