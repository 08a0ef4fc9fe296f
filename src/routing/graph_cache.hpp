#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace lutra::routing {

/// A folder that caches safe water and visibility graphs, which are slow to compute. Its files may be deleted at any
/// time.
class GraphCache {
public:
  /// Beyond this many files, the least recently used are deleted.
  static constexpr std::size_t max_files = 24;

  /// An empty path keeps nothing.
  explicit GraphCache(std::filesystem::path folder = {}) : folder_{std::move(folder)} {}

  /// What is kept under `key`; or, if that is missing or damaged, what `prepare` gives, which is then kept.
  Bytes get(const std::string& key, const std::function<Bytes()>& prepare) const;

  /// Called if a file cannot be written, or was damaged and has been set aside.
  std::function<void(const std::string&)> on_trouble;

private:
  void keep(const std::filesystem::path& file, Bytes bytes) const;

  std::filesystem::path folder_;
};

}  // namespace lutra::routing
