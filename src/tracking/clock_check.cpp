#include "tracking/clock_check.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "tracking/clock_signs.hpp"

namespace lutra::tracking {
namespace {

std::vector<PlacedPing> place_pings(std::span<const Arrival> arrivals, std::span<const Fix> fixes,
                                    const Settings& settings) {
  std::vector<PlacedPing> pings;
  if (fixes.empty()) return pings;
  const auto drop_lone_arrival = [&] {
    if (!pings.empty() && pings.back().ping.arrivals().size() < 2) pings.pop_back();
  };
  for (const Arrival& arrival : arrivals) {
    if (!arrival.is_timed()) continue;
    if (!pings.empty() && pings.back().ping.fits(arrival, settings.sound_speed_mps)) {
      pings.back().ping.add(arrival);
    } else {
      drop_lone_arrival();
      pings.push_back({Ping{arrival}});
    }
  }
  drop_lone_arrival();
  for (PlacedPing& each : pings) {
    constexpr double slack_s = 0.2;  // A wrong clock may put the sending after the first arrival.
    const auto after = std::ranges::upper_bound(fixes, each.ping.time_s() + slack_s, {}, &Fix::time_s);
    each.place_m = (after == fixes.begin() ? after : std::prev(after))->place_m;
    each.depth_m = each.ping.tag_depth_m().value_or(settings.depth_m);
  }
  return pings;
}

}  // namespace

const Arrival* PlacedPing::heard_by(ReceiverId receiver) const {
  const auto found = std::ranges::find(ping.arrivals(), receiver, &Arrival::receiver);
  return found != ping.arrivals().end() ? &*found : nullptr;
}

double range_m(const Arrival& arrival, NorthEast place_m, double depth_m) {
  return std::hypot((place_m - arrival.place_m).length(), depth_m - arrival.receiver_depth_m);
}

Trend::Trend(std::span<const Sample> samples) : middle{samples[samples.size() / 2].time_s} {
  std::vector<double> values;
  for (const Sample& later : samples) {
    for (const Sample& earlier : samples) {
      if (earlier.time_s < later.time_s)
        values.push_back((later.value_m - earlier.value_m) / (later.time_s - earlier.time_s));
    }
  }
  if (!values.empty()) slope_mps = median_of(values);
  values.clear();
  for (const Sample& sample : samples) values.push_back(sample.value_m - at(sample.time_s));
  middle.value_m = median_of(values);
}

std::string ClockDoubt::describe(const Names& names) const {
  const double size_s = std::abs(error_s);
  const std::string size = size_s < 1 ? fmt::format("{:.0f} ms", 1000 * size_s) : fmt::format("{:.1f} s", size_s);
  const std::string whose = fmt::format("the clock of {}{}", names.size() > 1 ? "one of " : "", join(names));
  if (sign == Sign::step) return fmt::format("{} steps by {}", whose, size);
  if (sign == Sign::possible_step) return fmt::format("{} may step by {}", whose, size);
  if (sign == Sign::impossible) return fmt::format("{} is off by at least {}", whose, size);
  return fmt::format("{} is off by about {}, or else its place is wrong", whose, size);
}

std::vector<ClockDoubt> check_clocks(std::span<const Arrival> arrivals, std::span<const Fix> fixes,
                                     const Settings& settings) {
  std::vector<ClockDoubt> doubts = find_impossible_times(arrivals, settings);
  const std::vector<PlacedPing> pings = place_pings(arrivals, fixes, settings);
  std::ranges::move(find_clock_steps(pings, settings), std::back_inserter(doubts));
  std::ranges::move(find_misfits(pings, settings), std::back_inserter(doubts));
  return doubts;
}

std::vector<ClockDoubt> find_possible_steps(std::span<const Arrival> arrivals, std::span<const Fix> fixes,
                                            const Settings& settings) {
  return find_lone_leaps(place_pings(arrivals, fixes, settings), settings);
}

void keep_clearest(std::vector<ClockDoubt>& doubts) {
  if (doubts.empty()) return;
  const auto rank = [](const ClockDoubt& doubt) { return std::pair{doubt.suspects.size() > 1, doubt.sign}; };
  const auto clearest = rank(*std::ranges::min_element(doubts, {}, rank));
  std::erase_if(doubts, [&](const ClockDoubt& doubt) { return rank(doubt) != clearest; });
}

}  // namespace lutra::tracking
