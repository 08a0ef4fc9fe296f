#include <algorithm>
#include <array>

#include "tracking/moorings/matching.hpp"
#include "tracking/ping.hpp"

// With the drift and each tag's own delay taken out, the offset between two clocks stays level from ping to ping. An
// echo leaves the level, and the next ping comes back to it. After a step none comes back.

namespace lutra::tracking::moorings {
namespace {

// The offsets, less the drift, which is taken from the neighbouring pings of the same tag.
std::vector<double> without_drift(const std::vector<Match>& matches) {
  constexpr std::size_t lag = 3;
  std::map<std::uint32_t, std::vector<const Match*>> of_tags;
  std::vector<double> drifts;
  for (const Match& match : matches) {
    std::vector<const Match*>& earlier = of_tags[match.first->tag];
    const Match* other = earlier.empty() ? nullptr : earlier[earlier.size() - std::min(lag, earlier.size())];
    drifts.push_back(
        other == nullptr ? NAN : (match.offset_s() - other->offset_s()) / (match.first->time_s - other->first->time_s));
    earlier.push_back(&match);
  }
  const std::size_t block = std::max<std::size_t>(16, 8 * of_tags.size());
  std::vector<double> levels_s{matches.front().offset_s()};
  double drift = 0;
  double drifted_s = 0;
  for (std::size_t i = 1; i < matches.size(); ++i) {
    if (i % block == 1) {
      const std::size_t end = std::min(std::max(i + 3 * block / 2, 2 * block), matches.size());
      std::vector<double> near{drifts.begin() + (end - std::min(end, 2 * block)), drifts.begin() + end};
      std::erase_if(near, [](double each) { return std::isnan(each); });
      if (!near.empty()) drift = median_of(std::move(near));
    }
    drifted_s += drift * (matches[i].first->time_s - matches[i - 1].first->time_s);
    levels_s.push_back(matches[i].offset_s() - drifted_s);
  }
  return levels_s;
}

// Errors in the places and in the speed of sound give each tag a delay against the commonest one.
void remove_delays(const std::vector<Match>& matches, std::vector<double>& levels_s) {
  std::map<std::uint32_t, std::size_t> counts;
  for (const Match& match : matches) ++counts[match.first->tag];
  const std::uint32_t commonest =
      std::ranges::max_element(counts, {}, [](const auto& each) { return each.second; })->first;
  std::map<std::uint32_t, std::vector<double>> delays_s;
  std::optional<double> last_s;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i].first->tag == commonest) last_s = levels_s[i];
    if (last_s) delays_s[matches[i].first->tag].push_back(levels_s[i] - *last_s);
  }
  std::map<std::uint32_t, double> medians_s;
  for (auto& [tag, own_s] : delays_s) medians_s[tag] = median_of(std::move(own_s));
  for (std::size_t i = 0; i < matches.size(); ++i) levels_s[i] -= medians_s[matches[i].first->tag];
}

// Three sigmas of the change between two pings. It is taken from the lower quartile, which echoes do not reach.
double level_tolerance_s(const std::vector<double>& levels_s) {
  constexpr double least_s = 0.0025;  // Stamps are in whole milliseconds.
  constexpr double quartile_per_sigma = 0.32;
  std::vector<double> changes_s;
  for (std::size_t i = 1; i < levels_s.size(); ++i) changes_s.push_back(std::abs(levels_s[i] - levels_s[i - 1]));
  const auto quartile = changes_s.begin() + std::ssize(changes_s) / 4;
  std::ranges::nth_element(changes_s, quartile);
  return std::max(least_s, 3 * *quartile / quartile_per_sigma);
}

// How far the offset may stray from its drift in that time.
double wander_s(double gap_s) {
  constexpr double drift_error = 1e-6;
  constexpr double steady_s = 600;
  return drift_error * gap_s * std::sqrt(std::max(1.0, gap_s / steady_s));
}

std::ptrdiff_t count_near(std::span<const double> levels_s, double level_s, double tolerance_s) {
  return std::ranges::count_if(levels_s, [&](double each_s) { return std::abs(each_s - level_s) < tolerance_s; });
}

// The first of the next few pings that is on the level which most of them share.
std::size_t first_on_level(std::span<const double> levels_s, double tolerance_s) {
  const auto few_s = levels_s.first(std::min<std::size_t>(10, levels_s.size()));
  const double level_s =
      std::ranges::max(few_s, {}, [&](double each_s) { return count_near(few_s, each_s, tolerance_s); });
  return std::ranges::find_if(few_s, [&](double each_s) { return std::abs(each_s - level_s) < tolerance_s; }) -
         few_s.begin();
}

// A jump, in the times of one of its two clocks.
Cut cut_of(const Jump& jump, std::size_t side) {
  const auto time_s = [side](const Match& match) { return (side == 0 ? match.first : match.second)->time_s; };
  // A clock that is set back gives the same times twice.
  const double twice_s = std::max(0.0, side == 0 ? jump.size_s : -jump.size_s);
  const double overlap_s = twice_s > 1 ? twice_s : 0;
  return {time_s(jump.before) - overlap_s, time_s(jump.after) + overlap_s};
}

bool overlap(const Cut& a, const Cut& b) { return a.from_s < b.to_s && b.from_s < a.to_s; }

// One receiver's view of one partner.
struct Partner {
  Cut span;
  std::vector<Cut> jumps;
};

double share_that_jump(const std::vector<Partner>& partners, const Cut& cut) {
  double present = 0;
  double jumping = 0;
  for (const Partner& partner : partners) {
    const auto next = std::ranges::upper_bound(partner.jumps, cut.from_s, {}, &Cut::to_s);
    const bool jumps = next != partner.jumps.end() && overlap(*next, cut);
    jumping += jumps ? 1 : 0;
    present += jumps || (partner.span.from_s < cut.from_s && cut.to_s < partner.span.to_s) ? 1 : 0;
  }
  return jumping / std::max(present, 1.0);
}

}  // namespace

std::vector<Jump> find_jumps(std::vector<Match>& matches) {
  constexpr std::size_t lasting_pings = 16;
  constexpr std::size_t least_pings = 5;
  constexpr double farthest_s = 1;
  std::vector<Jump> jumps;
  if (matches.size() < 2) return jumps;
  std::vector<double> levels_s = without_drift(matches);
  remove_delays(matches, levels_s);
  const double usual_tolerance_s = level_tolerance_s(levels_s);

  std::size_t last = first_on_level(levels_s, usual_tolerance_s);
  double level_s = levels_s[last];
  std::vector<Match> kept;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (i > last) {
      const double tolerance_s = usual_tolerance_s + wander_s(matches[i].first->time_s - matches[i - 1].first->time_s);
      const auto next_s = std::span{levels_s}.subspan(i, std::min(lasting_pings, matches.size() - i));
      if (std::abs(levels_s[i] - level_s) < tolerance_s) {
        // After a silence the level is the new ping's; otherwise the last few are averaged.
        level_s = std::lerp(levels_s[i], level_s, usual_tolerance_s / tolerance_s / 2);
        last = i;
      } else if (next_s.size() >= least_pings && count_near(next_s.first(least_pings), level_s, tolerance_s) == 0 &&
                 count_near(next_s, level_s, tolerance_s) <= 1) {
        const std::size_t first = i + first_on_level(next_s, usual_tolerance_s);
        jumps.push_back({matches[last], matches[first], levels_s[first] - level_s});
        last = first;
        level_s = levels_s[first];
      }
    }
    if (std::abs(levels_s[i] - level_s) < farthest_s) kept.push_back(matches[i]);
  }
  matches = std::move(kept);
  return jumps;
}

std::vector<std::vector<Cut>> blame_jumps(std::span<const PairHistory> pairs, std::size_t receivers) {
  // A small jump against only a few partners is rather a change in the sound's path.
  constexpr double small_s = 0.1;
  std::vector<std::vector<Partner>> partners(receivers);
  for (const PairHistory& pair : pairs) {
    for (std::size_t side = 0; side < 2; ++side) {
      Partner& partner = partners[pair.receivers[side]].emplace_back(cut_of({pair.ends[0], pair.ends[1]}, side));
      for (const Jump& jump : pair.jumps) partner.jumps.push_back(cut_of(jump, side));
      std::ranges::sort(partner.jumps, {}, &Cut::to_s);
    }
  }
  std::vector<std::vector<Cut>> cuts(receivers);
  for (const PairHistory& pair : pairs) {
    for (const Jump& jump : pair.jumps) {
      const std::array shares{share_that_jump(partners[pair.receivers[0]], cut_of(jump, 0)),
                              share_that_jump(partners[pair.receivers[1]], cut_of(jump, 1))};
      for (std::size_t side = 0; side < 2; ++side) {
        if (shares[side] >= shares[1 - side] && (shares[side] > 0.5 || std::abs(jump.size_s) > small_s))
          cuts[pair.receivers[side]].push_back(cut_of(jump, side));
      }
    }
  }
  // Each partner brackets the same step. Taken in order of their ends, the brackets that overlap narrow it down.
  for (std::vector<Cut>& own : cuts) {
    std::ranges::sort(own, {}, [](const Cut& cut) { return std::pair{cut.to_s, cut.from_s}; });
    std::vector<Cut> narrowed;
    for (const Cut& cut : own) {
      if (narrowed.empty() || cut.from_s >= narrowed.back().to_s) narrowed.push_back(cut);
      narrowed.back().from_s = std::max(narrowed.back().from_s, cut.from_s);
    }
    own = std::move(narrowed);
  }
  return cuts;
}

}  // namespace lutra::tracking::moorings
