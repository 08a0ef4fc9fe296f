#include "calibration/braking_fit.hpp"

#include <algorithm>

#include "calibration/refusal.hpp"

namespace lutra::calibration {
namespace {

// For more load, a fouled hull and a tail wind.
constexpr double braking_margin = 1.3;

// The samples from the end of a run for as long as neither motor pushes ahead.
std::span<const Sample> slowing_after(const Run& run, std::span<const Sample> samples) {
  constexpr double latest_s = 2;
  constexpr double longest_s = 15;
  const auto slows = [](const Sample& sample) {
    return sample.step_s > 0 && std::max(sample.actuation[0], sample.actuation[1]) <= 0;
  };
  const auto first =
      std::find_if(std::ranges::lower_bound(samples, run.back().time_s - 1, {}, &Sample::time_s), samples.end(), slows);
  if (first == samples.end() || first->time_s > run.back().time_s + latest_s) return {};
  return {first, std::find_if(first, samples.end(), [&](const Sample& sample) {
            return !slows(sample) || sample.time_s > first->time_s + longest_s;
          })};
}

// The pair that is nearest in time tells the drift, so a run counts even if its partner was interrupted.
const RunPair* pair_near(const SpeedFit& speeds, double time_s) {
  constexpr double farthest_s = 200;
  const auto apart_s = [&](const RunPair& pair) { return std::max(pair.start_s - time_s, time_s - pair.end_s); };
  const RunPair& nearest = *std::ranges::min_element(speeds.pairs, {}, apart_s);
  return apart_s(nearest) < farthest_s ? &nearest : nullptr;
}

void collect_slowdown(BrakingFit& fit, const Run& run, std::span<const Sample> samples, const SpeedFit& speeds) {
  constexpr double shortest_s = 6;
  // An autopilot may limit the thrust astern. That only makes the result more cautious.
  constexpr double firm_share = 0.3;
  std::span<const Sample> slowing = slowing_after(run, samples);
  const bool is_coast = std::ranges::all_of(slowing, [](const Sample& each) { return each.throttle() == 0; });
  // The next leg begins with a motor's rest, which is no part of a crash stop.
  while (!is_coast && !slowing.empty() && std::ranges::max(slowing.back().actuation) == 0)
    slowing = slowing.first(slowing.size() - 1);
  const RunPair* pair = pair_near(speeds, run.back().time_s);
  if (pair == nullptr || slowing.empty() || slowing.back().time_s - slowing.front().time_s < shortest_s) return;

  const double ordered_s = slowing.front().time_s - slowing.front().step_s;
  const double from_mps = (mean_of(run, &Second::ground_mps) - pair->drift_mps).length();
  Slowdown slowdown{from_mps, {{0, from_mps}}};
  for (const Sample& sample : slowing) {
    const NorthEast ahead = NorthEast::polar(1, sample.heading_rad - pair->compass_error_rad);
    slowdown.points.push_back({sample.time_s - ordered_s, dot(sample.ground_mps - pair->drift_mps, ahead)});
  }
  const double late_throttle = mean_of(slowing.subspan(slowing.size() / 2), &Sample::throttle);
  if (is_coast) fit.coasts.push_back(slowdown);
  if (late_throttle < -firm_share * speeds.table.actuation.back()) fit.crash_stops.push_back(slowdown);
}

double squared_misfit(const Slowdown& coast, double time_constant_s) {
  return mean_of(coast.points, [&](const Slowdown::Point& point) {
    return std::pow(point.speed_mps - coast.from_mps * std::exp(-point.time_s / time_constant_s), 2);
  });
}

double time_constant_of(const Slowdown& coast) {
  constexpr int steps = 250;
  double best_s = 0.2;
  for (int step = 1; step <= steps; ++step) {
    const double tried_s = 0.2 * std::pow(1.02, step);
    if (squared_misfit(coast, tried_s) < squared_misfit(coast, best_s)) best_s = tried_s;
  }
  return best_s;
}

void fit_coasts(BrakingFit& fit) {
  constexpr double most_misfit_share = 0.2;
  constexpr double longest_believable_s = 15;
  double squares = 0;
  for (const Slowdown& coast : fit.coasts) {
    const double time_constant_s = time_constant_of(coast);
    fit.coasting_s += time_constant_s / static_cast<double>(fit.coasts.size());
    fit.longest_coasting_s = std::max(fit.longest_coasting_s, time_constant_s);
    squares += squared_misfit(coast, time_constant_s);
  }
  fit.misfit_mps = std::sqrt(squares / static_cast<double>(fit.coasts.size()));
  if (fit.longest_coasting_s > longest_believable_s)
    throw Refusal{"the boat hardly slows down when its motors are cut"};
  if (fit.misfit_mps > most_misfit_share * mean_of(fit.coasts, &Slowdown::from_mps))
    throw Refusal{"the speed scatters by {:.2f} m/s in the coasts; the sea was too rough", fit.misfit_mps};
}

double speed_astern_mps(const Slowdown& stop) {
  constexpr double last_s = 3;
  const auto first =
      std::ranges::lower_bound(stop.points, stop.points.back().time_s - last_s, {}, &Slowdown::Point::time_s);
  return -mean_of(std::span{first, stop.points.end()}, &Slowdown::Point::speed_mps);
}

bool covers_stops(const control::Braking& braking, std::span<const Slowdown> stops) {
  return std::ranges::all_of(stops, [&](const Slowdown& stop) {
    return std::ranges::all_of(std::array{0.0, stemmed_current_mps}, [&](double current_mps) {
      return braking.distance_m(stop.from_mps + current_mps, current_mps) >=
             braking_margin * stop.distance_m(current_mps);
    });
  });
}

}  // namespace

double Slowdown::distance_m(double current_mps) const {
  double run_m = 0;
  double farthest_m = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    run_m += (points[i - 1].speed_mps + current_mps) * (points[i].time_s - points[i - 1].time_s);
    farthest_m = std::max(farthest_m, run_m);
  }
  return farthest_m;
}

BrakingFit fit_braking(std::span<const Sample> samples, std::span<const Run> runs, const SpeedFit& speeds,
                       control::RampSettings ramp) {
  constexpr double least_deceleration_mps2 = 0.05;
  constexpr double most_deceleration_mps2 = 2;
  BrakingFit fit;
  for (const Run& run : runs) collect_slowdown(fit, run, samples, speeds);
  if (fit.coasts.size() < 2 || fit.crash_stops.size() < 2) {
    throw Refusal{"it takes two coasts and two crash stops from a steady run, and the log has {} and {}",
                  fit.coasts.size(), fit.crash_stops.size()};
  }
  fit_coasts(fit);
  fit.astern_mps = HUGE_VAL;
  for (const Slowdown& stop : fit.crash_stops) fit.astern_mps = std::min(fit.astern_mps, speed_astern_mps(stop));
  if (fit.astern_mps <= stemmed_current_mps)
    throw Refusal{"the boat makes only {:.2f} m/s astern, which would not stem a current", fit.astern_mps};

  // A crash stop in still water is mostly the hull's own drag. With a current behind it, the boat has stopped only when
  // it goes astern through the water, against that drag. The deceleration is the mean of that worst part.
  const double deceleration_mps2 = (fit.astern_mps - stemmed_current_mps / 2) / fit.longest_coasting_s;
  fit.safe = {.reaction_s = 0,
              .coasting_s = braking_margin * fit.longest_coasting_s,
              .deceleration_mps2 = std::min(deceleration_mps2 / braking_margin, most_deceleration_mps2),
              .ramp = ramp};
  while (fit.safe.deceleration_mps2 >= least_deceleration_mps2 && !covers_stops(fit.safe, fit.crash_stops))
    fit.safe.deceleration_mps2 *= 0.97;
  if (fit.safe.deceleration_mps2 < least_deceleration_mps2)
    throw Refusal{"the boat brakes at under {} m/s², which the guards cannot work with", least_deceleration_mps2};
  return fit;
}

}  // namespace lutra::calibration
