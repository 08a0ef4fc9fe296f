#include "storage/digest.hpp"

#include <openssl/evp.h>

#include "base/error.hpp"

namespace lutra::storage {

Bytes md5(ByteView bytes) {
  Bytes digest(16);
  if (EVP_Digest(bytes.data(), bytes.size(), digest.data(), nullptr, EVP_md5(), nullptr) != 1) {
    throw Error{"OpenSSL offers no MD5"};
  }
  return digest;
}

}  // namespace lutra::storage
