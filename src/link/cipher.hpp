#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "link/keys.hpp"

struct evp_cipher_ctx_st;

namespace lutra::link {

/// HMAC-SHA-256 of a label and some bytes: a key for that one purpose, or a signature.
Key derive(const Key& key, std::string_view label, ByteView context);

/// Compares in constant time, so that timing does not reveal where they differ.
bool is_same_secret(ByteView a, ByteView b);

/// AES-256 in CCM mode, from OpenSSL.
class Cipher {
public:
  using Nonce = std::array<std::uint8_t, 12>;

  /// @param encrypts false leaves the text readable, and only signs it.
  Cipher(const Key& key, std::size_t tag_bytes, bool encrypts = true);

  /// Adds `text` and the tag to `frame`, whose bytes so far are signed too. A nonce must never be used twice.
  void seal(const Nonce& nonce, ByteView text, Bytes& frame);

  /// The text that follows `header_bytes`; empty if any bit of the frame is not as it was sealed.
  std::optional<Bytes> open(const Nonce& nonce, ByteView frame, std::size_t header_bytes);

private:
  bool run(const Nonce& nonce, ByteView signed_only, ByteView in, std::uint8_t* out, const std::uint8_t* tag_to_check);

  Key key_;
  std::size_t tag_bytes_;
  bool encrypts_;
  std::unique_ptr<evp_cipher_ctx_st, void (*)(evp_cipher_ctx_st*)> context_;
};

}  // namespace lutra::link
