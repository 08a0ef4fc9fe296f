#pragma once

#include "link/settings.hpp"

namespace lutra::link {

/// Reads the value of a peer's Address. @throws InputError with the cause but no place.
std::vector<Dial> parse_dials(const std::string& text);

}  // namespace lutra::link
