#pragma once

#include "command_line.hpp"
#include "imc/msg/agreement.hpp"

namespace lutra::cli {

/// Declares `lutra agreement`.
void declare_agreement_command(const Command& program);

/// Reads what `lutra agreement --json` prints. Lines that are no row, such as a login's greeting, are passed over.
std::vector<imc::Agreement> parse_agreement_rows(const std::string& lines);

}  // namespace lutra::cli
