#pragma once

#include <string>
#include <string_view>

namespace lutra {

/// Text as one CSV cell: quoted where needed, and after an apostrophe where a spreadsheet would see a formula.
std::string csv_text(std::string_view text);

}  // namespace lutra
