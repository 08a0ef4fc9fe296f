#pragma once

#include <string_view>

namespace lutra {

/// This build's release number, such as "0.1.0".
std::string_view version();

}  // namespace lutra
