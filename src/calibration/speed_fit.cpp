#include "calibration/speed_fit.hpp"

#include <algorithm>

#include "calibration/refusal.hpp"

// The speed through the water, and the drift
//
// In each second of a run, the velocity over the ground is v = V h + c, where h is the heading, V the speed through the
// water and c the drift. Runs on different headings tell V from c. With vectors as complex numbers, least squares gives
//
//     V = sum(conj(h - mean h) (v - mean v)) / sum(|h - mean h|^2)        c = mean v - V mean h
//
// The length of V is the speed, and its angle is the compass's error. Each pair has its own c, since the tide turns and
// the leeway depends on the speed. What c cannot hold is that a head wind costs more than a tail wind gives back. So
// wind makes the boat seem a little slower than it is, which is the safe side.

namespace lutra::calibration {
namespace {

constexpr double same_throttle = 0.04;
constexpr double most_doubt_share = 0.1;

double throttle_of(const Run& run) { return mean_of(run, &Second::throttle); }

std::vector<std::vector<Run>> group_runs(std::span<const Run> runs) {
  constexpr double longest_turn_s = 100;
  std::vector<std::vector<Run>> groups;
  for (const Run& run : runs) {
    const bool continues = !groups.empty() &&
                           run.front().time_s - groups.back().back().back().time_s < longest_turn_s &&
                           std::abs(throttle_of(run) - throttle_of(groups.back().front())) < same_throttle;
    if (!continues) groups.emplace_back();
    groups.back().push_back(run);
  }
  return groups;
}

// Empty if the headings are too much alike.
std::optional<RunPair> fit_pair(std::vector<Run> runs) {
  constexpr double least_spread = 9;  // About five seconds each way.
  constexpr double least_swing = 1;   // Between two headings that are 60° apart.
  constexpr double noise_lasts_s = 3;
  std::vector<Second> seconds;
  for (const Run& run : runs) seconds.insert(seconds.end(), run.begin(), run.end());
  const NorthEast mean_ahead = mean_of(seconds, &Second::ahead);
  const NorthEast mean_mps = mean_of(seconds, &Second::ground_mps);
  NorthEast sum_mps;
  double spread = 0;
  double swing = 0;
  for (const Second& second : seconds) {
    const NorthEast ahead = second.ahead - mean_ahead;
    sum_mps = sum_mps + (second.ground_mps - mean_mps).rotated(-ahead.bearing_rad()) * ahead.length();
    spread += dot(ahead, ahead);
    swing = std::max(swing, (second.ahead - seconds.front().ahead).length());
  }
  if (spread < least_spread || swing < least_swing) return std::nullopt;

  RunPair pair{.runs = std::move(runs),
               .start_s = seconds.front().time_s,
               .end_s = seconds.back().time_s,
               .throttle = mean_of(seconds, &Second::throttle),
               .rpm = mean_reading(seconds, &Second::rpm).value_or(0),
               .cubic_rpm = std::cbrt(mean_reading(seconds, &Second::rpm_cubed).value_or(0)),
               .power_w = mean_reading(seconds, &Second::power_w),
               .speed_mps = sum_mps.length() / spread,
               .compass_error_rad = -sum_mps.bearing_rad()};
  const auto through_water_mps = [&](NorthEast ahead) {
    return ahead.rotated(-pair.compass_error_rad) * pair.speed_mps;
  };
  pair.drift_mps = mean_mps - through_water_mps(mean_ahead);
  const double variance = mean_of(seconds, [&](const Second& second) {
    return std::pow(dot(second.ground_mps - pair.drift_mps - through_water_mps(second.ahead), second.ahead), 2);
  });
  pair.doubt_mps = 2 * std::sqrt(variance * noise_lasts_s / spread);
  return pair;
}

// If the drift changes between a pair's two runs, half of the change goes into its speed. Its drift then differs by as
// much from that of the pairs on both sides.
void doubt_changing_drift(std::vector<RunPair>& pairs) {
  constexpr double longest_pause_s = 240;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const NorthEast along = pairs[i].runs.front().front().ahead;
    double change_mps = HUGE_VAL;
    const auto compare = [&](const RunPair& earlier, const RunPair& later) {
      if (later.start_s - earlier.end_s < longest_pause_s)
        change_mps = std::min(change_mps, std::abs(dot(later.drift_mps - earlier.drift_mps, along)));
    };
    if (i > 0) compare(pairs[i - 1], pairs[i]);
    if (i + 1 < pairs.size()) compare(pairs[i], pairs[i + 1]);
    if (std::isfinite(change_mps)) pairs[i].doubt_mps = std::hypot(pairs[i].doubt_mps, change_mps);
  }
}

struct SpeedRow {
  double throttle;
  double rpm;
  double speed_mps;
  double doubt_mps;
};

// A throttle that was sailed twice, as in a second trial, gives one row.
std::vector<SpeedRow> rows_of(std::vector<RunPair> pairs) {
  std::ranges::sort(pairs, {}, &RunPair::throttle);
  std::vector<SpeedRow> rows;
  for (auto first = pairs.begin(); first != pairs.end();) {
    const auto is_other = [&](const RunPair& pair) { return pair.throttle - first->throttle >= same_throttle; };
    const std::span alike{first, std::find_if(first, pairs.end(), is_other)};
    SpeedRow row{mean_of(alike, &RunPair::throttle), mean_of(alike, &RunPair::rpm), mean_of(alike, &RunPair::speed_mps),
                 mean_of(alike, &RunPair::doubt_mps)};
    for (const RunPair& pair : alike) row.doubt_mps = std::max(row.doubt_mps, std::abs(pair.speed_mps - row.speed_mps));
    if (row.doubt_mps > most_doubt_share * row.speed_mps) {
      throw Refusal{"the trials disagree by {:.2f} m/s at {:.0f} % throttle, so the boat has changed between them",
                    2 * row.doubt_mps, 100 * row.throttle};
    }
    rows.push_back(row);
    first += std::ssize(alike);
  }
  return rows;
}

void require_coverage(std::span<const SpeedRow> rows, std::optional<double> full_rpm, const Names& notes) {
  constexpr double highest_start = 0.45;
  constexpr double least_top_share = 0.7;
  constexpr double widest_gap = 0.42;
  const std::string more = notes.empty() ? "" : ". Also, " + join(notes, "; ");
  if (rows.empty()) throw Refusal{"{}", join(notes, "; ")};
  Names percents;
  for (const SpeedRow& row : rows) percents.push_back(fmt::format("{:.0f} %", 100 * row.throttle));
  const auto lacks = [&](std::string_view what) {
    return Refusal{"there are runs both ways only at {} throttle, and {}{}", join(percents), what, more};
  };
  if (rows.size() < 3) throw lacks("a table takes at least three speeds");
  if (!full_rpm || rows.back().rpm < least_top_share * *full_rpm) throw lacks("none near full throttle");
  if (rows.front().throttle > highest_start) throw lacks("none at a low one");
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].throttle - rows[i - 1].throttle > widest_gap) throw lacks("too few in between");
  }
}

// Near the top the speed levels off, and noise may then make it fall. The lower figure is kept.
void make_rising(std::vector<SpeedRow>& rows) {
  for (std::size_t i = rows.size() - 1; i > 0; --i) {
    SpeedRow& lower = rows[i - 1];
    if (lower.speed_mps > rows[i].speed_mps * (1 + most_doubt_share)) {
      throw Refusal{"the boat makes {:.2f} m/s at {:.0f} % throttle, but only {:.2f} m/s at {:.0f} %", lower.speed_mps,
                    100 * lower.throttle, rows[i].speed_mps, 100 * rows[i].throttle};
    }
    lower.speed_mps = std::min(lower.speed_mps, rows[i].speed_mps);
    lower.rpm = std::min(lower.rpm, rows[i].rpm);
  }
}

// What a motor makes of full throttle while the boat goes ahead. That is the faster one, since the other may be
// steering.
std::optional<double> full_rpm_of(std::span<const Sample> samples, double full_throttle) {
  constexpr double settling_s = 1.2;
  constexpr std::size_t least_samples = 20;
  std::vector<double> readings;
  std::array<double, 2> held_s{};
  for (const Sample& sample : samples) {
    for (const std::size_t side : {0, 1}) {
      const bool is_full = sample.actuation.at(side) > 0.98 * full_throttle && sample.actuation.at(1 - side) > 0;
      held_s.at(side) = is_full ? held_s.at(side) + sample.step_s : 0;
    }
    if (sample.rpm && std::ranges::max(held_s) > settling_s) readings.push_back(std::ranges::max(*sample.rpm));
  }
  return readings.size() >= least_samples ? std::optional{mean_of(readings, std::identity{})} : std::nullopt;
}

// Motors that level off before full throttle make the boat weave there, and go slower than it does with less.
void drop_weaving(std::vector<RunPair>& pairs, double full_throttle) {
  const auto is_full = [&](const RunPair& pair) { return pair.throttle > full_throttle - same_throttle; };
  double most_rpm = 0;
  for (const RunPair& pair : pairs) most_rpm = std::max(most_rpm, is_full(pair) ? 0 : pair.rpm);
  std::erase_if(pairs, [&](const RunPair& pair) { return is_full(pair) && pair.rpm < 1.05 * most_rpm; });
}

// No run has both motors at full throttle, since the boat must steer. So the fastest is scaled up by the propellers'
// speed. If they reach their limit before full throttle, that gets a row too.
void add_fast_rows(std::vector<SpeedRow>& rows, double full_throttle, double full_rpm) {
  constexpr double doubt_of_scaling = 0.25;
  const SpeedRow fastest = rows.back();
  const double scale = std::max(full_rpm / fastest.rpm, 1.0);
  const SpeedRow top{full_throttle, scale * fastest.rpm, scale * fastest.speed_mps,
                     std::hypot(fastest.doubt_mps, doubt_of_scaling * (scale - 1) * fastest.speed_mps)};
  if (fastest.throttle > full_throttle - same_throttle) rows.pop_back();
  const double limit_throttle = rows.back().throttle * top.rpm / rows.back().rpm;
  if (limit_throttle > rows.back().throttle + same_throttle && limit_throttle < full_throttle - same_throttle)
    rows.push_back({limit_throttle, top.rpm, top.speed_mps, top.doubt_mps});
  rows.push_back(top);
}

// Below the slowest run, the speed is taken to be in proportion to the propellers', as it is when drag and thrust both
// grow with the square.
void add_slow_rows(std::vector<SpeedRow>& rows) {
  const SpeedRow slowest = rows.front();
  for (const double throttle : {0.3, 0.2, 0.1, 0.0}) {
    const double share = throttle / slowest.throttle;
    if (throttle < slowest.throttle - same_throttle)
      rows.insert(rows.begin(), {throttle, share * slowest.rpm, share * slowest.speed_mps, share * slowest.doubt_mps});
  }
}

}  // namespace

SpeedFit fit_speeds(std::span<const Sample> samples, std::span<const Run> runs, double full_throttle) {
  if (runs.empty()) throw Refusal{"the boat never holds one throttle on a straight course for ten seconds"};
  SpeedFit fit;
  for (std::vector<Run>& group : group_runs(runs)) {
    if (auto pair = fit_pair(std::move(group))) fit.pairs.push_back(*std::move(pair));
  }
  if (fit.pairs.empty())
    throw Refusal{"no throttle is held both out and back, so the speed cannot be told from the current"};
  if (std::ranges::any_of(fit.pairs, [](const RunPair& pair) { return pair.rpm <= 0; }))
    throw Refusal{"the log lacks the speeds of the two motors (Rpm)"};
  drop_weaving(fit.pairs, full_throttle);
  doubt_changing_drift(fit.pairs);
  std::erase_if(fit.pairs, [&](const RunPair& pair) {
    if (pair.doubt_mps < most_doubt_share * pair.speed_mps) return false;
    fit.notes.push_back(
        fmt::format("the runs at {:.0f} % are left out, as the wind or sea was too unsteady: they give "
                    "{:.2f} ± {:.2f} m/s",
                    100 * pair.throttle, pair.speed_mps, pair.doubt_mps));
    return true;
  });

  std::vector<SpeedRow> rows = rows_of(fit.pairs);
  const auto full_rpm = full_rpm_of(samples, full_throttle);
  require_coverage(rows, full_rpm, fit.notes);
  make_rising(rows);
  fit.fastest_mps = rows.back().speed_mps;
  add_fast_rows(rows, full_throttle, *full_rpm);
  add_slow_rows(rows);
  fit.table = {{}, {}, {}};
  for (const SpeedRow& row : rows) {
    fit.table.actuation.push_back(row.throttle);
    fit.table.rpm.push_back(row.rpm);
    fit.table.mps.push_back(row.speed_mps);
    fit.doubts_mps.push_back(row.doubt_mps);
  }
  return fit;
}

}  // namespace lutra::calibration
