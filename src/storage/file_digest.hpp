#pragma once

#include <filesystem>
#include <string>

namespace lutra::storage {

/// In hex, as `sha256sum` prints it. It reads the first `bytes`, since a log may still be growing. @throws Error
std::string sha256_of_file(const std::filesystem::path& path, std::uint64_t bytes);

}  // namespace lutra::storage
