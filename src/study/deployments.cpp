#include "study/deployments.hpp"

#include <algorithm>

#include "study/tag.hpp"

namespace lutra::study {
namespace {

Heading receiver_heading(const Headings& headings) {
  return headings.find({"receiver", "ins_serial_no", "receiver_sn", "receiver_serial_number", "serial"});
}

Heading station_heading(const Headings& headings) { return headings.find({"station", "Station.name"}); }

// One file. Its rows are receivers, or only stations, as in actel's spatial.csv.
class DeploymentFile {
public:
  DeploymentFile(const std::string& file, const Headings& headings, PlaceColumns places, const TimeHints& hints)
      : width_{headings.names().size()},
        receiver_{receiver_heading(headings)},
        serial_{headings.find({"serial"})},
        model_{headings.find({"ins_model_no", "receiver_model"})},
        station_{station_heading(headings)},
        depth_{headings.find({"receiver_depth_m", "z", "instrument_depth"})},
        sync_tag_{headings.find({"sync_tag"})},
        start_{headings.find({"start", "start utc*", "deploy_date_time*"})},
        stop_{headings.find({"stop", "stop utc*", "recover_date_time*", "recovery_datetime_utc"})},
        places_{std::move(places)},
        times_{file, start_ ? start_.name : stop_.name, offset_of(start_ ? start_ : stop_), hints} {
    // In other tables than OTN's, these two may mean anything.
    if (stop_.name != "recovery_datetime_utc") return;
    if (!start_) start_ = headings.find({"time"});
    if (!depth_) depth_ = headings.find({"depth"});
  }

  bool lists_receivers() const { return static_cast<bool>(receiver_); }
  bool uses_given_zone() const { return times_.uses_given_zone(); }

  void add(const Cells& cells, const std::string& file) {
    cells.check_width(width_);
    // Files that were joined repeat their header, and OTN's has a row of units.
    const Heading& key = receiver_ ? receiver_ : station_;
    if (cells.is_sum() || to_lower(cells.raw(key)) == key.name || cells.raw(places_.north) == "degrees_north") return;
    if (rows_.size() == max_names) cells.fail("there are over {} receivers", max_names);
    Deployment row{.station = std::string{cells.text(station_)}, .listed_at = {file, cells.line()}};
    if (receiver_) row.receiver = receiver_in(cells);
    if (places_) std::tie(row.north, row.east) = places_.read(cells);
    // Some count z upwards. No receiver hangs in the air.
    row.depth_m = std::abs(cells.number(depth_, depth_.name == "z" ? -deepest_m : 0, deepest_m));
    if (!cells.text(sync_tag_).empty()) {
      row.sync_tag = cells.name(sync_tag_);
      if (const auto tag = to_tag(row.sync_tag)) row.sync_tag = tag->name();
    }
    row.from_s = time_in(cells, start_, false).value_or(-HUGE_VAL);
    row.to_s = time_in(cells, stop_, true).value_or(HUGE_VAL);
    rows_.push_back(std::move(row));
  }

  std::vector<Deployment> finish() {
    times_.finish([&](std::uint32_t index, double time_s) {
      (index % 2 == 0 ? rows_[index / 2].from_s : rows_[index / 2].to_s) = time_s;
    });
    return std::move(rows_);
  }

private:
  // GLATOS keeps UTC. actel's Start and Stop are in the study's own zone.
  static std::optional<int> offset_of(const Heading& heading) {
    const bool is_of_glatos = heading.name == "deploy_date_time" || heading.name == "recover_date_time";
    return is_of_glatos ? 0 : heading.utc_offset_s();
  }

  Receiver receiver_in(const Cells& cells) const {
    Receiver receiver = to_receiver(cells.name(receiver_));
    if (receiver.serial.empty() && !cells.text(serial_).empty()) {
      const Receiver numbered = to_receiver(cells.name(serial_));
      std::tie(receiver.serial, receiver.family) = std::tie(numbered.serial, numbered.family);
    }
    if (receiver.family.empty()) receiver.family = to_receiver(fmt::format("{}-1", cells.text(model_))).family;
    return receiver;
  }

  std::optional<double> time_in(const Cells& cells, const Heading& heading, bool is_stop) {
    if (cells.text(heading).empty()) return std::nullopt;
    WrittenTime time = times_.parse(cells.text(heading), cells.line());
    if (is_stop && time.detail == WrittenTime::Detail::date) {
      constexpr double to_end_of_day_s = 86399.999;
      time.shown_s += to_end_of_day_s;
      if (time.month_first_s) *time.month_first_s += to_end_of_day_s;
    }
    const auto index = static_cast<std::uint32_t>(2 * rows_.size() + (is_stop ? 1 : 0));
    // Each is a series of its own, since the order of deployments says nothing of a repeated hour.
    return times_.add(time, {cells.line(), index, index});
  }

  std::size_t width_;
  Heading receiver_;
  Heading serial_;
  Heading model_;
  Heading station_;
  Heading depth_;
  Heading sync_tag_;
  Heading start_;
  Heading stop_;
  PlaceColumns places_;
  TimeColumn times_;
  std::vector<Deployment> rows_;
};

void complete_from_station(Deployment& each, const std::map<std::string, Deployment>& stations) {
  if (const auto found = stations.find(each.station); found != stations.end()) {
    const Deployment& station = found->second;
    if (std::isnan(each.north)) std::tie(each.north, each.east) = std::tie(station.north, station.east);
    if (std::isnan(each.depth_m)) each.depth_m = station.depth_m;
    if (each.sync_tag.empty()) each.sync_tag = station.sync_tag;
  }
  if (each.to_s < each.from_s) throw InputError{each.listed_at, "the deployment ends before it starts"};
  if (!std::isnan(each.north)) return;
  if (stations.empty()) throw InputError{each.listed_at, "the receiver has no place"};
  throw InputError{each.listed_at, "no table gives a place for the station '{}'", one_line(each.station)};
}

}  // namespace

Deployments::Deployments(const std::vector<std::filesystem::path>& files, const Renamings& renamings,
                         const TimeHints& hints, std::optional<bool>& is_in_metres,
                         const std::function<void(const Headings&)>& on_header) {
  std::map<std::string, Deployment> stations;
  for (const std::filesystem::path& path : files) {
    const std::string file = path.string();
    const auto is_header = [&](const Names& names) {
      const Headings headings{names, renamings};
      return names.size() >= 2 && (receiver_heading(headings) || station_heading(headings));
    };
    std::optional<DeploymentFile> reader;
    read_headed_table(path, max_table_bytes, is_header, [&](const TableRow& row) {
      const Cells cells{file, row};
      if (reader) return reader->add(cells, file);
      const Headings headings{row.cells, renamings};
      if (on_header) on_header(headings);
      // actel's spatial.csv has x,y beside the degrees that logs and maps need.
      if (!is_in_metres && !receiver_heading(headings) && headings.find({"latitude"}) && !renamings.contains("x"))
        is_in_metres = false;
      const PlaceColumns places = choose_places(headings, cells, is_in_metres);
      if (!places && files.size() == 1) {
        cells.fail("it needs the columns x,y or lat,lon; {}", station_heading(headings)
                                                                  ? "give actel's spatial.csv with another --receivers"
                                                                  : "--columns x=NAME reads another");
      }
      reader.emplace(file, headings, places, hints);
    });
    if (!reader || (!reader->lists_receivers() && files.size() == 1)) {
      throw InputError{Place{file}, "no line names a column '{}'; --columns receiver=NAME reads another",
                       Headings{{}, renamings}.name_of("receiver")};
    }
    uses_given_zone_ = uses_given_zone_ || reader->uses_given_zone();
    for (Deployment& each : reader->finish()) {
      if (reader->lists_receivers()) {
        all_.push_back(std::move(each));
      } else if (const auto [known, is_new] = stations.try_emplace(each.station, each); !is_new) {
        throw InputError{each.listed_at, "the station '{}' is listed twice", one_line(known->first)};
      }
    }
  }
  if (all_.empty() && !files.empty()) throw InputError{Place{files.front().string()}, "it lists no receivers"};
  std::ranges::stable_sort(all_, {}, &Deployment::from_s);
  for (std::size_t i = 0; i < all_.size(); ++i) {
    complete_from_station(all_[i], stations);
    by_key_[all_[i].receiver.key()].push_back(i);
    if (all_[i].receiver.name != all_[i].receiver.key()) by_key_[all_[i].receiver.name].push_back(i);
  }
  check_overlaps();
}

// Only a table without times is refused. Real histories of thousands of deployments have a few that overlap, and then
// the later one holds.
void Deployments::check_overlaps() const {
  for (const auto& [key, indices] : by_key_) {
    std::map<std::string, const Deployment*> timeless;  // By family.
    for (const std::size_t index : indices) {
      const Deployment& each = all_[index];
      if (std::isfinite(each.from_s) || std::isfinite(each.to_s)) continue;
      const Deployment& known = *timeless.try_emplace(each.receiver.family, &each).first->second;
      if (known.north == each.north && known.east == each.east && known.sync_tag == each.sync_tag) continue;
      throw InputError{each.listed_at,
                       "the receiver '{}' is listed twice; one that moves has the columns start and stop, or its place "
                       "in each arrival",
                       one_line(each.receiver.name)};
    }
  }
}

std::vector<const Deployment*> Deployments::of(const Receiver& receiver) const {
  std::vector<const Deployment*> own;
  auto found = by_key_.find(receiver.key());
  if (found == by_key_.end()) found = by_key_.find(receiver.name);
  if (found == by_key_.end() || receiver.is_boat) return own;
  for (const std::size_t index : found->second) {
    if (all_[index].receiver.name == receiver.name || all_[index].receiver.may_be(receiver))
      own.push_back(&all_[index]);
  }
  const auto differs = [](const Deployment* a, const Deployment* b) { return !a->receiver.may_be(b->receiver); };
  if (const auto pair = std::ranges::adjacent_find(own, differs); pair != own.end()) {
    throw InputError{pair[1]->listed_at, "the receiver '{}' may be this one or that on line {}, which is another model",
                     one_line(receiver.name), pair[0]->listed_at.line};
  }
  return own;
}

const Deployment* Deployments::at(const std::vector<const Deployment*>& own, double time_s) {
  // One that was never closed must not hide those after it, so the search goes back from the latest start.
  constexpr int most_overlapping = 8;
  auto next = std::ranges::upper_bound(own, time_s, {}, &Deployment::from_s);
  for (int tried = 0; tried < most_overlapping && next != own.begin(); ++tried) {
    if (time_s <= (*--next)->to_s) return *next;
  }
  return nullptr;
}

void Deployments::place(DetectionTable& table) const {
  if (empty()) return;
  std::vector<std::vector<const Deployment*>> owns;
  for (Receiver& receiver : table.receivers) {
    const auto& own = owns.emplace_back(of(receiver));
    if (receiver.serial.empty() && !own.empty()) receiver.serial = own.front()->receiver.serial;
  }
  NameIndex labels{table.labels};
  std::vector<std::uint32_t> stations;
  stations.reserve(all_.size());
  for (const Deployment& each : all_) stations.push_back(labels[each.station]);
  std::map<std::uint32_t, std::size_t> uncovered;
  for (DetectionRow& row : table.rows) {
    const Deployment* found = at(owns[row.receiver], row.time_s);
    if (found == nullptr) {
      if (table.receivers[row.receiver].is_boat || (row.has_own_place && row.is_placed())) continue;
      // A receiver that is out of the water still writes its station's place.
      if (!owns[row.receiver].empty()) row.north = row.east = NAN;
      if (!row.is_placed()) ++uncovered[row.receiver];
      continue;
    }
    if (!row.has_own_place || !row.is_placed()) std::tie(row.north, row.east) = std::tie(found->north, found->east);
    if (!std::isnan(found->depth_m) && (std::isnan(row.receiver_depth_m) || !row.has_own_place))
      row.receiver_depth_m = static_cast<float>(found->depth_m);
    if (!found->station.empty()) row.station = stations[found - all_.data()];
  }
  for (const bool is_listed : {false, true}) {
    Names names;
    std::size_t count = 0;
    for (const auto& [receiver, own_count] : uncovered) {
      if (owns[receiver].empty() == is_listed) continue;
      names.push_back(table.receivers[receiver].name);
      count += own_count;
    }
    if (names.empty()) continue;
    table.warnings.push_back(fmt::format("{} detections have no place, since --receivers {} {}", count,
                                         is_listed ? "has no deployment at their time for" : "does not list",
                                         list_a_few(names)));
  }
}

}  // namespace lutra::study
