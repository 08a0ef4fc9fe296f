#pragma once

#include <cstdint>

namespace lutra::imc {

/// Whether Neptus's codec is sure to have a compiled class for that message. cmake/generate_imc.py has the list.
bool has_class_in_neptus(std::uint16_t id);

}  // namespace lutra::imc
