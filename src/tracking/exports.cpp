#include "tracking/exports.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/csv.hpp"
#include "base/time.hpp"
#include "study/code_space.hpp"

namespace lutra::tracking {
namespace {

using Json = nlohmann::ordered_json;

double rounded(double value, double steps_per_unit) { return std::round(value * steps_per_unit) / steps_per_unit; }

// Smaller times are taken to count from the start of a trial.
bool is_unix_time(double time_s) { return time_s > 1e8; }

std::array<double, 2> lon_lat_deg(const Records& records, NorthEast place_m) {
  const Position position = displaced(*records.origin, place_m);
  return {rounded(degrees(position.lon_rad), 1e8), rounded(degrees(position.lat_rad), 1e8)};
}

const char* place_columns(const Records& records) { return records.origin ? "lat,lon" : "x,y"; }

std::string place_cells(const Records& records, NorthEast place_m) {
  if (!std::isfinite(place_m.length())) return ",";
  if (!records.origin) return fmt::format("{:.3f},{:.3f}", place_m.east, place_m.north);
  const auto [lon_deg, lat_deg] = lon_lat_deg(records, place_m);
  return fmt::format("{:.8f},{:.8f}", lat_deg, lon_deg);
}

std::string cell(std::optional<double> value) { return value ? fmt::format("{}", rounded(*value, 1000)) : ""; }

Json properties_of(const Names& tags, TagId tag, double time_s) {
  Json properties{{"time_s", rounded(time_s, 1e4)}};
  if (is_unix_time(time_s)) properties["time"] = format_iso_time(time_s);
  if (!tags.empty()) properties["tag"] = tags[tag];
  return properties;
}

// Each tag's fixes, in order of time.
std::map<TagId, std::vector<const Fix*>> by_tag(const std::vector<Fix>& fixes) {
  std::map<TagId, std::vector<const Fix*>> tracks;
  for (const Fix& fix : fixes) tracks[fix.tag].push_back(&fix);
  return tracks;
}

// Writes one feature on each line, so that a season is never held in memory as one JSON tree.
class FeatureCollection {
public:
  explicit FeatureCollection(const Writer& write) : write_{write} {
    write_(R"({"type":"FeatureCollection","features":[)");
  }

  void add(const char* type, Json coordinates, const Json& properties) {
    Json feature{{"type", "Feature"}, {"properties", properties}, {"geometry", nullptr}};
    if (!coordinates.is_null())
      (feature["geometry"] = {{"type", type}, {"coordinates", nullptr}})["coordinates"] = std::move(coordinates);
    write_(std::exchange(separator_, ",\n"));
    write_(feature.dump(-1, ' ', false, Json::error_handler_t::replace));
  }

  void finish() const { write_("\n]}\n"); }

private:
  const Writer& write_;
  std::string_view separator_ = "\n";
};

// For each tag. Empty where the fish has no name.
Names names_of_fish(const StudyTracks& tracks) {
  Names names;
  for (const study::TagRow* row : rows_of_tags(tracks)) names.push_back(row != nullptr ? row->name : "");
  return names;
}

}  // namespace

std::vector<const study::TagRow*> rows_of_tags(const StudyTracks& tracks) {
  const Records& records = tracks.records;
  // Files that name no tags have the one tag 0.
  std::vector<const study::TagRow*> rows(std::max<std::size_t>(records.tags.size(), 1));
  std::vector<double> heard_s(rows.size());
  for (const Arrival& each : records.arrivals) {
    if (records.sites[each.receiver].is_boat) heard_s[each.tag] = each.time_s;
  }
  for (std::size_t i = 0; i < records.tags.size(); ++i) {
    const auto tag = study::to_tag(records.tags[i]);
    if (tag) rows[i] = tracks.sheet.find(*tag);
    if (tag && rows[i] == nullptr) rows[i] = records.settings.row_at(*tag, heard_s[i], imc::no_system);
  }
  return rows;
}

void write_tracks_as_csv(const StudyTracks& tracks, const Writer& write) {
  const Records& records = tracks.records;
  const Names names = names_of_fish(tracks);
  const bool has_tags = !records.tags.empty();
  const bool has_depths = std::ranges::any_of(tracks.fixes, [](const Fix& fix) { return fix.depth_m.has_value(); });
  const bool has_names = std::ranges::any_of(names, [](const std::string& name) { return !name.empty(); });
  write(fmt::format("time,{},sigma_m,receivers{}{}{}\n", place_columns(records), has_tags ? ",tag" : "",
                    has_depths ? ",depth_m" : "", has_names ? ",name" : ""));
  for (const Fix& fix : tracks.fixes) {
    std::string text =
        fmt::format("{:.4f},{},{:.3f},{}", fix.time_s, place_cells(records, fix.place_m), fix.sigma_m, fix.receivers);
    if (has_tags) text += ',' + csv_text(records.tags[fix.tag]);
    if (has_depths) text += ',' + cell(fix.depth_m);
    if (has_names) text += ',' + csv_text(names[fix.tag]);
    write(text + '\n');
  }
}

void write_tracks_as_geojson(const StudyTracks& tracks, const Writer& write) {
  const Records& records = tracks.records;
  const Names names = names_of_fish(tracks);
  FeatureCollection features{write};
  for (const auto& [tag, track] : by_tag(tracks.fixes)) {
    Json line;
    for (const Fix* fix : track) line.push_back(lon_lat_deg(records, fix->place_m));
    Json properties{{"fixes", line.size()}};
    if (!records.tags.empty()) properties["tag"] = records.tags[tag];
    if (!names[tag].empty()) properties["name"] = names[tag];
    if (line.size() > 1) features.add("LineString", std::move(line), properties);
  }
  for (const Fix& fix : tracks.fixes) {
    Json properties = properties_of(records.tags, fix.tag, fix.time_s);
    if (!names[fix.tag].empty()) properties["name"] = names[fix.tag];
    properties["sigma_m"] = rounded(fix.sigma_m, 1000);
    properties["receivers"] = fix.receivers;
    if (fix.depth_m) properties["depth_m"] = rounded(*fix.depth_m, 1000);
    features.add("Point", lon_lat_deg(records, fix.place_m), properties);
  }
  features.finish();
}

void write_tracks_as_gpx(const StudyTracks& tracks, const Writer& write) {
  const Records& records = tracks.records;
  const Names names = names_of_fish(tracks);
  write(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<gpx version=\"1.1\" creator=\"Lutra\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n");
  for (const auto& [tag, track] : by_tag(tracks.fixes)) {
    const std::string code = records.tags.empty() ? "tag" : escape_markup(records.tags[tag]);
    write(names[tag].empty()
              ? fmt::format("<trk><name>{}</name><trkseg>\n", code)
              : fmt::format("<trk><name>{}</name><desc>{}</desc><trkseg>\n", escape_markup(names[tag]), code));
    for (const Fix* fix : track) {
      const auto [lon_deg, lat_deg] = lon_lat_deg(records, fix->place_m);
      write(fmt::format("<trkpt lat=\"{:.8f}\" lon=\"{:.8f}\">{}{}<desc>sigma {:.3f} m, {} receivers</desc></trkpt>\n",
                        lat_deg, lon_deg, fix->depth_m ? fmt::format("<ele>{:.3f}</ele>", 0 - *fix->depth_m) : "",
                        is_unix_time(fix->time_s) ? fmt::format("<time>{}</time>", format_iso_time(fix->time_s)) : "",
                        fix->sigma_m, fix->receivers));
    }
    write("</trkseg></trk>\n");
  }
  write("</gpx>\n");
}

void write_detections_as_geojson(const study::DetectionTable& table, const Names& tags, const Writer& write) {
  const std::vector<bool> is_wanted = study::wanted_among(table.tags, tags);
  FeatureCollection features{write};
  for (const study::DetectionRow& each : table.rows) {
    if (!tags.empty() && !is_wanted[each.tag]) continue;
    const study::Receiver& receiver = table.receivers[each.receiver];
    Json properties = properties_of(table.tags, each.tag, each.time_s);
    properties["receiver"] = receiver.name;
    if (!std::isnan(each.tag_depth_m)) properties["tag_depth_m"] = rounded(each.tag_depth_m, 1000);
    if (!std::isnan(each.snr_db)) properties["snr_db"] = rounded(each.snr_db, 1000);
    if (const auto serial = to_number(receiver.serial); serial && *serial < 1e15)
      properties["serial"] = std::llround(*serial);
    if (const auto tag = table.tags.empty() ? std::nullopt : study::to_tag(table.tags[each.tag]))
      properties["protocol"] = tag->protocol;
    if (!std::isnan(each.data)) properties["data"] = std::llround(each.data);
    const Json place = each.is_placed() ? Json{rounded(each.east, 1e8), rounded(each.north, 1e8)} : Json();
    features.add("Point", place, properties);
  }
  features.finish();
}

}  // namespace lutra::tracking
