#include "base/version.hpp"

namespace lutra {

std::string_view version() { return LUTRA_VERSION; }

}  // namespace lutra
