#include "tracking/ping_intervals.hpp"

#include <algorithm>

namespace lutra::tracking {
namespace {

struct PeriodGuess {
  double period_s = 0;
  double evidence = 0;           // The logarithm of the odds against chance.
  double evidence_if_whole = 0;  // The same, against random intervals of whole seconds.
};

bool is_whole(const Gap& gap) { return std::abs(gap.length_s - std::round(gap.length_s)) < gap.doubt_s; }

// Tests the period at which `seed` is that many periods long. The gaps are sorted, shortest first, so the period is
// well known before it has to divide a long gap.
PeriodGuess try_period(const std::vector<Gap>& gaps, const Gap& seed, double seed_periods) {
  constexpr double misfit_cost = 3;
  double length_s = seed.length_s;
  double periods = seed_periods;
  double doubt_s = seed.doubt_s;
  double evidence = -std::log(seed_periods);
  double evidence_if_whole = evidence;
  for (const Gap& gap : gaps) {
    if (&gap == &seed) continue;
    const double period_s = length_s / periods;
    const double count = std::round(gap.length_s / period_s);
    const double slack_s = gap.doubt_s + count * doubt_s / periods;
    if (count < 1 || std::abs(gap.length_s - count * period_s) > slack_s) {
      evidence -= misfit_cost;
      evidence_if_whole -= is_whole(gap) ? misfit_cost : 0;
      continue;
    }
    // Random intervals also cluster, so a fit counts for less than it would among uniform gaps.
    evidence += std::max(0.0, std::log(period_s / (4 * slack_s)));
    evidence_if_whole += std::max(0.0, std::log(period_s / (is_whole(gap) ? std::max(4 * slack_s, 1.5) : 4 * slack_s)));
    length_s += gap.length_s;
    periods += count;
    doubt_s = std::hypot(doubt_s, gap.doubt_s);
  }
  return {length_s / periods, evidence, evidence_if_whole};
}

std::optional<double> period_of(const std::vector<Gap>& gaps) {
  constexpr double shortest_period_s = 0.5;
  constexpr int most_periods = 6;
  constexpr std::size_t seeds = 3;  // A false detection makes two short gaps.
  constexpr double enough_evidence = 5;
  constexpr double shortest_random_s = 4;  // A code alone lasts 3 s.
  PeriodGuess best{.evidence = enough_evidence};
  for (std::size_t i = 0; i < std::min(seeds, gaps.size()); ++i) {
    for (int periods = 1; periods <= most_periods && gaps[i].length_s / periods >= shortest_period_s; ++periods) {
      if (const PeriodGuess guess = try_period(gaps, gaps[i], periods); guess.evidence > best.evidence) best = guess;
    }
  }
  // Whole seconds fit each other by chance, however small the slack.
  if (gaps[gaps.size() / 2].length_s > shortest_random_s && best.evidence_if_whole <= enough_evidence) return {};
  return best.period_s > 0 ? std::optional{best.period_s} : std::nullopt;
}

}  // namespace

Intervals find_intervals(std::vector<Gap> gaps) {
  constexpr std::size_t least_gaps = 3;
  if (gaps.size() < least_gaps) return {};
  std::ranges::sort(gaps, {}, &Gap::length_s);
  if (const auto period_s = period_of(gaps)) return {*period_s, *period_s};

  // Uniform intervals reach as far above their median as below it. A much longer gap contains a missed ping.
  const double shortest_s = gaps.front().length_s;
  const double median_s = gaps[(gaps.size() - 1) / 2].length_s;
  // A moving or distant boat misses most pings, which raises the median. But no tag's longest interval is over three
  // times its shortest.
  const double limit_s =
      std::min(std::max(1.9 * shortest_s, median_s + 1.3 * (median_s - shortest_s)), 3 * gaps[1].length_s);
  const auto whole = std::ranges::upper_bound(gaps, limit_s, {}, &Gap::length_s);
  const double longest_s = std::prev(whole)->length_s;
  const double margin_s =
      std::max((longest_s - shortest_s) / static_cast<double>(whole - gaps.begin()), gaps.front().doubt_s);
  return {std::max(shortest_s - margin_s, shortest_s / 2), longest_s + margin_s};
}

double whole_second_evidence(const std::vector<Gap>& gaps) {
  constexpr double stray_share = 0.1;  // False detections, echoes and slips of a clock.
  constexpr double usual_drift = 30e-6;
  constexpr double widest_s = 0.2;
  double evidence = 0;
  for (const Gap& gap : gaps) {
    // The doubt is a bound, and most changes in the travel time are far smaller.
    const double scale_s = gap.doubt_s / 3 + usual_drift * gap.length_s;
    if (!(scale_s > 0 && scale_s < widest_s) || gap.length_s < 0.5) continue;
    const double off_s = std::abs(gap.length_s - std::round(gap.length_s));
    const double density = std::exp(-off_s / scale_s) / (-2 * scale_s * std::expm1(-0.5 / scale_s));
    evidence += std::log(stray_share + (1 - stray_share) * density);
  }
  return evidence;
}

bool could_be_of(const std::vector<Gap>& gaps, const Intervals& intervals) {
  if (!(intervals.shortest_s > 0 && intervals.longest_s >= intervals.shortest_s)) return false;
  const auto is_impossible = [&](const Gap& gap) {
    const double slack_s = gap.doubt_s + 1e-4 * gap.length_s;
    return std::floor((gap.length_s + slack_s) / intervals.shortest_s) <
           std::max(1.0, std::ceil((gap.length_s - slack_s) / intervals.longest_s));
  };
  return 5 * std::ranges::count_if(gaps, is_impossible) <= std::ssize(gaps);
}

}  // namespace lutra::tracking
