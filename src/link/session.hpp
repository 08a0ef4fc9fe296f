#pragma once

#include <bitset>
#include <optional>

#include "imc/message.hpp"
#include "link/cipher.hpp"

namespace lutra::link {

/// The first byte of every frame: the format's version in the upper half, and the kind in the lower.
enum class FrameKind : std::uint8_t { hello = 0x11, welcome = 0x12, data = 0x13, report = 0x14 };

/// Why a frame or a message was not taken.
enum class Refusal { stranger, wrong_key, forged, replayed, malformed, forbidden, oversize, expired, overtaken };
inline constexpr std::array refusal_names{"stranger",  "wrong key", "forged",  "replayed", "malformed",
                                          "forbidden", "oversize",  "expired", "overtaken"};
using Refusals = std::array<std::uint64_t, refusal_names.size()>;

/// What one side says of itself when a session is agreed.
struct Greeting {
  static constexpr std::size_t nonce_bytes = 16;

  std::uint32_t index = 0;  ///< Of 24 bits. It starts the frames that are for this side.
  Bytes nonce;
  std::uint64_t life = 0;  ///< Drawn anew at each start, so that the other can tell that all is forgotten.
  std::uint32_t clock_ms = 0;
};

/// The caller's opening frame.
struct Hello {
  imc::SystemId from = imc::no_system;
  imc::SystemId to = imc::no_system;
  std::uint8_t path_number = 0;
  Greeting greeting;

  Bytes signed_with(const Key& key) const;

  /// It proves nothing until it equals what signed_with() gives. @throws InputError
  static Hello read(ByteView frame);
};

/// The answer to the hello with that index.
Bytes make_welcome(const Key& key, ByteView hello, const Greeting& greeting);

/// Empty unless it answers that hello, with that key. @throws InputError
std::optional<Greeting> read_welcome(const Key& key, ByteView hello, ByteView frame);

/// The index in a welcome or a data frame. @throws InputError
std::uint32_t index_in(ByteView frame);

/// Seals and opens the frames of one conversation. Its keys come of both sides' random nonces, so no other session,
/// before or after a restart, has the same.
class Session {
public:
  static constexpr std::size_t header_bytes = 8;
  static constexpr std::size_t tag_bytes = 12;

  Session(const Key& key, Bytes hello, Bytes welcome, bool is_caller, bool conceals);

  const Key& key() const { return key_; }
  const Bytes& hello() const { return hello_; }
  const Bytes& welcome() const { return welcome_; }
  const Greeting& own() const { return own_; }
  const Greeting& theirs() const { return theirs_; }

  /// Frames are numbered from 1.
  std::uint32_t last_sealed() const { return sealed_; }

  /// It must be replaced long before its numbers run out.
  bool is_worn() const { return sealed_ > 1U << 31 || highest_ > 1U << 31; }

  /// @throws Error when the numbers have run out.
  Bytes seal(ByteView text);

  /// Empty for a frame that is not to be taken, and `refusal` says why.
  std::optional<Bytes> open(ByteView frame, Refusal& refusal);

  /// The highest number opened, and a bit for each of the 64 before it that has not been.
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
  std::bitset<1024> opened_;  // Counting back from the highest.
};

}  // namespace lutra::link
