#include "tracking/few_moorings.hpp"

#include <algorithm>
#include <map>
#include <ranges>

#include "tracking/clock_signs.hpp"

namespace lutra::tracking {
namespace {

// A fix that several receivers timed.
struct TimedFix {
  Fix* fix;
  Ping ping;
  bool is_moored;

  std::size_t count() const { return ping.arrivals().size(); }
  auto pair() const { return std::minmax({ping.arrivals()[0].receiver, ping.arrivals()[1].receiver}); }
};

std::vector<TimedFix> list_timed_fixes(std::span<const Arrival> arrivals, const Settings& settings,
                                       std::span<Fix> fixes) {
  constexpr double longest_travel_s = 2;
  constexpr double slack_s = 0.2;
  std::map<ReceiverId, NorthEast> places_m;  // NaN for one that moves.
  for (const Arrival& each : arrivals) {
    NorthEast& place_m = places_m.try_emplace(each.receiver, each.place_m).first->second;
    if ((place_m - each.place_m).length() > 0) place_m = {NAN, NAN};
  }
  std::vector<TimedFix> timed;
  for (Fix& fix : fixes) {
    std::optional<Ping> ping;
    auto each = std::ranges::lower_bound(arrivals, fix.time_s - slack_s, {}, &Arrival::time_s);
    for (; each != arrivals.end() && each->time_s < fix.time_s + longest_travel_s; ++each) {
      if (!each->is_timed()) continue;
      if (!ping) ping.emplace(*each);
      if (ping->fits(*each, settings.sound_speed_mps)) ping->add(*each);
    }
    if (!ping || ping->arrivals().size() < 2) continue;
    const bool is_moored = std::ranges::all_of(
        ping->arrivals(), [&](const Arrival& own) { return std::isfinite(places_m.at(own.receiver).north); });
    timed.push_back({&fix, *std::move(ping), is_moored});
  }
  return timed;
}

// For each fix in that order, how far the track has been from the last that a third receiver had a part in. Infinite
// if there was none.
template <class Fixes>
std::vector<double> strays_m(Fixes&& timed) {
  std::vector<double> all_m;
  const TimedFix* anchor = nullptr;
  const TimedFix* last = nullptr;
  double stray_m = 0;
  for (const TimedFix& each : timed) {
    const bool is_open = each.count() == 2 && each.is_moored;
    if (!is_open || (last != nullptr && last->count() == 2 && last->pair() != each.pair())) {
      anchor = &each;
      stray_m = 0;
    }
    if (anchor != nullptr) stray_m = std::max(stray_m, (each.fix->place_m - anchor->fix->place_m).length());
    all_m.push_back(anchor != nullptr ? stray_m : HUGE_VAL);
    last = &each;
  }
  return all_m;
}

void allow_for_open_curve(std::span<const TimedFix> timed, const Settings& settings, bool is_smoothed) {
  // Two sigmas then reach half as far as the tag can be heard.
  const double anywhere_m = settings.hearing_range_m / 4;
  const std::vector<double> since_m = strays_m(timed);
  const std::vector<double> until_m = strays_m(timed | std::views::reverse);
  for (std::size_t i = 0; i < timed.size(); ++i) {
    const double stray_m = is_smoothed ? std::min(since_m[i], until_m[timed.size() - 1 - i]) : since_m[i];
    timed[i].fix->sigma_m = std::max(timed[i].fix->sigma_m, std::min(stray_m / 2, anywhere_m));
  }
}

// How much of the fix's distance from the course between two others an echo explains.
double echo_detour_m(const Fix& before, const TimedFix& own, const Fix& after, const Settings& settings) {
  constexpr double longest_span_s = 900;
  const double span_s = after.time_s - before.time_s;
  if (span_s <= 0 || span_s > longest_span_s) return 0;
  const NorthEast course_m =
      before.place_m + (after.place_m - before.place_m) * ((own.fix->time_s - before.time_s) / span_s);
  std::array<double, 3> lates_m{};
  std::ranges::transform(own.ping.arrivals(), lates_m.begin(), [&](const Arrival& each) {
    return (each.time_s - own.ping.time_s()) * settings.sound_speed_mps -
           range_m(each, course_m, own.fix->depth_m.value_or(settings.depth_m));
  });
  std::ranges::sort(lates_m);
  return (own.fix->place_m - course_m).length() * (lates_m[2] - lates_m[1]) / (lates_m[2] - lates_m[0] + 1e-9);
}

void allow_for_echoes(std::span<const TimedFix> timed, const Settings& settings) {
  // A fix of two times follows its neighbours, and so is no witness.
  std::vector<const TimedFix*> placed;
  for (const TimedFix& each : timed) {
    if (each.count() >= 3) placed.push_back(&each);
  }
  for (std::size_t i = 0; i < placed.size(); ++i) {
    if (placed[i]->count() > 3 || !placed[i]->is_moored) continue;
    // The next may be an echo too, but the fish itself strays further from the course of those beyond.
    for (std::size_t step = 1; step <= 2 && step <= i && i + step < placed.size(); ++step) {
      const double detour_m = echo_detour_m(*placed[i - step]->fix, *placed[i], *placed[i + step]->fix, settings);
      placed[i]->fix->sigma_m = std::max(placed[i]->fix->sigma_m, detour_m / (3 * static_cast<double>(step)));
    }
  }
}

}  // namespace

void allow_for_few_moorings(std::span<const Arrival> arrivals, const Settings& settings, bool is_smoothed,
                            std::span<Fix> fixes) {
  const std::vector<TimedFix> timed = list_timed_fixes(arrivals, settings, fixes);
  allow_for_open_curve(timed, settings, is_smoothed);
  allow_for_echoes(timed, settings);
}

}  // namespace lutra::tracking
