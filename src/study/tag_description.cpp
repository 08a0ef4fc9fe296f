#include "study/tag_description.hpp"

#include "base/text.hpp"
#include "imc/positions.hpp"

namespace lutra::study {

imc::TagDescription describe(const TagRow& row, const Tag& heard) {
  const Position place = row.release_place.value_or(Position{});
  return {.tag = heard.name(),
          .fish_name = row.name,
          .species = row.species,
          .quantity = row.sensor.quantity,
          .value_unit = row.sensor.unit,
          .slope = row.sensor.slope.value_or(0),
          .intercept = row.sensor.intercept,
          .shortest_interval = static_cast<float>(row.shortest_interval_s),
          .longest_interval = static_cast<float>(row.longest_interval_s),
          .release_time = row.release_time_s.value_or(0),
          .release_site = row.release_site,
          .lat = place.lat_rad,
          .lon = place.lon_rad};
}

std::optional<TagRow> to_row(const imc::TagDescription& description) {
  const auto tag = to_tag(description.tag);
  if (!tag || !std::isfinite(description.slope + description.intercept + description.release_time +
                             description.shortest_interval + description.longest_interval))
    return std::nullopt;
  const auto text = [](const std::string& given) { return one_line(given.substr(0, TagRow::max_text_bytes)); };
  TagRow row{.tag = *tag,
             .name = text(description.fish_name),
             .species = text(description.species),
             .shortest_interval_s = description.shortest_interval,
             .longest_interval_s = description.longest_interval,
             .sensor = {text(description.quantity), text(description.value_unit), std::nullopt, description.intercept},
             .release_site = text(description.release_site)};
  if (description.slope != 0) row.sensor.slope = description.slope;
  if (description.release_time > 0) row.release_time_s = description.release_time;
  if (const Position place = imc::position_of(description); place.is_valid() && place != Position{})
    row.release_place = place;
  return row;
}

}  // namespace lutra::study
