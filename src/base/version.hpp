#pragma once

#include <string_view>

namespace lutra {

/// This build's release: its number and a digest of its sources, such as "0.2.0+1f3a90c2".
std::string_view version();

}  // namespace lutra
