#pragma once

#include <cstddef>

#include "imc/message.hpp"

namespace lutra::imc {

/// How long the body's packet would be, without encoding it.
std::size_t packet_size(const Any& body);

/// Whether every body of this type has the same packet size.
bool has_fixed_size(const Any& body);

}  // namespace lutra::imc
