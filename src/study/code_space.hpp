#pragma once

#include <vector>

#include "base/text.hpp"
#include "study/tag_sheet.hpp"

/// @file Four protocols (code spaces) have two names: Thelma's R64K is Innovasea's A69-1303. These calls take both.

namespace lutra::study {

/// The tag under Thelma's name for its protocol, if it has one; otherwise as it is.
Tag in_thelma_spelling(Tag tag);

/// As Tag::means(), in either spelling. A name that is no tag's id, such as "trout 4", means only itself.
bool means_tag(std::string_view wanted, std::string_view heard);

/// For each of `heard`, whether one of `wanted` means it. @throws InputError if one was never heard.
std::vector<bool> wanted_among(const Names& heard, const Names& wanted);

/// `wanted`, with the heard tags in place of the sheet's names for them, and of bare numbers that the sheet has.
Names resolve_wanted(const Names& heard, const Names& wanted, const TagSheet& sheet);

/// The sheet's row of the tag of that name, in either spelling. Null if there is none, or no sheet.
const TagRow* find_in_sheet(const TagSheet* sheet, std::string_view name);

/// False for the protocols that send a number alone, for which receivers write a zero as data.
bool sends_data(const Tag& tag);

}  // namespace lutra::study
