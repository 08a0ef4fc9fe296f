#include "tracking/study_tracks.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "study/code_space.hpp"
#include "tracking/shape_checks.hpp"
#include "tracking/site_checks.hpp"
#include "tracking/study_words.hpp"

namespace lutra::tracking {
namespace {

// A receiver's first and last detection.
struct Service {
  double from_s = HUGE_VAL;
  double to_s = -HUGE_VAL;
};

// The sync tags that were heard. A bare number that several protocols share means the one that was heard most.
std::vector<moorings::Beacon> find_beacons(Records& records, Names& unheard) {
  std::vector<moorings::Beacon> beacons;
  if (records.tags.empty()) return beacons;
  std::vector<Service> services(records.sites.size());
  std::vector<std::size_t> counts(records.tags.size());
  for (const Arrival& each : records.arrivals) {
    Service& own = services[each.receiver];
    own = {std::min(own.from_s, each.time_s), std::max(own.to_s, each.time_s)};
    ++counts[each.tag];
  }
  for (ReceiverId host = 0; host < records.sites.size(); ++host) {
    if (!std::isfinite(records.sites[host].place_m.length())) continue;
    for (const std::string& name : split(records.sites[host].sync_tag, ",;")) {
      std::optional<TagId> found;
      for (TagId tag = 0; tag < counts.size(); ++tag) {
        if (counts[tag] > (found ? counts[*found] : 0) && study::means_tag(name, records.tags[tag])) found = tag;
      }
      if (!found) unheard.push_back(one_line(name));
      // A mooring that was lost has no detections to date its sync tag by.
      if (found)
        beacons.push_back({*found, host, std::isfinite(services[host].from_s) ? services[host].from_s : -HUGE_VAL});
    }
  }
  std::ranges::stable_sort(beacons, {}, [](const moorings::Beacon& each) { return std::pair{each.tag, each.from_s}; });
  for (std::size_t i = 1; i < beacons.size(); ++i) {
    const Service& earlier = services[beacons[i - 1].host];
    if (beacons[i].tag == beacons[i - 1].tag && beacons[i].host != beacons[i - 1].host &&
        beacons[i].from_s < (earlier.from_s + earlier.to_s) / 2) {
      throw InputError{"--receivers has the sync tag {} at both {} and {}", one_line(records.tags[beacons[i].tag]),
                       one_line(records.receivers[beacons[i - 1].host]), one_line(records.receivers[beacons[i].host])};
    }
  }
  if (!unheard.empty()) records.warnings.push_back(fmt::format("these sync tags were never heard: {}", join(unheard)));
  return beacons;
}

class StudyTracker {
public:
  StudyTracker(StudyTracks& study, const TrackRequest& request)
      : study_{study},
        records_{study.records},
        request_{request},
        has_boats_{std::ranges::any_of(records_.sites, &ReceiverSite::is_boat)},
        has_moorings_{!std::ranges::all_of(records_.sites, &ReceiverSite::is_boat)} {}

  void track() {
    refuse_degrees_as_metres(records_);
    array_.beacons = find_beacons(records_, unheard_);
    if ((!array_.beacons.empty() || has_boats_) && distrust_whole_seconds(records_) && !has_boats_)
      throw InputError{"whole seconds are too coarse to synchronise the moorings; export the times with milliseconds"};
    choose_tags();
    // The other tags help to synchronise, so they are kept for that if there is room.
    if (records_.arrivals.size() > request_.most_arrivals || (array_.beacons.empty() && !has_boats_)) drop_other_tags();
    if (records_.arrivals.size() > request_.most_arrivals)
      throw InputError{"{}", study::too_many_arrivals(request_.most_arrivals)};
    if (array_.beacons.empty()) require_sound_speed();
    describe_array();
    refuse_places_out_of_reach(records_, array_);
    refuse_moving_sync_tags(records_, array_);

    moorings::Synchronisation sync{records_.arrivals, array_};
    study_.array = std::move(sync.fit);
    for (TagId tag = 0; tag < is_sync_.size() && sync.is_done(); ++tag) {
      if (is_sync_[tag]) study_.array.sync_tags.push_back(tag);
    }
    if (!sync.is_done() || std::ranges::any_of(study_.array.receivers, &ReceiverFit::is_synchronised))
      require_sound_speed();
    if (sync.is_done()) {
      refuse_wrong_shape(records_, sync, study_.array);
    } else {
      refuse_swapped_by_pings(records_, array_);
    }
    study_.sound_speed_mps = settings_at(middle_time_s()).sound_speed_mps;
    tell_of_synchronising(sync, study_);
    warn_of_weak_sync(sync);

    const RecordingOptions options = options_for(sync);
    Tracks tracks = track_recording(
        arrivals_to_track(sync), [this](double time_s) { return settings_at(time_s); },
        has_moorings_ ? Clocks::of_moorings : Clocks::of_boats, options);
    sync.widen(tracks.fixes);
    tell_of_doubts(tracks, options.is_watched, study_);
    study_.fixes = std::move(tracks.fixes);
    std::erase_if(study_.fixes, [&](const Fix& fix) { return fix.sigma_m > request_.max_sigma_m; });
    drop_other_tags();
    if (const auto unplaced = std::ranges::count(records_.arrivals, false, &Arrival::is_placed); unplaced > 0)
      records_.warnings.push_back(fmt::format("{} arrivals have no place, and are not used", unplaced));
    if (has_moorings_ && !sync.is_done()) note_bare_fixes();
    list_settings(options);
  }

private:
  void choose_tags() {
    if (!request_.tags.empty() && records_.tags.empty() && !records_.arrivals.empty())
      throw InputError{"the arrivals have no column 'tag'"};
    is_wanted_.assign(std::max<std::size_t>(records_.tags.size(), 1), true);
    if (!request_.tags.empty()) is_wanted_ = study::wanted_among(records_.tags, request_.tags);
    is_sync_.resize(is_wanted_.size());
    for (const moorings::Beacon& beacon : array_.beacons) is_sync_[beacon.tag] = true;
  }

  void drop_other_tags() {
    std::erase_if(records_.arrivals, [&](const Arrival& each) { return !is_wanted_[each.tag] && !is_sync_[each.tag]; });
  }

  double middle_time_s() const {
    return records_.arrivals.empty() ? 0 : records_.arrivals[records_.arrivals.size() / 2].time_s;
  }

  void require_sound_speed() const {
    if (records_.arrivals.empty() || sound_speed_mps(0)) return;
    if (!has_boats_ && std::ranges::none_of(records_.arrivals, &Arrival::is_placed))
      throw InputError{"no detection has a place; --receivers gives those of the moorings, and their sync tags"};
    if (array_.beacons.empty() && !unheard_.empty())
      throw InputError{
          "no sync tag was heard ({}); check the column sync_tag, or give --sound-speed if the clocks are right",
          study::list_a_few(unheard_)};
    throw InputError{"--sound-speed is needed: {}", !has_moorings_ ? "the logs hold no SoundSpeed"
                                                    : array_.beacons.empty()
                                                        ? "tables do not tell it, unless they have sync tags"
                                                        : "too few sync pings match to tell it"};
  }

  void describe_array() {
    constexpr double given_sigma_mps = 0.1;
    constexpr double boats_sigma_mps = 8;  // They measure at the surface.
    array_.sites = records_.sites;
    // A table's receiver that moves is a boat too, as in a file of `--detections`.
    for (const Arrival& each : records_.arrivals) {
      if (each.is_placed() && !array_.is_mooring(each.receiver) && (has_boats_ || !array_.beacons.empty()))
        array_.sites[each.receiver].is_boat = true;
    }
    if (const auto speed_mps = sound_speed_mps(middle_time_s())) {
      array_.sound_speed_mps = *speed_mps;
      array_.sound_speed_sigma_mps = request_.sound_speed_mps ? given_sigma_mps : boats_sigma_mps;
    }
    array_.depth_m = settings_at(middle_time_s()).depth_m;
    array_.for_each = request_.for_each;
    array_.progress = request_.progress;
  }

  // What the sync tags measured at that time comes first. Its mean is the given speed, if there is one.
  std::optional<double> sound_speed_mps(double time_s) const {
    constexpr double reach_s = 3600;
    const auto told_mps =
        request_.sound_speed_mps ? request_.sound_speed_mps : records_.settings.sound_speed_mps(time_s);
    const std::vector<TimedValue>& fitted = study_.array.sound_speeds_mps;
    if (fitted.empty()) return told_mps;
    const auto after = std::ranges::upper_bound(fitted.begin() + 1, fitted.end() - 1, time_s, {}, &TimedValue::time_s);
    const auto before = std::prev(after);
    if (told_mps && std::min(std::abs(time_s - before->time_s), std::abs(time_s - after->time_s)) > reach_s)
      return told_mps;
    return std::lerp(before->value, after->value,
                     std::clamp((time_s - before->time_s) / (after->time_s - before->time_s), 0.0, 1.0));
  }

  // The request overrides the settings that the boats logged.
  Settings settings_at(double time_s) const {
    Settings settings = has_boats_ ? boat_settings : Settings{};
    if (const EstimatorKeys* keys = records_.settings.keys_at(time_s)) settings = keys->settings;
    settings.sound_speed_mps = sound_speed_mps(time_s).value_or(settings.sound_speed_mps);
    settings.speed_mps = request_.tag_speed_mps.value_or(settings.speed_mps);
    settings.depth_m = request_.depth_m.value_or(settings.depth_m);
    return settings;
  }

  void warn_of_weak_sync(const moorings::Synchronisation& sync) {
    constexpr double vague_mps = 25;
    if (!array_.beacons.empty() && !sync.is_done())
      records_.warnings.emplace_back(
          "too few sync pings match between the receivers, so their clocks are taken as they are");
    if (!study_.array.sound_speeds_mps.empty() && sync.sound_speed_sigma_mps > vague_mps) {
      records_.warnings.push_back(
          fmt::format("the sync tags tell the speed of sound only to within {:.0f} m/s; --sound-speed gives it",
                      2 * sync.sound_speed_sigma_mps));
    }
  }

  // Fitted clocks rest on later pings anyway, so nothing would be gained by keeping those from the fixes.
  RecordingOptions options_for(const moorings::Synchronisation& sync) const {
    RecordingOptions options{.smooths = request_.smooths || sync.is_done(),
                             .believes_every_tag = records_.tags.empty() || !request_.tags.empty(),
                             .for_each = request_.for_each,
                             .progress = request_.progress};
    for (const ReceiverSite& site : records_.sites) options.is_watched.push_back(site.is_boat || sync.is_done());
    return options;
  }

  // A sync tag is tracked only if it is asked for.
  std::vector<Arrival> arrivals_to_track(const moorings::Synchronisation& sync) const {
    const bool tracks_sync = !sync.is_done() || !request_.tags.empty();
    std::vector<std::uint32_t> order;
    for (std::uint32_t i = 0; i < records_.arrivals.size(); ++i) {
      const TagId tag = records_.arrivals[i].tag;
      if (is_wanted_[tag] && (tracks_sync || !is_sync_[tag]) && !sync.is_left_out(i)) order.push_back(i);
    }
    // Sorting the arrivals themselves would take as much memory again.
    std::ranges::stable_sort(
        order, {}, [&](std::uint32_t i) { return std::pair{records_.arrivals[i].tag, records_.arrivals[i].time_s}; });
    std::vector<Arrival> arrivals;
    arrivals.reserve(order.size());
    for (const std::uint32_t i : order) {
      Arrival& arrival = arrivals.emplace_back(records_.arrivals[i]);
      // A mooring's SNR is over another noise than a boat's, and would pull the track towards the quieter.
      if (has_boats_ && !array_.sites[arrival.receiver].is_boat) arrival.snr_db.reset();
    }
    return arrivals;
  }

  // Three arrivals always fit a position exactly, so they cannot reveal a wrong clock. Boats report their own clock
  // errors, and sync tags show those of moorings.
  void note_bare_fixes() {
    const auto bare = std::ranges::count(study_.fixes, 3, &Fix::receivers);
    if (bare == 0) return;
    study_.notes.push_back(fmt::format(
        "{} of {} fixes rest on three receivers, which cannot check each other's clocks. They are right only if "
        "those are synchronised: 1 ms moves a fix by a metre or more, and its sigma does not show that",
        bare, study_.fixes.size()));
  }

  void list_settings(const RecordingOptions& options) {
    const Settings settings = settings_at(middle_time_s());
    const char* source = request_.sound_speed_mps                 ? "given"
                         : !study_.array.sound_speeds_mps.empty() ? "fitted"
                                                                  : "from the logs";
    auto& list = study_.settings;
    list.emplace_back("Speed of sound", fmt::format("{:.1f} m/s, {}", settings.sound_speed_mps, source));
    list.emplace_back("Tag speed", fmt::format("{:g} m/s", settings.speed_mps));
    list.emplace_back("Depth of tags that send none", fmt::format("{:g} m", settings.depth_m));
    list.emplace_back("Smoothed", options.smooths ? "yes" : "no");
    if (std::isfinite(request_.max_sigma_m))
      list.emplace_back("Largest sigma", fmt::format("{:g} m", request_.max_sigma_m));
    if (!request_.tags.empty()) list.emplace_back("Tags", join(request_.tags));
  }

  StudyTracks& study_;
  Records& records_;
  const TrackRequest& request_;
  bool has_boats_;
  bool has_moorings_;
  moorings::Array array_;
  Names unheard_;                // Sync tags.
  std::vector<bool> is_wanted_;  // By tag.
  std::vector<bool> is_sync_;
};

}  // namespace

StudyTracks track_study(StudyTracks study, const TrackRequest& request) {
  StudyTracker{study, request}.track();
  return study;
}

}  // namespace lutra::tracking
