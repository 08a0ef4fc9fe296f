#include "tracking/records.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/time.hpp"
#include "study/code_space.hpp"

namespace lutra::tracking {
namespace {

class RecordsMaker {
public:
  explicit RecordsMaker(Inputs& inputs) : inputs_{inputs}, table_{inputs.detections} {
    for (const study::Receiver& receiver : table_.receivers) deployments_.push_back(inputs.deployments.of(receiver));
    if (!table_.is_in_metres) records_.origin = find_origin();
  }

  Records make() {
    records_.arrivals.reserve(table_.rows.size());
    for (const study::DetectionRow& row : table_.rows) add(row);
    name_redeployed();
    add_silent_hosts();
    const auto is_whole = [](const Arrival& arrival) { return arrival.time_s == std::floor(arrival.time_s); };
    if (records_.arrivals.size() >= 20 && std::ranges::all_of(records_.arrivals, is_whole))
      table_.warnings.emplace_back("every time is a whole second, or 1.5 km of sound; were the decimals cut off?");
    records_.tags = std::move(table_.tags);
    records_.settings = std::move(inputs_.settings);
    records_.sources = std::move(table_.sources);
    records_.warnings = std::move(table_.warnings);
    return std::move(records_);
  }

private:
  // What is kept of a receiver while its rows are added.
  struct Seen {
    double first_s = 0;
    std::pair<double, double> last_place{NAN, NAN};  // A geodesic costs more than all else, and moorings stay put.
    NorthEast last_place_m{NAN, NAN};
    bool is_surveyed = false;
  };

  Position find_origin() const {
    if (!inputs_.deployments.empty())
      return Position::from_degrees(inputs_.deployments.all().front().north, inputs_.deployments.all().front().east);
    const auto placed = std::ranges::find_if(table_.rows, &study::DetectionRow::is_placed);
    return placed != table_.rows.end() ? Position::from_degrees(placed->north, placed->east) : Position{};
  }

  NorthEast on_plane(double north, double east) const {
    return records_.origin ? offset_between(*records_.origin, Position::from_degrees(north, east))
                           : NorthEast{north, east};
  }

  void add(const study::DetectionRow& row) {
    const auto known = [](float value) { return std::isnan(value) ? std::nullopt : std::optional<double>{value}; };
    const ReceiverId id = receiver_of(row);
    Seen& seen = seen_[id];
    ReceiverSite& site = records_.sites[id];
    if (row.is_placed() && seen.last_place != std::pair{row.north, row.east}) {
      const bool has_moved = !std::isnan(seen.last_place.first);
      seen.last_place = {row.north, row.east};
      seen.last_place_m = on_plane(row.north, row.east);
      if (!site.is_boat && !seen.is_surveyed) site.place_m = has_moved ? NorthEast{NAN, NAN} : seen.last_place_m;
    }
    records_.arrivals.push_back({.tag = row.tag,
                                 .receiver = id,
                                 .time_s = row.time_s,
                                 .place_m = row.is_placed() ? seen.last_place_m : NorthEast{NAN, NAN},
                                 .clock_error_s = row.clock_error_s,
                                 .receiver_depth_m = known(row.receiver_depth_m).value_or(0),
                                 .tag_depth_m = known(row.tag_depth_m),
                                 .snr_db = known(row.snr_db),
                                 .is_under_way = row.is_under_way,
                                 .may_be_deeper = row.data == full_count});
  }

  ReceiverId receiver_of(const study::DetectionRow& row) {
    const auto& own = deployments_[row.receiver];
    const study::Deployment* deployment = study::Deployments::at(own, row.time_s);
    // GLATOS and OTN tell of a new deployment by another station.
    const std::uint32_t station = own.empty() && row.is_placed() && !row.has_own_place ? row.station : 0;
    const auto [entry, is_new] = ids_.try_emplace({row.receiver, deployment, station}, records_.receivers.size());
    if (!is_new) return entry->second;
    const study::Receiver& receiver = table_.receivers[row.receiver];
    if (receiver.is_boat) {
      const auto [boat, is_first] = boats_.try_emplace(receiver.name, entry->second);
      if (!is_first) return entry->second = boat->second;
    }
    ReceiverSite site{.is_boat = receiver.is_boat,
                      .depth_m = std::isnan(row.receiver_depth_m) ? 0 : row.receiver_depth_m};
    if (deployment != nullptr) {
      site.place_m = on_plane(deployment->north, deployment->east);
      site.sync_tag = as_heard(deployment->sync_tag);
    }
    records_.receivers.push_back(receiver.name);
    records_.sites.push_back(std::move(site));
    seen_.push_back({.first_s = row.time_s, .is_surveyed = deployment != nullptr});
    return entry->second;
  }

  // In the spelling of the detections, if it means just one of their tags.
  std::string as_heard(const std::string& tag) const {
    const auto is_meant = [&](const std::string& heard) { return study::means_tag(tag, heard); };
    if (tag.empty() || std::ranges::count_if(table_.tags, is_meant) != 1) return tag;
    return *std::ranges::find_if(table_.tags, is_meant);
  }

  // A receiver that was lost or dead has no detections, but the others heard its sync tag.
  void add_silent_hosts() {
    std::set<const study::Deployment*> heard;
    for (const auto& [key, id] : ids_) heard.insert(std::get<1>(key));
    for (const study::Deployment& each : inputs_.deployments.all()) {
      const std::string tag = as_heard(each.sync_tag);
      const auto has_it = [&](const ReceiverSite& site) { return site.sync_tag == tag; };
      if (heard.contains(&each) || !contains(table_.tags, tag) || std::ranges::any_of(records_.sites, has_it)) continue;
      records_.receivers.push_back(each.receiver.name);
      records_.sites.push_back(
          {false, on_plane(each.north, each.east), std::isnan(each.depth_m) ? 0 : each.depth_m, tag});
    }
  }

  void name_redeployed() {
    std::map<std::string, int> counts;
    for (const std::string& name : records_.receivers) ++counts[name];
    for (std::size_t id = 0; id < seen_.size(); ++id) {
      std::string& name = records_.receivers[id];
      if (counts[name] > 1) name += format_utc(seen_[id].first_s, " from %Y-%m-%d %H:%M");
    }
  }

  Inputs& inputs_;
  study::DetectionTable& table_;
  Records records_;
  std::vector<std::vector<const study::Deployment*>> deployments_;  // Of each of the table's receivers.
  std::map<std::tuple<std::uint32_t, const study::Deployment*, std::uint32_t>, ReceiverId> ids_;
  std::map<std::string, ReceiverId> boats_;
  std::vector<Seen> seen_;
};

}  // namespace

Records to_records(Inputs inputs) {
  Records records = RecordsMaker{inputs}.make();
  // A parameter lives to the end of the caller's expression, which may go on to track.
  inputs.detections = {};
  return records;
}

}  // namespace lutra::tracking
