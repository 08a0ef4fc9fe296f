#pragma once

#include <string>
#include <vector>

#include "study/tag_sheet.hpp"

namespace lutra::hunt {

/// The tags that a census is for: any, the sheet's, or those of a list.
class CensusTags {
public:
  static constexpr std::size_t most_listed = 500;

  /// @param text "any", "sheet", or tags with commas. Empty means any. @throws InputError
  explicit CensusTags(const std::string& text);

  /// The same for all ways of writing the same tags.
  std::string text() const;

  bool is_any() const { return !is_sheet_ && listed_.empty(); }
  bool is_sheet() const { return is_sheet_; }

  /// Whether a tag that is heard is one of them.
  bool has(const study::Tag& heard, const study::TagSheet& sheet) const;

  /// Those that are known to be out there: the list's, or else the sheet's.
  std::vector<study::Tag> expected(const study::TagSheet& sheet) const;

private:
  bool is_sheet_ = false;
  std::vector<study::Tag> listed_;
};

}  // namespace lutra::hunt
