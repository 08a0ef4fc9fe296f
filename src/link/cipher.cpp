#include "link/cipher.hpp"

#include <openssl/crypto.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

#include "base/error.hpp"

namespace lutra::link {
namespace {

const EVP_CIPHER* aes_ccm() {
  static const EVP_CIPHER* const method = EVP_CIPHER_fetch(nullptr, "AES-256-CCM", nullptr);
  if (method == nullptr) throw Error{"OpenSSL offers no AES-256-CCM"};
  return method;
}

}  // namespace

Key derive(const Key& key, std::string_view label, ByteView context) {
  Bytes input = to_bytes(fmt::format("Lutra link 1, {}\n", label));
  append(input, context);
  Key derived{};
  if (HMAC(EVP_sha256(), key.data(), key.size(), input.data(), input.size(), derived.data(), nullptr) == nullptr)
    throw Error{"OpenSSL offers no HMAC-SHA-256"};
  return derived;
}

bool is_same_secret(ByteView a, ByteView b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

Cipher::Cipher(const Key& key, std::size_t tag_bytes, bool encrypts)
    : key_{key}, tag_bytes_{tag_bytes}, encrypts_{encrypts}, context_{EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free} {}

bool Cipher::run(const Nonce& nonce, ByteView signed_only, ByteView in, std::uint8_t* out,
                 const std::uint8_t* tag_to_check) {
  EVP_CIPHER_CTX* context = context_.get();
  const int seals = tag_to_check == nullptr ? 1 : 0;
  const auto size = [](const auto& bytes) { return static_cast<int>(bytes.size()); };
  // An empty text still needs valid pointers: with null ones, OpenSSL takes the call for another step and checks no
  // tag.
  std::uint8_t nothing = 0;
  int count = 0;
  return EVP_CipherInit_ex(context, aes_ccm(), nullptr, nullptr, nullptr, seals) == 1 &&
         EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_SET_IVLEN, size(nonce), nullptr) == 1 &&
         EVP_CIPHER_CTX_ctrl(context, EVP_CTRL_AEAD_SET_TAG, static_cast<int>(tag_bytes_),
                             const_cast<std::uint8_t*>(tag_to_check)) == 1 &&
         EVP_CipherInit_ex(context, nullptr, nullptr, key_.data(), nonce.data(), seals) == 1 &&
         EVP_CipherUpdate(context, nullptr, &count, nullptr, size(in)) == 1 &&
         (signed_only.empty() ||
          EVP_CipherUpdate(context, nullptr, &count, signed_only.data(), size(signed_only)) == 1) &&
         EVP_CipherUpdate(context, in.empty() ? &nothing : out, &count, in.empty() ? &nothing : in.data(), size(in)) ==
             1;
}

void Cipher::seal(const Nonce& nonce, ByteView text, Bytes& frame) {
  if (!encrypts_) append(frame, text);
  const ByteView hidden = encrypts_ ? text : ByteView{};
  const std::size_t clear_bytes = frame.size();
  frame.resize(clear_bytes + hidden.size() + tag_bytes_);
  std::uint8_t* out = frame.data() + clear_bytes;
  if (!run(nonce, {frame.data(), clear_bytes}, hidden, out, nullptr) ||
      EVP_CIPHER_CTX_ctrl(context_.get(), EVP_CTRL_AEAD_GET_TAG, static_cast<int>(tag_bytes_), out + hidden.size()) !=
          1)
    throw Error{"OpenSSL cannot encrypt"};
}

std::optional<Bytes> Cipher::open(const Nonce& nonce, ByteView frame, std::size_t header_bytes) {
  if (frame.size() < header_bytes + tag_bytes_) return std::nullopt;
  const ByteView body = frame.first(frame.size() - tag_bytes_);
  const std::size_t clear_bytes = encrypts_ ? header_bytes : body.size();
  Bytes text{body.begin() + static_cast<std::ptrdiff_t>(header_bytes), body.end()};
  if (run(nonce, body.first(clear_bytes), body.subspan(clear_bytes), text.data(), frame.last(tag_bytes_).data()))
    return text;
  ERR_clear_error();
  return std::nullopt;
}

}  // namespace lutra::link
