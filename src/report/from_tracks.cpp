#include "report/from_tracks.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "logs/log_reader.hpp"
#include "report/boat_paths.hpp"
#include "storage/file_digest.hpp"
#include "study/code_space.hpp"
#include "tracking/exports.hpp"

namespace lutra::report {
namespace {

namespace fs = std::filesystem;

TagFacts describe_tag(const std::string& code, const study::TagRow* row) {
  if (row == nullptr) return {code};
  TagFacts facts{code, row->name, row->species, true};
  if (!row->intervals_s.empty()) {
    facts.mean_interval_s =
        std::reduce(row->intervals_s.begin(), row->intervals_s.end()) / static_cast<double>(row->intervals_s.size());
  } else if (row->longest_interval_s > 0) {
    facts.mean_interval_s = (row->shortest_interval_s + row->longest_interval_s) / 2;
  }
  return facts;
}

std::vector<TagFacts> describe_tags(const tracking::StudyTracks& tracks) {
  const tracking::Records& records = tracks.records;
  std::vector<TagFacts> tags;
  tags.reserve(records.tags.size() + 1);
  const std::vector<const study::TagRow*> rows = tracking::rows_of_tags(tracks);
  for (std::size_t i = 0; i < records.tags.size(); ++i) tags.push_back(describe_tag(records.tags[i], rows[i]));
  if (tags.empty()) tags.push_back({.code = "The tag", .is_in_sheet = true});
  for (const tracking::TagId index : tracks.array.sync_tags) {
    TagFacts& facts = tags.at(index);
    for (std::uint32_t receiver = 0; receiver < records.sites.size(); ++receiver) {
      const auto means_it = [&](const std::string& name) { return study::means_tag(name, facts.code); };
      if (std::ranges::any_of(split(records.sites[receiver].sync_tag, ",;"), means_it))
        facts.hangs_at.push_back(receiver);
    }
  }
  return tags;
}

std::vector<TagFacts> describe_unheard(const tracking::StudyTracks& tracks) {
  const std::vector<const study::TagRow*> rows = tracking::rows_of_tags(tracks);
  const std::set<const study::TagRow*> heard{rows.begin(), rows.end()};
  std::vector<TagFacts> tags;
  for (const study::TagRow& row : tracks.sheet.rows()) {
    if (!heard.contains(&row)) tags.push_back(describe_tag(row.tag.name(), &row));
  }
  return tags;
}

ReceiverFacts describe_receiver(const std::string& name, const tracking::ReceiverSite& site,
                                const tracking::ReceiverFit& fit) {
  ReceiverFacts facts{.name = name, .is_boat = site.is_boat, .left_out = fit.left_out};
  const NorthEast place_m = std::isfinite(fit.place_m.length()) ? fit.place_m : site.place_m;
  if (!site.is_boat && std::isfinite(place_m.length())) facts.places_m = {place_m};
  if (!fit.is_synchronised()) return facts;
  facts.moved_m = (fit.place_m - site.place_m).length();
  facts.clock = {fit.offsets_s.front().value, fit.drift_ppm, fit.steps_s.size(), fit.noise_s};
  for (const auto& [time_s, residual_s] : fit.residuals_s) facts.clock->residuals_s.push_back({time_s, residual_s});
  return facts;
}

// A plain table may give a receiver another place in each row. One with many is taken for a boat.
void add_places_from_rows(Dataset& dataset) {
  constexpr double apart_m = 20;
  constexpr std::size_t most_places = 8;
  for (const Heard& heard : dataset.detections) {
    ReceiverFacts& receiver = dataset.receivers[heard.receiver];
    const auto is_near = [&](NorthEast place_m) { return (place_m - heard.place_m).length() < apart_m; };
    if (receiver.is_boat || !std::isfinite(heard.place_m.length()) || std::ranges::any_of(receiver.places_m, is_near))
      continue;
    receiver.places_m.push_back(heard.place_m);
    receiver.is_boat = receiver.places_m.size() > most_places;
    if (receiver.is_boat) receiver.places_m.clear();
  }
}

void add_boat_paths(Dataset& dataset, const std::vector<fs::path>& logs, const Provenance& provenance) {
  // The search before the first detection belongs to the picture, but not all else that the logs may hold.
  constexpr double margin_s = 3600;
  Extent times_s;
  for (const Heard& heard : dataset.detections) times_s.include(heard.time_s);
  if (!dataset.origin || times_s.is_empty()) return;
  times_s = {std::max(times_s.low - margin_s, provenance.times_s.low),
             std::min(times_s.high + margin_s, provenance.times_s.high)};
  auto paths = read_boat_paths(logs, *dataset.origin, times_s, [&] {
    if (provenance.progress) provenance.progress("reading the boats' paths", 0);
  });
  for (ReceiverFacts& receiver : dataset.receivers) {
    if (receiver.is_boat) receiver.path = std::move(paths[receiver.name]);
  }
}

InputFacts describe_input(const fs::path& path, const std::string& kind, const Provenance& provenance) {
  const fs::path relative = path.lexically_relative(provenance.root);
  const bool is_under_root = !relative.empty() && *relative.begin() != "..";
  InputFacts facts{(provenance.root.empty() ? path : is_under_root ? relative : path.filename()).string(), kind};
  if (!fs::is_regular_file(path)) return facts;
  facts.bytes = fs::file_size(path);
  facts.sha256 = storage::sha256_of_file(path, *facts.bytes);
  return facts;
}

}  // namespace

Dataset to_dataset(tracking::StudyTracks tracks, const Provenance& provenance) {
  tracking::Records& records = tracks.records;
  Dataset dataset{.fixes = std::move(tracks.fixes),
                  .tags = describe_tags(tracks),
                  .unheard = describe_unheard(tracks),
                  .origin = records.origin,
                  .has_tag_sheet = !tracks.sheet.empty(),
                  .clock = tracks.clock,
                  .keeper = tracks.array.keeper,
                  .settings = tracks.settings,
                  .warnings = records.warnings,
                  .notes = tracks.notes};
  dataset.detections.reserve(records.arrivals.size());
  for (const tracking::Arrival& each : std::exchange(records.arrivals, {})) {
    if (each.may_be_deeper && each.tag_depth_m) dataset.tags.at(each.tag).has_left_depth_range = true;
    dataset.detections.push_back({each.time_s, static_cast<std::uint32_t>(each.tag), each.receiver, each.place_m,
                                  static_cast<float>(each.snr_db.value_or(NAN)),
                                  static_cast<float>(each.tag_depth_m.value_or(NAN))});
  }
  for (std::size_t i = 0; i < records.receivers.size(); ++i)
    dataset.receivers.push_back(
        describe_receiver(records.receivers[i], records.sites.at(i), tracks.array.receivers.at(i)));
  add_places_from_rows(dataset);

  std::vector<fs::path> logs;
  for (const study::DetectionSource& source : records.sources) {
    dataset.inputs.push_back(describe_input(source.path, source.format, provenance));
    dataset.inputs.back().detections = source.detections;
    if (!source.is_log) continue;
    logs.push_back(source.path);
    if (!fs::is_directory(source.path)) continue;
    const logs::LogReader reader{source.path};
    for (const fs::path& file : reader.files())
      dataset.inputs.push_back(describe_input(file, "one of those", provenance));
  }
  for (const auto& [path, kind] : provenance.other_inputs) {
    if (!path.empty()) dataset.inputs.push_back(describe_input(path, kind, provenance));
  }
  add_boat_paths(dataset, logs, provenance);
  return dataset;
}

}  // namespace lutra::report
