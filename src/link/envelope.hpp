#pragma once

#include "base/error.hpp"
#include "link/send_rule.hpp"

namespace lutra::link {

/// A message that is, or unpacks to, more than an IMC packet holds.
struct Oversize : InputError {
  using InputError::InputError;
};

/// A message as it crosses the link: shorter than an IMC packet, and with the role of its origin.
/// It is packed only if that makes it shorter. @throws InputError if the message is too long for IMC.
Bytes wrap(const imc::Message& message, imc::SystemId sender, Packing packing);

/// @throws InputError, or Oversize.
imc::Message unwrap(ByteView bytes, imc::SystemId sender);

}  // namespace lutra::link
