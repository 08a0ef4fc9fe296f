#pragma once

#include "base/error.hpp"
#include "link/send_rule.hpp"

namespace lutra::link {

/// Thrown for a message that is larger than an IMC packet can hold, before or after decompression.
struct Oversize : InputError {
  using InputError::InputError;
};

/// Encodes a message for the link. The header is shorter than IMC's, and includes the role of the message's origin. The
/// payload is compressed only if that makes it shorter.
/// @throws InputError if the message is too long for IMC.
Bytes wrap(const imc::Message& message, imc::SystemId sender, Compression compression);

/// @throws InputError, or Oversize.
imc::Message unwrap(ByteView bytes, imc::SystemId sender);

}  // namespace lutra::link
