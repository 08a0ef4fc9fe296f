#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace lutra::routing {

/// A folder that keeps what is slow to prepare. Anything in it may be deleted at any time.
class GraphCache {
public:
  /// The files that were used longest ago go when there are more.
  static constexpr std::size_t max_files = 24;

  /// An empty path keeps nothing.
  explicit GraphCache(std::filesystem::path folder = {}) : folder_{std::move(folder)} {}

  /// What is kept under `key`; or, if that is missing or damaged, what `prepare` gives, which is then kept.
  Bytes get(const std::string& key, const std::function<Bytes()>& prepare) const;

  /// Told if something cannot be kept, or was damaged and has been set aside.
  std::function<void(const std::string&)> on_trouble;

private:
  void keep(const std::filesystem::path& file, Bytes bytes) const;

  std::filesystem::path folder_;
};

}  // namespace lutra::routing
