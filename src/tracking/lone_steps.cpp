#include <algorithm>
#include <array>
#include <map>

#include "tracking/clock_signs.hpp"

// Between two pings of a slow tag, a fish could swim as far as a step in a clock seems to move it. So this test cannot
// prove a step. It finds the leaps that look like one: they last, they change two of the three differences in range
// and leave the third alone, and they are far larger than every leap of that tag that no clock explains.

namespace lutra::tracking {
namespace {

using Triple = std::array<ReceiverId, 3>;
using Pings = std::vector<const PlacedPing*>;
using Values = std::vector<double>;

constexpr std::ptrdiff_t level_pings = 5;
constexpr std::ptrdiff_t least_level_pings = 3;

// The median of those of the values from `from` up to `to` that exist.
double median_within(const Values& values, std::ptrdiff_t from, std::ptrdiff_t to) {
  return median_of(
      {values.begin() + std::max<std::ptrdiff_t>(from, 0), values.begin() + std::min(to, std::ssize(values))});
}

// The difference in range of two receivers at each ping, minus what the tag's steady course and their own motion
// explain.
Values unexplained_m(const Pings& pings, ReceiverId first, ReceiverId second, const Settings& settings) {
  Values spans_s;
  Values rates_mps;
  for (std::size_t k = 1; k < pings.size(); ++k) {
    const auto difference_m = [&, rest_m = pings[k - 1]->place_m](const PlacedPing& ping) {
      return ArrivalPair{&ping, ping.heard_by(first), ping.heard_by(second)}.difference(rest_m, settings).value_m;
    };
    spans_s.push_back(pings[k]->ping.time_s() - pings[k - 1]->ping.time_s());
    rates_mps.push_back((difference_m(*pings[k]) - difference_m(*pings[k - 1])) / spans_s.back());
  }
  // In a long silence the tag may have gone anywhere.
  const double longest_span_s = 4 * median_of(spans_s);
  Values sums_m{0};
  for (std::ptrdiff_t k = 0; k < std::ssize(spans_s); ++k) {
    const double surprise_mps = rates_mps[k] - median_within(rates_mps, k - level_pings + 1, k + level_pings);
    sums_m.push_back(sums_m.back() + (spans_s[k] < longest_span_s ? surprise_mps * spans_s[k] : 0));
  }
  return sums_m;
}

// Whether the leap at `k` lasts: the values on each side stay level, apart from one echo. A run of echoes is not level,
// since their paths differ.
bool lasts(const Values& values_m, std::ptrdiff_t k) {
  const auto is_level = [tolerance_m = std::abs(values_m[k] - values_m[k - 1]) / 2](std::span<const double> side,
                                                                                    double level_m) {
    const auto outliers =
        std::ranges::count_if(side, [&](double value_m) { return std::abs(value_m - level_m) > tolerance_m; });
    return outliers <= (std::ssize(side) == level_pings ? 1 : 0);
  };
  const std::span all{values_m};
  return is_level(all.first(k).last(std::min(k, level_pings)), values_m[k - 1]) &&
         is_level(all.subspan(k, std::min(std::ssize(all) - k, level_pings)), values_m[k]);
}

struct Leaps {
  std::vector<ClockDoubt> like_steps;
  double largest_other_m = 4;  // No less than the noise.
};

void find_leaps(const Triple& receivers, const Pings& pings, const Settings& settings, Leaps& leaps) {
  // Element i is the difference between the two receivers other than receiver i.
  std::array<Values, 3> differences_m;
  for (std::size_t i = 0; i < 3; ++i)
    differences_m.at(i) = unexplained_m(pings, receivers.at((i + 1) % 3), receivers.at((i + 2) % 3), settings);
  for (std::ptrdiff_t k = least_level_pings; k + least_level_pings <= std::ssize(pings); ++k) {
    std::array<double, 3> sizes_m{};
    for (std::size_t i = 0; i < 3; ++i) sizes_m.at(i) = differences_m.at(i)[k] - differences_m.at(i)[k - 1];
    const auto magnitude = [](double value) { return std::abs(value); };
    const std::size_t suspect = std::ranges::min_element(sizes_m, {}, magnitude) - sizes_m.begin();
    const double step_m = (sizes_m.at((suspect + 2) % 3) - sizes_m.at((suspect + 1) % 3)) / 2;
    if (!lasts(differences_m.at((suspect + 1) % 3), k) || !lasts(differences_m.at((suspect + 2) % 3), k)) continue;
    if (std::abs(step_m) < 4 * std::abs(sizes_m.at(suspect))) {
      // An echo just before a real step seems to last too. It differs from a dart in that the next ping undoes it.
      const Values& moved_m = differences_m.at((suspect + 1) % 3);
      if (std::abs(moved_m[k + 1] - moved_m[k]) < std::abs(moved_m[k + 1] - moved_m[k - 1]))
        leaps.largest_other_m = std::max(leaps.largest_other_m, std::abs(step_m));
      continue;
    }
    const double time_s = (pings[k - 1]->ping.time_s() + pings[k]->ping.time_s()) / 2;
    leaps.like_steps.push_back(
        {{receivers.at(suspect)}, ClockDoubt::Sign::possible_step, time_s, step_m / settings.sound_speed_mps});
  }
}

}  // namespace

std::vector<ClockDoubt> find_lone_leaps(std::span<const PlacedPing> pings, const Settings& settings) {
  std::map<Triple, Pings> by_receivers;
  for (const PlacedPing& each : pings) {
    if (each.ping.arrivals().size() != 3) continue;
    Triple receivers{};
    std::ranges::transform(each.ping.arrivals(), receivers.begin(), &Arrival::receiver);
    std::ranges::sort(receivers);
    by_receivers[receivers].push_back(&each);
  }
  Leaps leaps;
  for (const auto& [receivers, heard] : by_receivers) {
    if (std::ssize(heard) >= 2 * least_level_pings) find_leaps(receivers, heard, settings, leaps);
  }
  constexpr double least_ratio = 1.5;
  std::erase_if(leaps.like_steps, [&](const ClockDoubt& doubt) {
    return std::abs(doubt.error_s) * settings.sound_speed_mps < least_ratio * leaps.largest_other_m;
  });
  std::ranges::sort(leaps.like_steps, {}, &ClockDoubt::time_s);
  return leaps.like_steps;
}

}  // namespace lutra::tracking
