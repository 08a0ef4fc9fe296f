#pragma once

#include <string>

namespace lutra::fleet {

/// Returns `[USER@]HOST` as it is. @throws InputError if ssh or rsync would take it for something else.
std::string checked_ssh(std::string destination);

}  // namespace lutra::fleet
