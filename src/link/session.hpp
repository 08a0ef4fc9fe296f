#pragma once

#include <bitset>
#include <optional>

#include "imc/message.hpp"
#include "link/cipher.hpp"

namespace lutra::link {

/// The first byte of every frame: the format's version in the upper half, and the kind in the lower.
enum class FrameKind : std::uint8_t { hello = 0x11, welcome = 0x12, data = 0x13, report = 0x14 };

/// Why a frame or a message was refused.
enum class Refusal { stranger, wrong_key, forged, replayed, malformed, forbidden, oversize, expired, overtaken };
inline constexpr std::array refusal_names{"stranger",  "wrong key", "forged",  "replayed", "malformed",
                                          "forbidden", "oversize",  "expired", "overtaken"};
using Refusals = std::array<std::uint64_t, refusal_names.size()>;

/// What each end says about itself in the handshake, which Channel explains.
struct Greeting {
  static constexpr std::size_t nonce_bytes = 16;

  std::uint32_t index = 0;  ///< 24 bits that identify the session in the frames sent to this end.
  Bytes nonce;
  std::uint64_t incarnation = 0;  ///< Random at each start, so that the other end can detect a restart.
  std::uint32_t clock_ms = 0;
};

/// The caller's opening frame.
struct Hello {
  imc::SystemId from = imc::no_system;
  imc::SystemId to = imc::no_system;
  std::uint8_t path_number = 0;
  Greeting greeting;

  Bytes signed_with(const Key& key) const;

  /// Parses without checking the signature. To check it, compare the frame with signed_with(). @throws InputError
  static Hello read(ByteView frame);
};

/// The signed answer to a hello.
Bytes make_welcome(const Key& key, ByteView hello, const Greeting& greeting);

/// The greeting in a welcome; empty unless it answers that hello and is signed with that key. @throws InputError
std::optional<Greeting> read_welcome(const Key& key, ByteView hello, ByteView frame);

/// The session index in a welcome or a data frame. @throws InputError
std::uint32_t index_in(ByteView frame);

/// Encrypts and decrypts the frames of one session. Each direction has its own key, derived from both ends' random
/// nonces, so no two sessions share a key, even across restarts.
class Session {
public:
  static constexpr std::size_t header_bytes = 8;
  static constexpr std::size_t tag_bytes = 12;

  Session(const Key& key, Bytes hello, Bytes welcome, bool is_caller, bool encrypts);

  const Key& key() const { return key_; }
  const Bytes& hello() const { return hello_; }
  const Bytes& welcome() const { return welcome_; }
  const Greeting& own() const { return own_; }
  const Greeting& theirs() const { return theirs_; }

  /// The number of the last frame sent. Frames are numbered from 1.
  std::uint32_t last_sealed() const { return sealed_; }

  /// Whether half of the frame numbers are used, so that a new session should be made.
  bool needs_renewal() const { return sealed_ > 1U << 31 || highest_ > 1U << 31; }

  /// @throws Error when the numbers have run out.
  Bytes seal(ByteView text);

  /// Decrypts a frame. Returns nothing for a forged or replayed one, and sets `refusal` to say which.
  std::optional<Bytes> open(ByteView frame, Refusal& refusal);

  /// The highest frame number received, and (below) a bit for each of the 64 before it that is missing.
  std::uint32_t highest() const { return highest_; }
  std::uint64_t missing() const;

private:
  Key key_;
  Bytes hello_;
  Bytes welcome_;
  Greeting own_;
  Greeting theirs_;
  Cipher outgoing_;
  Cipher incoming_;
  std::uint32_t sealed_ = 0;
  std::uint32_t highest_ = 0;
  std::bitset<1024> opened_;  // The replay window: bit n is set if frame `highest_ - n` has been received.
};

}  // namespace lutra::link
