#pragma once

#include "base/bytes.hpp"

namespace lutra::storage {

/// The digest by which consoles compare plans. It gives no security.
Bytes md5(ByteView bytes);

Bytes sha256(ByteView bytes);

/// Encodes bytes for HTTP's Basic authentication. It is no encryption.
std::string to_base64(ByteView bytes);

}  // namespace lutra::storage
