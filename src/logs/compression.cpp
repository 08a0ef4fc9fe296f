#include "logs/compression.hpp"

#define ZLIB_CONST
#include <bzlib.h>
#include <libdeflate.h>
#include <zlib.h>

#include "base/error.hpp"

namespace lutra::logs {
namespace {

constexpr int gzip_window_bits = 15 + 16;

char* as_bzip_input(ByteView bytes) { return const_cast<char*>(as_text(bytes).data()); }

// On logs libdeflate packs as tightly as zlib, in a third of the time. It cannot unpack a stream, so zlib does that.
Bytes gzip(ByteView bytes) {
  constexpr int level = 1;
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor{
      libdeflate_alloc_compressor(level), libdeflate_free_compressor};
  if (!compressor) throw std::bad_alloc{};
  Bytes packed(libdeflate_gzip_compress_bound(compressor.get(), bytes.size()));
  packed.resize(libdeflate_gzip_compress(compressor.get(), bytes.data(), bytes.size(), packed.data(), packed.size()));
  return packed;
}

Bytes bzip2(ByteView bytes) {
  auto size = static_cast<unsigned>(bytes.size() + bytes.size() / 100 + 600);
  Bytes packed(size);
  const int status = BZ2_bzBuffToBuffCompress(as_bzip_input(packed), &size, as_bzip_input(bytes),
                                              static_cast<unsigned>(bytes.size()), 1, 0, 0);
  if (status != BZ_OK) throw Error{"bzip2 failed with code {}", status};
  packed.resize(size);
  return packed;
}

class GzipUnpacker final : public Unpacker {
public:
  GzipUnpacker() {
    if (inflateInit2(&stream_, gzip_window_bits) != Z_OK) throw std::bad_alloc{};
  }
  ~GzipUnpacker() override { inflateEnd(&stream_); }

  Status unpack(ByteView& in, std::span<std::uint8_t>& out) override {
    stream_.next_in = in.data();
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = out.data();
    stream_.avail_out = static_cast<uInt>(out.size());
    const int status = inflate(&stream_, Z_NO_FLUSH);
    in = in.last(stream_.avail_in);
    out = out.last(stream_.avail_out);
    return status == Z_STREAM_END                    ? Status::ended
           : status == Z_OK || status == Z_BUF_ERROR ? Status::going
                                                     : Status::damaged;
  }

private:
  z_stream stream_{};
};

class Bzip2Unpacker final : public Unpacker {
public:
  Bzip2Unpacker() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc{};
  }
  ~Bzip2Unpacker() override { BZ2_bzDecompressEnd(&stream_); }

  Status unpack(ByteView& in, std::span<std::uint8_t>& out) override {
    stream_.next_in = as_bzip_input(in);
    stream_.avail_in = static_cast<unsigned>(in.size());
    stream_.next_out = as_bzip_input(out);
    stream_.avail_out = static_cast<unsigned>(out.size());
    const int status = BZ2_bzDecompress(&stream_);
    in = in.last(stream_.avail_in);
    out = out.last(stream_.avail_out);
    return status == BZ_STREAM_END ? Status::ended : status == BZ_OK ? Status::going : Status::damaged;
  }

private:
  bz_stream stream_{};
};

}  // namespace

std::string_view suffix_of(Compression compression) {
  return compression == Compression::gzip ? ".gz" : compression == Compression::bzip2 ? ".bz2" : "";
}

std::string_view magic_of(Compression compression) {
  return compression == Compression::gzip ? "\x1F\x8B\x08" : compression == Compression::bzip2 ? "BZh" : "\x54\xFE";
}

Bytes compress(Compression compression, ByteView bytes) {
  if (compression == Compression::none) return {bytes.begin(), bytes.end()};
  return compression == Compression::gzip ? gzip(bytes) : bzip2(bytes);
}

std::unique_ptr<Unpacker> Unpacker::make(Compression compression) {
  if (compression == Compression::gzip) return std::make_unique<GzipUnpacker>();
  return std::make_unique<Bzip2Unpacker>();
}

}  // namespace lutra::logs
