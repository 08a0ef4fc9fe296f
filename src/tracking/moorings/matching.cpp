#include "tracking/moorings/matching.hpp"

#include <algorithm>
#include <array>

#include "tracking/ping.hpp"

namespace lutra::tracking::moorings {
namespace {

constexpr double widest_drift = 100e-6;  // Between two clocks.

// How far a ping may be from where an offset that held `since_s` ago puts it. A fish's travel time is not known.
double gate_s(const Heard& heard, double since_s) {
  return (heard.is_sync ? 0.5 : 1.0) + std::min(widest_drift * std::abs(since_s), 2.0);
}

std::vector<Heard>::const_iterator first_from(const std::vector<Heard>& list, double sent_s) {
  return std::ranges::lower_bound(list, sent_s, {}, &Heard::sent_s);
}

// At most that many on each side of a time.
std::span<const Heard> around(const std::vector<Heard>& list, double sent_s, std::ptrdiff_t count) {
  const auto middle = first_from(list, sent_s);
  return {middle - std::min(count, middle - list.begin()), middle + std::min(count, list.end() - middle)};
}

const Heard* nearest_within(const std::vector<Heard>& list, double sent_s, double reach_s) {
  const Heard* nearest = nullptr;
  for (const Heard& each : around(list, sent_s, 1)) {
    if (std::abs(each.sent_s() - sent_s) > reach_s) continue;
    reach_s = std::abs(each.sent_s() - sent_s);
    nearest = &each;
  }
  return nearest;
}

class Matcher {
public:
  Matcher(const Hearing& first, const Hearing& second, bool takes_fish, double expected_s)
      : first_{first}, second_{second}, expected_s_{expected_s} {
    for (const auto& [tag, own] : first) {
      const auto other = second.find(tag);
      if (other == second.end() || !(takes_fish || own.front().is_sync)) continue;
      const auto old_size = std::ssize(pings_);
      for (const Heard& heard : own) pings_.push_back({&heard, &other->second});
      std::ranges::inplace_merge(pings_, pings_.begin() + old_size, {},
                                 [](const Own& each) { return each.heard->time_s; });
    }
  }

  Matches match() {
    constexpr std::ptrdiff_t first_stride = 4;
    // Where nothing matches, it tries ever more seldom. What it skipped is then matched backwards.
    const std::ptrdiff_t longest_stride = std::max<std::ptrdiff_t>(window / 2, std::ssize(pings_) / 64);
    std::ptrdiff_t stride = first_stride;
    std::ptrdiff_t last_matched = -1;
    for (std::ptrdiff_t next = 0; next < std::ssize(pings_);) {
      const auto found = acquire(next);
      if (!found) {
        next += stride;
        stride = std::min(2 * stride, longest_stride);
        continue;
      }
      const auto old_size = std::ssize(matches_.all);
      follow(*found, found->anchor - 1, last_matched, -1);
      std::reverse(matches_.all.begin() + old_size, matches_.all.end());
      last_matched = follow(*found, found->anchor, std::ssize(pings_), 1);
      next = last_matched + 1;
      stride = first_stride;
    }
    return std::move(matches_);
  }

private:
  static constexpr std::ptrdiff_t window = 24;

  // One of the first's detections, and the second's of the same tag.
  struct Own {
    const Heard* heard;
    const std::vector<Heard>* others;

    const Heard* partner(double offset_s, double then_s) const {
      return nearest_within(*others, heard->sent_s() + offset_s, gate_s(*heard, heard->time_s - then_s));
    }
  };

  struct Proposal {
    std::ptrdiff_t anchor = 0;  // The ping at which the offset holds.
    double offset_s = 0;
    double score = 0;
  };

  double time_of(const Proposal& proposal) const { return pings_[proposal.anchor].heard->time_s; }

  // How well the intervals between some pings agree at the two receivers.
  struct Agreement {
    double log_odds = 0;  // That it is by more than chance.
    double exact = 0;     // How many agree to the stamps' precision.
  };

  Agreement compare(std::ptrdiff_t begin, std::ptrdiff_t count, const Proposal& proposal) const {
    struct Interval {
      double length_s;
      double excess_s;  // At the second receiver.
      bool is_sync;
    };
    std::vector<Match> matched;
    std::vector<Interval> intervals;
    std::vector<double> drifts;
    for (std::ptrdiff_t i = begin; i < std::min(begin + count, std::ssize(pings_)); ++i) {
      const Match match{pings_[i].heard, pings_[i].partner(proposal.offset_s, time_of(proposal))};
      if (match.second == nullptr) continue;
      const auto last = std::ranges::find(matched.rbegin(), matched.rend(), match.first->tag,
                                          [](const Match& each) { return each.first->tag; });
      if (last != matched.rend()) {
        const Interval& added = intervals.emplace_back(match.first->time_s - last->first->time_s,
                                                       match.offset_s() - last->offset_s(), match.first->is_sync);
        if (added.is_sync) drifts.push_back(added.excess_s / added.length_s);
      }
      matched.push_back(match);
    }
    const double drift = drifts.empty() ? 0 : std::clamp(median_of(drifts), -widest_drift, widest_drift);
    Agreement agreement;
    for (const Interval& each : intervals) {
      // A fish that swims changes its travel times, and a clock's wander does so a little.
      constexpr double chance_span_s = 30;
      const double scale_s = 0.002 + (each.is_sync ? 1e-6 : 4e-4) * each.length_s;
      const double miss_s = each.excess_s - drift * each.length_s;
      agreement.log_odds += std::log1p(chance_span_s * scale_s / (pi * (scale_s * scale_s + miss_s * miss_s)));
      agreement.exact += each.is_sync && std::abs(miss_s) < 0.75 * scale_s ? 1 : 0;
    }
    return agreement;
  }

  // The best first, and each offset once.
  std::vector<Proposal> propose(std::ptrdiff_t begin, double expected_s) const {
    constexpr std::ptrdiff_t anchors = 4;
    constexpr std::ptrdiff_t most_on_each_side = 300;
    constexpr double same_offset_s = 1.5;
    constexpr double least_score = 5;
    std::vector<Proposal> all;
    for (std::ptrdiff_t anchor = begin; anchor < std::min(begin + anchors, std::ssize(pings_)); ++anchor) {
      const double sent_s = pings_[anchor].heard->sent_s();
      for (const Heard& other : around(*pings_[anchor].others, sent_s + expected_s, most_on_each_side)) {
        Proposal proposal{anchor, other.sent_s() - sent_s};
        if (std::abs(proposal.offset_s - expected_s) > widest_offset_s) continue;
        proposal.score = compare(begin, window, proposal).log_odds;
        if (proposal.score > least_score) all.push_back(proposal);
      }
    }
    std::ranges::stable_sort(all, std::greater{}, &Proposal::score);
    std::vector<Proposal> distinct;
    for (const Proposal& each : all) {
      const auto is_same = [&](const Proposal& kept) {
        return std::abs(kept.offset_s - each.offset_s) < same_offset_s;
      };
      if (std::ranges::none_of(distinct, is_same)) distinct.push_back(each);
    }
    return distinct;
  }

  std::optional<Proposal> acquire(std::ptrdiff_t begin) {
    constexpr double least_score = 22;
    constexpr double sure_score = 80;
    constexpr double usual_offset_s = 600;
    constexpr double synchronised_s = 0.03;
    const Match* last = matches_.all.empty() ? nullptr : &matches_.all.back();
    const double expected_s = last != nullptr ? last->offset_s() : expected_s_;
    std::vector<Proposal> tied = propose(begin, expected_s);
    if (tied.empty() || tied.front().score < least_score) return std::nullopt;
    const double best_score = tied.front().score;
    std::erase_if(tied, [&](const Proposal& each) { return 2 * each.score + 10 < best_score; });
    if (tied.size() == 1) return tied.front();

    const auto surprise_s = [&](const Proposal& each) { return std::abs(each.offset_s - expected_s); };
    std::ranges::stable_sort(tied, {}, surprise_s);
    const Proposal& nearest = tied.front();
    if (last != nullptr && surprise_s(nearest) < gate_s(*last->first, time_of(nearest) - last->first->time_s))
      return nearest;
    if (const auto elected = elect(begin, tied)) return elected;
    // Clocks that were never set alike would seldom agree so well.
    if (nearest.score > sure_score && std::abs(nearest.offset_s) < synchronised_s) return nearest;
    // A programmed list of intervals comes round again after an hour or so, and few clocks are that wrong.
    if (nearest.score > sure_score && surprise_s(nearest) < usual_offset_s && surprise_s(tied[1]) > 3 * usual_offset_s)
      return nearest;
    matches_.is_ambiguous = matches_.is_ambiguous || best_score > sure_score;
    return std::nullopt;
  }

  // The proposal for which, against each rival, some tag has clearly more pings in common, and none clearly fewer.
  // The intervals that agree exactly, in a longer run of pings, count as one more tag.
  std::optional<Proposal> elect(std::ptrdiff_t begin, const std::vector<Proposal>& tied) const {
    constexpr std::ptrdiff_t voters_on_each_side = 20;
    constexpr std::size_t most_tags = 24;
    constexpr double reach_s = 3 * 3600;
    constexpr double clear_lead = 2.5;
    const double then_s = time_of(tied.front());
    std::vector<double> totals;
    totals.reserve(tied.size());
    for (const Proposal& each : tied) totals.push_back(compare(begin, 4 * window, each).exact);
    std::vector<std::vector<double>> votes{totals};  // By tag, and then by proposal.
    for (const auto& [tag, own] : first_) {
      const auto other = second_.find(tag);
      if (other == second_.end() || votes.size() == most_tags) continue;
      std::vector<double> of_tag(tied.size());
      for (const Heard& heard : around(own, then_s, voters_on_each_side)) {
        for (std::size_t i = 0; i < tied.size() && std::abs(heard.time_s - then_s) < reach_s; ++i)
          of_tag[i] += Own{&heard, &other->second}.partner(tied[i].offset_s, then_s) != nullptr ? 1 : 0;
      }
      if (std::ranges::max(of_tag) <= clear_lead * clear_lead) continue;
      std::ranges::transform(totals, of_tag, totals.begin(), std::plus{});
      votes.push_back(std::move(of_tag));
    }
    const std::size_t best = std::ranges::max_element(totals) - totals.begin();
    for (std::size_t rival = 0; rival < tied.size(); ++rival) {
      bool is_beaten = rival == best;
      for (const std::vector<double>& of_tag : votes) {
        const double lead = (of_tag[best] - of_tag[rival]) / std::sqrt(of_tag[best] + of_tag[rival] + 1);
        if (lead < -clear_lead) return std::nullopt;
        is_beaten = is_beaten || lead > clear_lead;
      }
      if (!is_beaten) return std::nullopt;
    }
    return tied[best];
  }

  // Matches pings until a dozen in a row fail, and returns the last that matched.
  std::ptrdiff_t follow(const Proposal& from, std::ptrdiff_t begin, std::ptrdiff_t end, std::ptrdiff_t step) {
    constexpr std::ptrdiff_t most_misses = 12;
    std::array recent_s{from.offset_s, from.offset_s, from.offset_s};
    std::ptrdiff_t last = from.anchor;
    for (std::ptrdiff_t i = begin; i != end && std::abs(i - last) <= most_misses; i += step) {
      const double then_s = pings_[last].heard->time_s;
      if (std::abs(pings_[i].heard->time_s - then_s) > longest_silence_s) break;
      const auto [low_s, high_s] = std::minmax(recent_s[0], recent_s[1]);
      const Match match{pings_[i].heard, pings_[i].partner(std::clamp(recent_s[2], low_s, high_s), then_s)};
      if (match.second == nullptr) continue;
      recent_s[matches_.all.size() % recent_s.size()] = match.offset_s();
      matches_.all.push_back(match);
      last = i;
    }
    return last;
  }

  const Hearing& first_;
  const Hearing& second_;
  double expected_s_;
  std::vector<Own> pings_;  // In order of time.
  Matches matches_;
};

}  // namespace

Matches match_pings(const Hearing& first, const Hearing& second, bool takes_fish, double expected_s) {
  return Matcher{first, second, takes_fish, expected_s}.match();
}

}  // namespace lutra::tracking::moorings
