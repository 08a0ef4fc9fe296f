#pragma once

#include "imc/message.hpp"

namespace lutra::imc {

/// Whether an id is that of a `lutra` command, such as `lutra top`. Each run takes a new one from one of four blocks.
constexpr bool is_command_id(SystemId id) {
  const int block = id & 0xFF00;
  return block == 0x5F00 || (block >= 0x9D00 && block <= 0x9F00);
}

}  // namespace lutra::imc
