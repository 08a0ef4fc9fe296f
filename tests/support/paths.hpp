#pragma once

#include <cstdlib>
#include <filesystem>

#include "config/search_path.hpp"

namespace lutra::test {

inline SearchPath search_path() { return {{}, std::filesystem::read_symlink("/proc/self/exe")}; }

/// The public test data, for tests tagged [.data].
inline std::filesystem::path public_data() {
  const char* folder = std::getenv("LUTRA_TEST_DATA");
  return folder != nullptr ? folder : search_path().checkout() / "../shared/data";
}

}  // namespace lutra::test
