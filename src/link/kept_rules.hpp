#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

#include "base/text.hpp"

namespace lutra::link {

/// The send rules that operators have saved, so that they outlast a restart.
struct KeptRules {
  /// The text of each rule, by the peer's name and the message type.
  std::map<std::pair<std::string, std::uint16_t>, std::string> words;
  std::string damage;  ///< What was wrong with the file, for the log book; empty if nothing was.
};

/// Returns no rules if the file is missing. A damaged file is set aside, and its intact lines are kept. @throws Error
KeptRules read_kept_rules(const std::filesystem::path& file);

/// Saves one type's rule for those peers. Empty `words` remove the rule.
/// @returns what was wrong with the old file, if anything. @throws Error, and the file is then unchanged.
std::string keep_rule(const std::filesystem::path& file, const Names& peers, std::uint16_t type,
                      const std::string& words);

}  // namespace lutra::link
