#pragma once

#include "base/bytes.hpp"

namespace lutra::storage {

/// The digest by which consoles compare plans. It gives no security.
Bytes md5(ByteView bytes);

Bytes sha256(ByteView bytes);

/// As HTTP wants a password. It hides nothing.
std::string to_base64(ByteView bytes);

}  // namespace lutra::storage
