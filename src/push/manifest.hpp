#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "base/text.hpp"

namespace lutra::push {

/// One file of a set-up.
struct Listed {
  std::uint64_t bytes = 0;
  std::string sha256;
  std::string text;  ///< Only of an .ini file, so never a key.

  bool operator==(const Listed& other) const { return sha256 == other.sha256; }
};

/// A set-up's files, by their paths within its folder.
using Manifest = std::map<std::string, Listed>;

/// Lists a folder, and those in it. @throws Error
Manifest list_files(const std::filesystem::path& folder);

/// The files of `wanted` that `present` lacks, or has otherwise.
Names files_to_send(const Manifest& present, const Manifest& wanted);

/// Whether a path stays within the folder that it is relative to.
bool stays_inside(const std::filesystem::path& path);

/// The system that a key's file is shared with, if the file is one. The mesh's key belongs to none.
std::optional<std::string> peer_of(const std::filesystem::path& file);

/// The systems that `first` has a key for, and `second` has not.
Names peers_only_in(const Manifest& first, const Manifest& second);

/// The value of a setting such as "[General] Vehicle" in the .ini files; empty if there is none.
std::string value_in(const Manifest& files, const std::string& setting);

/// A line for each file that comes (+), goes (-) or changes (~), and under a changed .ini file its changed settings.
Names describe_changes(const Manifest& from, const Manifest& to);

/// Such as "3.1 MB".
std::string describe_size(std::uint64_t bytes);

}  // namespace lutra::push
