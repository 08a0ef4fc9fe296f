#pragma once

#include <filesystem>
#include <memory>

#include "logs/compression.hpp"
#include "storage/file.hpp"

namespace lutra::logs {

/// Reads a file that may be compressed, in constant memory. After damage it goes on at the next member.
class PackedFile {
public:
  /// The compression is told from the file's first bytes or, if those are damaged, from its name. @throws Error
  explicit PackedFile(const std::filesystem::path& path);

  struct Piece {
    ByteView bytes;         ///< Valid until the next read().
    bool ends_run = false;  ///< Nothing that comes later continues these bytes.
  };

  /// Empty at the end of the file.
  std::optional<Piece> read();

  /// The stored size of the members that were damaged or cut off, and of what lay between members.
  std::uint64_t damaged_bytes() const { return damaged_bytes_; }

private:
  bool refill();
  void skip_to_next_member();

  storage::File file_;
  Compression compression_ = Compression::none;
  Bytes block_;
  ByteView unread_;
  std::uint64_t next_block_at_ = 0;
  std::uint64_t member_at_ = 0;
  std::unique_ptr<Unpacker> unpacker_;
  Bytes unpacked_;
  std::uint64_t damaged_bytes_ = 0;
  bool has_ended_ = false;
};

/// The whole of a small file, unpacked. @throws InputError if it is damaged or over 64 MiB.
std::string read_packed_text(const std::filesystem::path& path);

}  // namespace lutra::logs
