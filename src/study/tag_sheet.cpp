#include "study/tag_sheet.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::study {

std::optional<double> TagRow::depth_m(double count) const {
  if (!sensor.is_depth() || !sensor.slope) return std::nullopt;
  return std::max(*sensor.value(count), 0.0);
}

TagSheet::TagSheet(std::vector<TagRow> rows, std::string file) : rows_{std::move(rows)}, file_{std::move(file)} {
  constexpr std::size_t most_of_a_number = 100;
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    const TagRow& row = rows_[index];
    std::vector<std::size_t>& namesakes = by_number_[row.tag.number];
    for (const std::size_t earlier : namesakes) {
      const TagRow& other = rows_[earlier];
      if (other.tag.means(row.tag) || row.tag.means(other.tag))
        throw InputError{{file_, row.line}, "the tag {} is on line {} too", row.tag.name(), other.line};
    }
    if (namesakes.size() == most_of_a_number)
      throw InputError{{file_, row.line}, "over {} tags have the number {}", most_of_a_number, row.tag.number};
    namesakes.push_back(index);
  }
}

const TagRow* TagSheet::find(const Tag& tag) const {
  const auto namesakes = by_number_.find(tag.number);
  if (namesakes == by_number_.end()) return nullptr;
  if (tag.protocol.empty()) return namesakes->second.size() == 1 ? &rows_[namesakes->second.front()] : nullptr;
  for (const std::size_t index : namesakes->second) {
    if (rows_[index].tag.means(tag)) return &rows_[index];
  }
  return nullptr;
}

Tag TagSheet::resolve(const Tag& tag) const {
  const auto namesakes = by_number_.find(tag.number);
  if (!tag.protocol.empty() || namesakes == by_number_.end()) return tag;
  if (namesakes->second.size() == 1) return rows_[namesakes->second.front()].tag;
  Names names;
  for (const std::size_t index : namesakes->second) names.push_back(rows_[index].tag.name());
  throw InputError{"the tag sheet has {}; say which is meant by {}", join(names, " and "), tag.number};
}

bool has_data(const imc::TBRFishTag& detection) {
  using enum imc::TBRFishTag::TransProtocol;
  const auto protocol = detection.trans_protocol;
  return protocol == s256 || protocol == s64k || protocol == hs256 || protocol == ds256 || protocol == ops;
}

}  // namespace lutra::study
