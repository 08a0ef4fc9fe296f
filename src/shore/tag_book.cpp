#include "shore/tag_book.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "study/tag_description.hpp"

namespace lutra::shore {

TagBook::Heard& TagBook::entry(const std::string& tag) {
  constexpr std::size_t most = 4096;
  if (heard_.size() == most && !heard_.contains(tag))
    heard_.erase(std::ranges::min_element(heard_, {}, [](const auto& each) { return each.second.turn; }));
  Heard& heard = heard_[tag];
  heard.turn = ++turns_;
  return heard;
}

std::optional<std::string> TagBook::hear(const imc::TagDescription& description) {
  const auto row = study::to_row(description);
  if (!row) return std::nullopt;
  entry(row->tag.name()).described = row;
  return row->tag.name();
}

void TagBook::hear(const imc::TBRFishTag& detection, double time_s) {
  Heard& heard = entry(study::tag_of(detection).name());
  // A link that comes back brings old detections.
  if (heard.latest && time_s < heard.latest_s) return;
  heard.latest = detection;
  heard.latest_s = time_s;
}

const study::TagRow* TagBook::find(const std::string& tag) const {
  const auto parsed = study::to_tag(tag);
  if (const study::TagRow* row = parsed ? sheet->find(*parsed) : nullptr) return row;
  const auto heard = heard_.find(tag);
  return heard != heard_.end() && heard->second.described ? &*heard->second.described : nullptr;
}

std::string TagBook::full_name(const std::string& number) const {
  const auto bare = study::to_tag(number);
  const Heard* last = nullptr;
  for (const auto& [name, heard] : heard_) {
    if (bare && heard.latest && bare->means(study::tag_of(*heard.latest)) &&
        (last == nullptr || heard.latest_s > last->latest_s))
      last = &heard;
  }
  return last != nullptr ? study::tag_of(*last->latest).name() : number;
}

Json TagBook::with_names(Json object, const std::string& tag) const {
  const study::TagRow* row = find(tag);
  if (row != nullptr && !row->name.empty()) object["name"] = row->name;
  if (row != nullptr && !row->species.empty()) object["species"] = row->species;
  return object;
}

Json TagBook::with_value(Json object, const imc::TBRFishTag& detection) const {
  const study::TagRow* row = find(study::tag_of(detection).name());
  if (row == nullptr || !row->sensor.slope || !study::has_data(detection)) return object;
  object["quantity"] = row->sensor.quantity;
  object["value"] = rounded(row->depth_m(detection.trans_data).value_or(*row->sensor.value(detection.trans_data)), 4);
  object["unit"] = row->sensor.unit;
  return object;
}

Json TagBook::json(const std::string& tag) const {
  const study::TagRow& row = *find(tag);
  Json object = with_names({{"tag", tag}}, tag);
  if (row.frequency_khz > 0) object["frequency_khz"] = row.frequency_khz;
  if (row.longest_interval_s > 0)
    object["interval_s"] = Json::array({rounded(row.shortest_interval_s, 3), rounded(row.longest_interval_s, 3)});
  if (!row.sensor.quantity.empty()) object["quantity"] = row.sensor.quantity;
  Json release = row.release_place ? with_position(Json::object(), *row.release_place) : Json::object();
  if (row.release_time_s) release["time"] = rounded(*row.release_time_s, 0);
  if (!row.release_site.empty()) release["site"] = row.release_site;
  if (!release.empty()) object["release"] = std::move(release);
  const auto heard = heard_.find(tag);
  if (heard == heard_.end() || !heard->second.latest) return object;
  object["heard"] = rounded(heard->second.latest_s, 2);
  return with_value(std::move(object), *heard->second.latest);
}

std::string TagBook::list_json() const {
  Names items;
  for (const study::TagRow& row : sheet->rows()) items.push_back(to_line(json(row.tag.name())));
  for (const auto& [tag, heard] : heard_) {
    if (const study::TagRow* row = find(tag);
        row != nullptr && ((heard.described && row == &*heard.described) || row->tag.name() != tag))
      items.push_back(to_line(json(tag)));
  }
  return splice_array(items);
}

}  // namespace lutra::shore
