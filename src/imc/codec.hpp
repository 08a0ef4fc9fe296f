#pragma once

#include "imc/frame.hpp"
#include "imc/message.hpp"

namespace lutra::imc {

/// Appends one whole packet to `out`. An Opaque keeps the byte order that it came in.
/// @throws InputError if it is too long for a packet, and leaves `out` as it was.
void encode(const Message& message, Bytes& out, ByteOrder order = ByteOrder::little);
Bytes encode(const Message& message, ByteOrder order = ByteOrder::little);

/// Encodes the fields alone, little-endian. A plan's digest is taken over these bytes.
Bytes encode_payload(const Any& body);

/// Never fails. A message that has no definition, or does not fit its definition, becomes an Opaque.
Message decode(const Frame& frame);

/// Bytes after the last field are ignored, since a newer sender may have added fields. @throws InputError
Any decode_payload(const MessageType& type, ByteView payload, ByteOrder order = ByteOrder::little);

}  // namespace lutra::imc
