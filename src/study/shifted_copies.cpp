#include "study/shifted_copies.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lutra::study {
namespace {

// Rows of one table, in order of time.
using Run = std::vector<const DetectionRow*>;

constexpr std::size_t least_run_rows = 6;
constexpr double widest_zone_s = 15 * 3600;

// Where one table's times step back, another export begins, unless that table is in no order at all.
std::vector<Run> runs_of(std::span<const DetectionRow* const> series) {
  std::vector<Run> runs;
  for (auto first = series.begin(); first != series.end();) {
    const auto end = std::find_if(first, series.end(), [&](const auto* row) { return row->part != (*first)->part; });
    std::vector<Run> own;
    for (auto from = first; from != end; from += std::ssize(own.back()))
      own.emplace_back(from, std::ranges::is_sorted_until(from, end, {}, &DetectionRow::time_s));
    if (own.size() * least_run_rows > static_cast<std::size_t>(end - first)) {
      own.assign(1, Run(first, end));
      std::ranges::stable_sort(own.front(), {}, &DetectionRow::time_s);
    }
    for (Run& run : own) {
      if (run.size() >= least_run_rows) runs.push_back(std::move(run));
    }
    first = end;
  }
  std::ranges::stable_sort(runs, {}, [](const Run& run) { return run.front()->time_s; });
  return runs;
}

Run::const_iterator first_row_from(const Run& run, double time_s) {
  return std::ranges::lower_bound(run, time_s, {}, &DetectionRow::time_s);
}

bool is_regular_run(const Run& run) {
  constexpr double jitter_s = 2;
  double shortest_s = HUGE_VAL;
  for (std::size_t i = 1; i < run.size(); ++i) {
    if (const double gap_s = run[i]->time_s - run[i - 1]->time_s; gap_s > jitter_s)
      shortest_s = std::min(shortest_s, gap_s);
  }
  std::size_t usual = 0;
  for (std::size_t i = 1; i < run.size(); ++i) usual += run[i]->time_s - run[i - 1]->time_s < shortest_s + jitter_s;
  return 3 * usual > run.size();
}

class RunPair {
public:
  RunPair(const Run& a, const Run& b, const CopyRules& rules)
      : few_{a.size() < b.size() ? a : b},
        many_{a.size() < b.size() ? b : a},
        rules_{rules},
        from_s_{std::max(a.front()->time_s, b.front()->time_s)},
        overlap_s_{std::min(a.back()->time_s, b.back()->time_s) - from_s_} {}

  std::optional<ShiftedCopy> find() const {
    const auto first_shared = first_row_from(few_, from_s_);
    if (overlap_s_ <= 0) {
      if (few_.size() != many_.size() || !may_be_shifted_by(many_.front()->time_s - few_.front()->time_s)) return {};
      return follow(few_.begin(), many_.front()).copy;
    }
    for (const auto anchor : {few_.begin(), first_shared, first_row_from(few_, from_s_ + overlap_s_ / 2)}) {
      if (anchor == few_.end()) continue;
      // The nearest come first, so that plain copies of a regular tag are not taken to be an interval apart.
      auto later = first_row_from(many_, (*anchor)->time_s);
      auto earlier = later;
      constexpr int most_tries = 6000;
      for (int tried = 0; tried < most_tries && (earlier != many_.begin() || later != many_.end()); ++tried) {
        const bool takes_later =
            earlier == many_.begin() ||
            (later != many_.end() && (*later)->time_s + (*std::prev(earlier))->time_s < 2 * (*anchor)->time_s);
        const DetectionRow* partner = takes_later ? *later++ : *--earlier;
        const double shift_s = partner->time_s - (*anchor)->time_s;
        if (std::abs(shift_s) > widest_zone_s) break;
        const Alignment found = follow(anchor, partner);
        if (found.holds) return may_be_shifted_by(shift_s) ? found.copy : std::nullopt;
        if (rules_.have_same_time(**anchor, *partner)) break;
      }
    }
    return std::nullopt;
  }

private:
  struct Alignment {
    bool holds = false;
    std::optional<ShiftedCopy> copy;  // If it holds, and the times differ.
  };

  // A tag that repeats its intervals also fits itself in the next download, and after a clock was set back.
  bool may_be_shifted_by(double shift_s) const {
    constexpr double zone_step_s = 1800;
    constexpr double clock_error_s = 300;
    const auto length_s = [](const Run& run) { return run.back()->time_s - run.front()->time_s; };
    if (2 * overlap_s_ >= std::min(length_s(few_), length_s(many_)))
      return few_.front()->part != many_.front()->part || 2 * few_.size() > many_.size();
    if (is_regular_run(few_)) return false;
    return 4 * std::abs(shift_s) < overlap_s_ || (few_.size() == many_.size() && std::abs(shift_s) < widest_zone_s &&
                                                  std::abs(std::remainder(shift_s, zone_step_s)) < clock_error_s);
  }

  // Pairs the rows from there on, under a shift that may drift.
  Alignment follow(Run::const_iterator anchor, const DetectionRow* partner) const {
    constexpr double widest_drift = 2e-4;
    constexpr double slack_s = 0.005;
    constexpr std::size_t least_shifted = 3;
    ShiftedCopy last{**anchor, *partner};
    std::optional<ShiftedCopy> shifted;
    std::size_t paired = 0;
    std::size_t missed = 0;
    std::size_t unlike = 0;
    for (const DetectionRow* row : std::span{anchor, few_.end()}) {
      const double since_s = row->time_s - last.first.time_s;
      const double due_s = last.second.time_s + since_s;
      const double reach_s =
          std::pow(10.0, -std::min(row->decimals, partner->decimals)) + slack_s + widest_drift * since_s;
      auto other = first_row_from(many_, due_s - reach_s);
      if (other == many_.end()) break;
      const auto miss_s = [&](Run::const_iterator each) { return std::abs((*each)->time_s - due_s); };
      while (std::next(other) != many_.end() && miss_s(std::next(other)) < miss_s(other)) ++other;
      if (miss_s(other) > reach_s || !rules_.may_be_same(*row, **other)) {
        if (++missed > 1 + paired / 10) return {};
        continue;
      }
      ++paired;
      last = {*row, **other};
      if (rules_.have_same_time(*row, **other)) continue;
      ++unlike;
      shifted = last;
    }
    // Among rows that are much denser, any others find partners.
    const auto passed = first_row_from(many_, last.second.time_s) - first_row_from(many_, partner->time_s);
    if (paired < least_run_rows || 2 * paired < static_cast<std::size_t>(passed)) return {};
    return {true, unlike >= least_shifted ? shifted : std::nullopt};
  }

  const Run& few_;
  const Run& many_;
  const CopyRules& rules_;
  double from_s_;
  double overlap_s_;  // Negative if there is a gap between them.
};

}  // namespace

std::optional<ShiftedCopy> find_shifted_copy(std::span<const DetectionRow* const> series, const CopyRules& rules) {
  // Many runs that start together are downloads of a log that was never erased, so neighbours are enough.
  constexpr std::size_t neighbours = 4;
  const std::vector<Run> runs = runs_of(series);
  for (std::size_t i = 0; i < runs.size(); ++i) {
    for (std::size_t k = i + 1; k < std::min(i + 1 + neighbours, runs.size()); ++k) {
      if (const auto copy = RunPair{runs[i], runs[k], rules}.find()) return copy;
    }
  }
  return std::nullopt;
}

void refuse_shifted_copy(const ShiftedCopy& copy, const DetectionTable& table) {
  const auto source_of = [&](const DetectionRow& row) {
    const auto next = std::ranges::upper_bound(table.sources, row.part, {}, &DetectionSource::first_part);
    return std::prev(next)->is_log ? "the logs" : std::prev(next)->path.string();
  };
  const auto [first, second] = std::minmax({source_of(copy.first), source_of(copy.second)});
  const double apart_s = std::abs(copy.first.time_s - copy.second.time_s);
  throw InputError{
      "the detections of {} are {}, with times that are {} apart. One copy is corrected for drift or is in another "
      "zone; give only one, and the raw one if Lutra is to synchronise the clocks",
      one_line(table.receivers[copy.first.receiver].name),
      first == second ? "twice in " + first : fmt::format("in both {} and {}", first, second),
      apart_s < 1500 ? fmt::format("{:.3f} s", apart_s) : fmt::format("{:.1f} hours", apart_s / 3600)};
}

}  // namespace lutra::study
