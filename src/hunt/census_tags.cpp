#include "hunt/census_tags.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::hunt {
namespace {

// A bare number means the sheet's tag of that number, if it has just one.
const study::Tag& as_in_sheet(const study::Tag& tag, const study::TagSheet& sheet) {
  const study::TagRow* row = tag.protocol.empty() ? sheet.find(tag) : nullptr;
  return row != nullptr ? row->tag : tag;
}

}  // namespace

CensusTags::CensusTags(const std::string& text) {
  const Names words = split(text, ", ;");
  if (words.size() > most_listed) throw InputError{"a census takes a list of at most {} tags", most_listed};
  for (const std::string& word : words) {
    const std::string lower = to_lower(word);
    if (lower != "any" && lower != "sheet") {
      listed_.push_back(study::parse_thelma_tag(word));
    } else if (words.size() > 1) {
      throw InputError{"'{}' stands alone, and cannot be one of a list of tags", lower};
    }
    is_sheet_ = lower == "sheet";
  }
  std::ranges::sort(listed_, {}, [](const study::Tag& tag) { return std::pair{tag.number, tag.protocol}; });
  listed_.erase(std::ranges::unique(listed_).begin(), listed_.end());
}

std::string CensusTags::text() const {
  Names names;
  for (const study::Tag& tag : listed_) names.push_back(tag.name());
  return is_sheet_ ? "sheet" : names.empty() ? "any" : join(names, ",");
}

bool CensusTags::has(const study::Tag& heard, const study::TagSheet& sheet) const {
  if (is_sheet_) return sheet.find(heard) != nullptr;
  return listed_.empty() || std::ranges::any_of(listed_, [&](const study::Tag& tag) {
           return tag.means(heard) && as_in_sheet(tag, sheet).means(heard);
         });
}

std::vector<study::Tag> CensusTags::expected(const study::TagSheet& sheet) const {
  std::vector<study::Tag> tags;
  tags.reserve(listed_.empty() ? sheet.rows().size() : listed_.size());
  for (const study::Tag& tag : listed_) tags.push_back(as_in_sheet(tag, sheet));
  if (!tags.empty()) return tags;
  for (const study::TagRow& row : sheet.rows()) tags.push_back(row.tag);
  return tags;
}

}  // namespace lutra::hunt
