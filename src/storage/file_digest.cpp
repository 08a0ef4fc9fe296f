#include "storage/file_digest.hpp"

#include <algorithm>
#include <array>
#include <memory>

#include <fmt/ranges.h>
#include <openssl/evp.h>

#include "base/error.hpp"
#include "storage/file.hpp"

namespace lutra::storage {

std::string sha256_of_file(const std::filesystem::path& path, std::uint64_t bytes) {
  constexpr std::uint64_t block_bytes = 1 << 20;
  const File file{path, File::Mode::read};
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context{EVP_MD_CTX_new(), EVP_MD_CTX_free};
  bool works = context && EVP_DigestInit(context.get(), EVP_sha256()) == 1;
  for (std::uint64_t offset = 0; works && offset < bytes; offset += block_bytes) {
    const Bytes block = file.read_at(offset, std::min(block_bytes, bytes - offset));
    works = EVP_DigestUpdate(context.get(), block.data(), block.size()) == 1;
  }
  std::array<unsigned char, 32> digest{};
  if (!works || EVP_DigestFinal(context.get(), digest.data(), nullptr) != 1) throw Error{"OpenSSL offers no SHA-256"};
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace lutra::storage
