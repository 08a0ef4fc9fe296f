#include "tracking/study_words.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/time.hpp"
#include "tracking/ping.hpp"

namespace lutra::tracking {
namespace {

// Smaller times count from the start of a trial.
std::string moment_text(double time_s) {
  return time_s > 1e8 ? format_iso_time(time_s) : fmt::format("toa_s {:.0f}", time_s);
}

Names names_of(const std::vector<ReceiverId>& receivers, const Records& records) {
  Names names;
  for (const ReceiverId receiver : receivers) names.push_back(one_line(records.receivers[receiver]));
  return names;
}

// One sentence for each cause.
void tell_of_left_out(const std::string& name, const std::vector<LeftOut>& spells, Names& warnings) {
  std::map<std::string, std::vector<LeftOut>> by_cause;
  for (const LeftOut& spell : spells) by_cause[spell.cause].push_back(spell);
  for (const auto& [cause, own] : by_cause) {
    std::string when;
    if (!own.front().is_whole())
      when = fmt::format(" from {} to {}", moment_text(own.front().from_s), moment_text(own.front().to_s));
    if (own.size() > 1) {
      double length_s = 0;
      for (const LeftOut& spell : own) length_s += spell.to_s - spell.from_s;
      when = fmt::format(" {} times, for {:.0f} minutes in all, first{}", own.size(), std::ceil(length_s / 60), when);
    }
    warnings.push_back(fmt::format("{} is left out{}: {}", name, when, cause));
  }
}

std::string clock_text(const moorings::Synchronisation& sync, const Records& records) {
  constexpr double exact_s = 0.05;
  const bool has_boats = std::ranges::any_of(records.sites, &ReceiverSite::is_boat);
  if (sync.keepers.empty() && sync.utc_sigma_s.value_or(0) > exact_s)
    return fmt::format("UTC, to within about {:.1g} s", 2 * *sync.utc_sigma_s);
  if (sync.keepers.empty()) return has_boats ? "UTC" : "the receivers' own time";
  const Names names = names_of(sync.keepers, records);
  std::string text = "the clock of " + names.front();
  if (names.size() > 1) text += fmt::format(", and in parts that of {}", join(std::span{names}.subspan(1), " or "));
  return has_boats ? text + ", and UTC where boats heard the tag" : text;
}

}  // namespace

void tell_of_synchronising(const moorings::Synchronisation& sync, StudyTracks& study) {
  constexpr double far_m = 10;
  constexpr double least_zone_s = 1500;
  Records& records = study.records;
  study.clock = clock_text(sync, records);
  if (!sync.is_done()) return;
  std::map<double, Names> zones;  // By the hours that they are ahead.
  std::vector<double> noises_s;
  std::size_t moved = 0;
  for (ReceiverId receiver = 0; receiver < records.sites.size(); ++receiver) {
    const ReceiverFit& fit = study.array.receivers[receiver];
    const std::string name = one_line(records.receivers[receiver]);
    tell_of_left_out(name, fit.left_out, records.warnings);
    if (!fit.is_used()) continue;
    if (sync.keepers.empty() && std::abs(fit.offsets_s.front().value) > least_zone_s)
      zones[std::round(2 * fit.offsets_s.front().value / 3600) / 2].push_back(name);
    noises_s.push_back(fit.noise_s);
    if (const double moved_m = (fit.place_m - records.sites[receiver].place_m).length(); moved_m > far_m) {
      ++moved;
      study.notes.push_back(
          fmt::format("{} seems to lie {:.0f} m from its surveyed place{}", name, moved_m,
                      records.sites[receiver].sync_tag.empty() ? "" : ", or its sync tag hangs elsewhere"));
    }
    if (fit.steps_s.empty()) continue;
    const TimedValue step =
        std::ranges::max(fit.steps_s, {}, [](const TimedValue& each) { return std::abs(each.value); });
    study.notes.push_back(fmt::format(
        "the clock of {} steps by {:.3f} s at {}{}, which is allowed for", name, step.value, moment_text(step.time_s),
        fit.steps_s.size() > 1 ? fmt::format(", and {} times by less", fit.steps_s.size() - 1) : ""));
  }
  for (const auto& [hours, names] : zones) {
    study.notes.push_back(fmt::format("the times of {} are {:g} h {} UTC, as from a wrong zone, which is allowed for",
                                      study::list_a_few(names), std::abs(hours), hours > 0 ? "ahead of" : "behind"));
  }
  if (noises_s.empty()) return;
  // Boats know where they are, and put the array right.
  if (2 * moved > noises_s.size() && !sync.utc_sigma_s) {
    records.warnings.push_back(
        fmt::format("{} of {} moorings are over {} m from where they are listed, so the whole track may be shifted or "
                    "turned; sigma allows for that",
                    moved, noises_s.size(), far_m));
  }
  std::string text = fmt::format("{} moorings are synchronised", noises_s.size());
  if (const double noise_s = median_of(noises_s); noise_s > 0) {
    text += fmt::format(", with a noise of {:.2f} ms and sound at {:.0f} m/s", 1000 * noise_s, study.sound_speed_mps);
  }
  study.notes.push_back(fmt::format("{}; the track keeps {}", text, study.clock));
}

void tell_of_doubts(const Tracks& tracks, const std::vector<bool>& is_watched, StudyTracks& study) {
  Records& records = study.records;
  // One sentence for each receiver, or for each group that cannot be told apart.
  const auto tell = [&](const std::vector<ClockDoubt>& doubts, const auto& outcome_for, Names& sentences) {
    std::set<std::vector<ReceiverId>> told;
    for (const ClockDoubt& doubt : doubts) {
      if (!told.insert(doubt.suspects).second) continue;
      sentences.push_back(fmt::format("{} at {}{}", doubt.describe(names_of(doubt.suspects, records)),
                                      moment_text(doubt.time_s), outcome_for(doubt.suspects.front())));
    }
  };
  if (tracks.is_refused) {
    Names sentences;
    tell(tracks.doubts, [](ReceiverId) { return ""; }, sentences);
    throw InputError{
        "the receivers' clocks disagree, and too few are left for a track. Name their sync tags in the column sync_tag "
        "of --receivers, and check their places and --sound-speed:\n  {}",
        join(sentences, "\n  ")};
  }
  const std::string for_a_while =
      fmt::format(", so its times are left out within {:g} hours of any such sign", boat_doubt_s / 3600);
  tell(
      tracks.doubts, [&](ReceiverId id) { return is_watched[id] ? for_a_while : ", so it is left out"; },
      records.warnings);
  tell(
      tracks.possible_steps, [](ReceiverId) { return ", or else the tag leapt there, so sigma allows for both"; },
      records.warnings);

  std::map<ReceiverId, std::set<double>> doubted_at_s;
  for (const ClockDoubt& doubt : tracks.doubts) {
    for (const ReceiverId receiver : doubt.suspects) doubted_at_s[receiver].insert(doubt.time_s);
  }
  for (const auto& [receiver, times_s] : doubted_at_s) {
    const std::string cause = "its times disagree with the others'";
    const double reach_s = is_watched[receiver] ? boat_doubt_s : HUGE_VAL;
    std::vector<LeftOut> spells;
    for (const double time_s : times_s) {
      if (spells.empty() || time_s - reach_s > spells.back().to_s) spells.push_back({time_s - reach_s, 0, cause});
      spells.back().to_s = time_s + reach_s;
    }
    std::vector<LeftOut>& all = study.array.receivers[receiver].left_out;
    all.insert(all.end(), spells.begin(), spells.end());
    std::ranges::stable_sort(all, {}, &LeftOut::from_s);
  }
  for (Arrival& arrival : records.arrivals) {
    const auto doubted = doubted_at_s.find(arrival.receiver);
    if (doubted == doubted_at_s.end()) continue;
    const auto next = doubted->second.lower_bound(arrival.time_s - boat_doubt_s);
    if (!is_watched[arrival.receiver] || (next != doubted->second.end() && *next < arrival.time_s + boat_doubt_s))
      arrival.clock_error_s = HUGE_VAL;
  }
}

}  // namespace lutra::tracking
