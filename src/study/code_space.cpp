#include "study/code_space.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"

namespace lutra::study {
namespace {

struct CodeSpaceNames {
  std::string_view thelma;
  std::string_view innovasea;
};
constexpr std::array<CodeSpaceNames, 4> shared_code_spaces{
    {{"R256", "A69-1008"}, {"R04K", "A69-1206"}, {"S256", "A69-1105"}, {"R64K", "A69-1303"}}};

Tag in_innovasea_spelling(Tag tag) {
  const auto* found = std::ranges::find(shared_code_spaces, tag.protocol, &CodeSpaceNames::thelma);
  if (found != shared_code_spaces.end()) tag.protocol = found->innovasea;
  return tag;
}

}  // namespace

Tag in_thelma_spelling(Tag tag) {
  const auto* found = std::ranges::find(shared_code_spaces, tag.protocol, &CodeSpaceNames::innovasea);
  if (found != shared_code_spaces.end()) tag.protocol = found->thelma;
  return tag;
}

bool means_tag(std::string_view wanted, std::string_view heard) {
  if (wanted == heard) return true;
  const auto wanted_tag = to_tag(wanted);
  const auto heard_tag = to_tag(heard);
  return wanted_tag && heard_tag && in_thelma_spelling(*wanted_tag).means(in_thelma_spelling(*heard_tag));
}

std::vector<bool> wanted_among(const Names& heard, const Names& wanted) {
  std::vector<bool> is_wanted(heard.size());
  for (const std::string& name : wanted) {
    bool was_heard = false;
    for (std::size_t i = 0; i < heard.size(); ++i) {
      if (means_tag(name, heard[i])) is_wanted[i] = was_heard = true;
    }
    if (!was_heard) throw InputError{"the tag '{}' was never heard{}", name, suggestion(name, heard)};
  }
  return is_wanted;
}

Names resolve_wanted(const Names& heard, const Names& wanted, const TagSheet& sheet) {
  if (wanted.empty() || sheet.empty()) return wanted;
  Names resolved;
  for (const std::string& name : wanted) {
    const std::size_t before = resolved.size();
    // An id that was heard goes before a fish that is named like it.
    const bool is_id = std::ranges::any_of(heard, [&](const std::string& each) { return means_tag(name, each); });
    const TagRow* numbered = is_id ? find_in_sheet(&sheet, name) : nullptr;
    for (const std::string& each : heard) {
      const TagRow* row = find_in_sheet(&sheet, each);
      if (row != nullptr && (is_id ? row == numbered && means_tag(name, each) : to_lower(row->name) == to_lower(name)))
        resolved.push_back(each);
    }
    if (resolved.size() == before) resolved.push_back(name);
  }
  return resolved;
}

const TagRow* find_in_sheet(const TagSheet* sheet, std::string_view name) {
  const auto tag = sheet != nullptr ? to_tag(name) : std::nullopt;
  if (!tag) return nullptr;
  for (const Tag& spelling : {*tag, in_thelma_spelling(*tag), in_innovasea_spelling(*tag)}) {
    if (const TagRow* row = sheet->find(spelling)) return row;
  }
  return nullptr;
}

bool sends_data(const Tag& tag) {
  const std::string name = in_thelma_spelling(tag).name();
  return !name.starts_with('R') && !name.starts_with("OPi");
}

}  // namespace lutra::study
