#pragma once

#include <optional>
#include <string_view>

#include "imc/message.hpp"

namespace lutra::imc {

/// A field of the body's own type. `T` must be the field's C++ type.
template <class T>
const T& member(const Any& body, const Field& field) {
  return *reinterpret_cast<const T*>(body.data() + field.offset);
}

/// The value of a numeric field of the body's own type.
double number_in(const Any& body, const Field& field);

/// The value of the numeric field with that name, if the body has one.
std::optional<double> number_in(const Any& body, std::string_view field_name);

/// The value that tells several states of one entity apart, such as a thruster's id; 0 where the type has none.
double key_of(const Any& body);

/// A body of the same type and key, whose other fields are zero or empty.
Any emptied(const Any& body);

/// The value of the text field with that name, if the body has one.
std::optional<std::string_view> text_in(const Any& body, std::string_view field_name);

/// The lower-case name of an enumerated field's value, or the number where it has none.
std::string value_name(const Any& body, std::string_view field_name);

/// Whether every number is finite, also in nested messages.
bool is_finite(const Any& body);

}  // namespace lutra::imc
