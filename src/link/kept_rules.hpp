#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

#include "base/text.hpp"

namespace lutra::link {

/// The operators' rules that outlast a restart, as their file holds them.
struct KeptRules {
  /// The words of each, by the peer's name and the type.
  std::map<std::pair<std::string, std::uint16_t>, std::string> words;
  std::string damage;  ///< For the log book; empty if there was none.
};

/// None if the file is missing. A damaged one is set aside, and its whole lines are kept. @throws Error
KeptRules read_kept_rules(const std::filesystem::path& file);

/// Changes that type's rule for those peers, and no other. Empty words take it away.
/// @returns the damage that it met. @throws Error, and the rules in the file are then as they were.
std::string keep_rule(const std::filesystem::path& file, const Names& peers, std::uint16_t type,
                      const std::string& words);

}  // namespace lutra::link
