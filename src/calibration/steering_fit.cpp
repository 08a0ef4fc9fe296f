#include "calibration/steering_fit.hpp"

#include <algorithm>

#include "calibration/least_squares.hpp"
#include "calibration/refusal.hpp"
#include "calibration/runs.hpp"

// The model is integrated over short windows, so that no noisy turn rate has to be differentiated. It is then linear in
// all but the delay, for which each value in a range is tried.

namespace lutra::calibration {
namespace {

using Samples = std::span<const Sample>;

constexpr double window_s = 0.8;
constexpr double longest_delay_s = 1.2;

// Stretches under way at about half throttle, without the start, in which the boat gathers way.
// The throttle dips in a sharp turn, and those turns tell the most.
std::vector<Samples> cruising_stretches(Samples samples) {
  constexpr double gathering_s = 3;
  const auto is_cruising = [](const Sample& sample) {
    return sample.step_s > 0 && sample.throttle() > 0.2 && sample.throttle() < 0.68;
  };
  std::vector<Samples> stretches;
  for (auto first = samples.begin(); first != samples.end();) {
    first = std::find_if(first, samples.end(), is_cruising);
    const auto last = std::find_if_not(first, samples.end(), is_cruising);
    const auto settled =
        std::find_if(first, last, [&](const Sample& each) { return each.time_s > first->time_s + gathering_s; });
    if (settled != last) stretches.emplace_back(settled, last);
    first = last;
  }
  return stretches;
}

// The integral of the turning order between two times. Each sample's order held during the step before it.
double turning_between(Samples stretch, double from_s, double to_s) {
  double sum = 0;
  for (auto each = std::ranges::upper_bound(stretch, from_s, {}, &Sample::time_s);
       each != stretch.end() && each->time_s - each->step_s < to_s; ++each)
    sum += each->turning() * (std::min(each->time_s, to_s) - std::max(each->time_s - each->step_s, from_s));
  return sum;
}

struct TurnWindow {
  Samples stretch;
  Samples samples;
};

// On a straight course the orders only answer waves and noise, and would make the boat seem to turn the wrong way.
bool is_turning(const Sample& sample) {
  constexpr double least_turn_radps = 0.06;
  constexpr double least_turning = 0.2;
  return std::abs(sample.turn_rate_radps) > least_turn_radps || std::abs(sample.turning()) > least_turning;
}

std::vector<TurnWindow> turn_windows(Samples samples) {
  std::vector<TurnWindow> windows;
  for (const Samples stretch : cruising_stretches(samples)) {
    auto first = std::ranges::upper_bound(stretch, stretch.front().time_s + longest_delay_s, {}, &Sample::time_s);
    while (first != stretch.end()) {
      const auto last = std::ranges::lower_bound(stretch, first->time_s + 0.95 * window_s, {}, &Sample::time_s);
      if (last == stretch.end()) break;
      if (std::any_of(first, last + 1, is_turning)) windows.push_back({stretch, {first, last + 1}});
      first = last;
    }
  }
  return windows;
}

Equation turn_equation(const TurnWindow& window, double delay_s) {
  const Sample& first = window.samples.front();
  const Sample& last = window.samples.back();
  double turned_rad = 0;
  double squared = 0;
  for (std::size_t i = 1; i < window.samples.size(); ++i) {
    const double rate_radps = (window.samples[i - 1].turn_rate_radps + window.samples[i].turn_rate_radps) / 2;
    turned_rad += rate_radps * window.samples[i].step_s;
    squared += rate_radps * std::abs(rate_radps) * window.samples[i].step_s;
  }
  return {{turning_between(window.stretch, first.time_s - delay_s, last.time_s - delay_s), -turned_rad, -squared,
           last.time_s - first.time_s},
          last.turn_rate_radps - first.turn_rate_radps};
}

std::vector<SteeringFit::Trace> trace_of(const SteeringFit& fit, Samples stretch) {
  constexpr double longest_s = 50;
  constexpr double lead_s = 3;
  constexpr int substeps = 10;
  const double start_s = std::ranges::find_if(stretch, is_turning)->time_s - lead_s;
  std::vector<SteeringFit::Trace> trace;
  for (const Sample& sample : stretch) {
    if (sample.time_s < start_s || sample.time_s > start_s + longest_s) continue;
    const double until_s = sample.time_s - fit.delay_s;
    const double turning = turning_between(stretch, until_s - sample.step_s, until_s) / sample.step_s;
    double rate_radps = trace.empty() ? sample.turn_rate_radps : trace.back().modelled_radps;
    for (int i = 0; i < substeps && !trace.empty(); ++i) {
      const double damping_per_s = fit.damping_per_s + fit.quadratic_damping_per_rad * std::abs(rate_radps);
      rate_radps +=
          (fit.authority_radps2 * turning - damping_per_s * rate_radps + fit.bias_radps2) * sample.step_s / substeps;
      rate_radps = std::clamp(rate_radps, -1.0, 1.0);
    }
    trace.push_back({sample.time_s, sample.turning(), sample.turn_rate_radps, rate_radps});
  }
  return trace;
}

}  // namespace

SteeringFit fit_steering(Samples samples) {
  constexpr std::size_t least_windows = 12;
  constexpr double delay_step_s = 0.05;
  constexpr double least_explained_share = 0.5;
  constexpr double most_doubt = 0.3;
  const std::vector<TurnWindow> windows = turn_windows(samples);
  SteeringFit fit{.turning_s = window_s * static_cast<double>(windows.size())};
  if (windows.size() < least_windows) {
    throw Refusal{"the boat turns at about half throttle for only {:.0f} s, and {:.0f} s are needed", fit.turning_s,
                  window_s * least_windows};
  }
  std::optional<LinearFit> best;
  std::vector<Equation> equations;
  for (int step = 0; step * delay_step_s <= longest_delay_s; ++step) {
    equations.clear();
    for (const TurnWindow& window : windows) equations.push_back(turn_equation(window, step * delay_step_s));
    const auto tried = fit_linear(equations);
    if (!tried || tried->coefficients[0] <= 0 || (best && tried->misfit >= best->misfit)) continue;
    best = tried;
    fit.delay_s = step * delay_step_s;
  }
  if (!best) throw Refusal{"the boat does not turn the way that it is told to; see `Swap Motors`"};

  fit.authority_radps2 = best->coefficients[0];
  fit.damping_per_s = best->coefficients[1];
  fit.quadratic_damping_per_rad = best->coefficients[2];
  fit.bias_radps2 = best->coefficients[3];
  fit.throttle = mean_of(windows, [](const TurnWindow& window) { return window.samples.front().throttle(); });
  fit.authority_doubt = 2 * best->misfit * std::sqrt(best->covariance[0]) / fit.authority_radps2;
  fit.explained_share = 1 - best->misfit * best->misfit /
                                mean_of(equations, [](const Equation& each) { return each.value * each.value; });
  if (!(fit.explained_share >= least_explained_share) || fit.authority_doubt > most_doubt) {
    throw Refusal{
        "the orders explain only {:.0f} % of the turning, and tell its strength to ± {:.0f} %; the sea was too rough, "
        "or the compass does not give a good heading and turn rate five times a second",
        100 * std::max(0.0, fit.explained_share), 100 * fit.authority_doubt};
  }
  const auto turns_in = [](Samples stretch) { return std::ranges::count_if(stretch, is_turning); };
  fit.trace = trace_of(fit, std::ranges::max(cruising_stretches(samples), {}, turns_in));
  return fit;
}

}  // namespace lutra::calibration
