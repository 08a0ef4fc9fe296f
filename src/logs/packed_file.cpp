#include "logs/packed_file.hpp"

#include "base/error.hpp"

namespace lutra::logs {
namespace {

constexpr std::size_t block_bytes = 1 << 16;

Compression detect(const std::filesystem::path& path, ByteView start) {
  constexpr std::array all{Compression::gzip, Compression::bzip2, Compression::none};
  for (const Compression compression : all) {
    if (as_text(start).starts_with(magic_of(compression))) return compression;
  }
  for (const Compression compression : all) {
    if (path.extension() == suffix_of(compression)) return compression;
  }
  return Compression::none;
}

}  // namespace

PackedFile::PackedFile(const std::filesystem::path& path)
    : file_{path, storage::File::Mode::read}, compression_{detect(path, file_.read_at(0, 3))}, unpacked_(block_bytes) {}

bool PackedFile::refill() {
  if (!unread_.empty()) return true;
  block_ = file_.read_at(next_block_at_, block_bytes);
  next_block_at_ += block_.size();
  unread_ = block_;
  return !unread_.empty();
}

std::optional<PackedFile::Piece> PackedFile::read() {
  if (!refill() && !unpacker_) {
    if (std::exchange(has_ended_, true)) return std::nullopt;
    return Piece{.ends_run = true};
  }
  if (compression_ == Compression::none) return Piece{std::exchange(unread_, {})};

  if (!unpacker_) {
    unpacker_ = Unpacker::make(compression_);
    member_at_ = next_block_at_ - unread_.size();
  }
  const bool is_at_end = unread_.empty();
  std::span<std::uint8_t> room{unpacked_};
  const Unpacker::Status status = unpacker_->unpack(unread_, room);
  const ByteView bytes{unpacked_.data(), room.data()};
  const bool is_broken =
      status == Unpacker::Status::damaged || (status == Unpacker::Status::going && is_at_end && bytes.empty());
  if (is_broken || status == Unpacker::Status::ended) unpacker_.reset();
  if (is_broken) skip_to_next_member();
  return Piece{bytes, is_broken};
}

// The search starts inside the broken member, since unpacking may have run past its end before it noticed.
void PackedFile::skip_to_next_member() {
  const std::string_view magic = magic_of(compression_);
  std::uint64_t at = member_at_ + 1;
  while (true) {
    const Bytes block = file_.read_at(at, block_bytes);
    const std::size_t found = as_text(block).find(magic);
    if (found != std::string_view::npos || block.size() < block_bytes) {
      at += std::min(found, block.size());
      break;
    }
    at += block.size() - magic.size();
  }
  damaged_bytes_ += at - member_at_;
  next_block_at_ = at;
  unread_ = {};
}

std::string read_packed_text(const std::filesystem::path& path) {
  constexpr std::size_t max_bytes = std::size_t{64} << 20;
  PackedFile file{path};
  std::string text;
  while (const auto piece = file.read()) {
    text += as_text(piece->bytes);
    if (text.size() > max_bytes) throw InputError{Place{path.string()}, "it unpacks to over {} bytes", max_bytes};
  }
  if (file.damaged_bytes() > 0) throw InputError{Place{path.string()}, "it is damaged"};
  return text;
}

}  // namespace lutra::logs
