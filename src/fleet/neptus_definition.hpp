#pragma once

#include "fleet/fleet.hpp"

namespace lutra::fleet {

/// A boat's vehicle definition for Neptus: the pattern, with the boat's name, id and colour.
/// @param pattern a shipped .nvcl file. @throws InputError
std::string neptus_definition(const System& boat, const std::filesystem::path& pattern);

}  // namespace lutra::fleet
