#pragma once

#include <memory>
#include <string_view>

#include "base/bytes.hpp"

namespace lutra::logs {

enum class Compression { none, gzip, bzip2 };

/// "", ".gz" or ".bz2".
std::string_view suffix_of(Compression compression);

/// The bytes that each member of such a file starts with.
std::string_view magic_of(Compression compression);

/// One whole member. Members may follow each other in a file, and each can be read without those before it.
Bytes compress(Compression compression, ByteView bytes);

/// Unpacks one gzip or bzip2 member, piece by piece.
class Unpacker {
public:
  enum class Status { going, ended, damaged };

  static std::unique_ptr<Unpacker> make(Compression compression);
  virtual ~Unpacker() = default;

  /// Takes from the front of `in`, and writes to the front of `out`; both are left as what remains.
  virtual Status unpack(ByteView& in, std::span<std::uint8_t>& out) = 0;
};

}  // namespace lutra::logs
