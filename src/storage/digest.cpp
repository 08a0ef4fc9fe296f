#include "storage/digest.hpp"

#include <openssl/evp.h>

#include "base/error.hpp"

namespace lutra::storage {
namespace {

Bytes digest_of(ByteView bytes, const EVP_MD* method) {
  Bytes digest(EVP_MD_get_size(method));
  if (EVP_Digest(bytes.data(), bytes.size(), digest.data(), nullptr, method, nullptr) != 1)
    throw Error{"OpenSSL offers no {}", EVP_MD_get0_name(method)};
  return digest;
}

}  // namespace

Bytes md5(ByteView bytes) { return digest_of(bytes, EVP_md5()); }

Bytes sha256(ByteView bytes) { return digest_of(bytes, EVP_sha256()); }

std::string to_base64(ByteView bytes) {
  Bytes text(4 * ((bytes.size() + 2) / 3) + 1);
  text.resize(EVP_EncodeBlock(text.data(), bytes.data(), static_cast<int>(bytes.size())));
  return std::string{as_text(text)};
}

}  // namespace lutra::storage
