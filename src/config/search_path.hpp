#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace lutra {

/// The folders in which a configuration or scenario is looked up by name.
class SearchPath {
public:
  SearchPath() = default;

  /// @param chosen the folder of `-d`, or empty.
  /// @param executable the running program: in a checkout's build folder, or installed under bin/.
  SearchPath(const std::filesystem::path& chosen, const std::filesystem::path& executable);

  /// Takes a name without ".ini", or a path. A path may be relative to `beside`. @throws InputError
  std::filesystem::path configuration(std::string_view name, const std::filesystem::path& beside = {}) const;
  std::filesystem::path scenario(std::string_view name) const;

  /// The checkout that the executable was built in, or empty.
  const std::filesystem::path& checkout() const { return checkout_; }

private:
  std::filesystem::path checkout_;
  std::vector<std::filesystem::path> folders_;
};

}  // namespace lutra
