#include <algorithm>

#include "tracking/clock_signs.hpp"

namespace lutra::tracking {
namespace {

// The negative log likelihood of `next`, given the two samples before it. The tag either keeps its course or takes a
// random new one.
double next_cost(const Sample& older, const Sample& last, const Sample& next, double speed_mps) {
  constexpr double noise_m = 1.5;
  constexpr double course_s = 80;
  const auto density = [](double miss_m, double sigma_m) {
    return std::exp(-miss_m * miss_m / (2 * sigma_m * sigma_m)) / (std::sqrt(2 * pi) * sigma_m);
  };
  const double span_s = next.time_s - last.time_s;
  const double way_m = speed_mps * span_s;
  const double change_m = next.value_m - last.value_m;
  const double kept_m = span_s * (last.value_m - older.value_m) / (last.time_s - older.time_s);
  const double keeps = std::exp(-span_s / course_s);
  return -std::log(keeps * density(change_m - kept_m, std::hypot(noise_m, 0.2 * way_m)) +
                   (1 - keeps) * density(change_m, std::hypot(noise_m, 1.3 * way_m)) + 1e-300);
}

}  // namespace

// The Viterbi algorithm finds the best choice of which samples are echoes.
double swimming_cost(std::span<const Sample> samples, double speed_mps) {
  constexpr double echo_cost = 6.5;  // One arrival in seven is an echo, anywhere within 100 m.
  const std::size_t count = samples.size();
  const auto echoes = [](std::size_t many) { return echo_cost * static_cast<double>(many); };
  double least = HUGE_VAL;
  std::vector costs(count, std::vector<double>(count));  // By the last two samples that are no echoes.
  for (std::size_t next = 1; next < count; ++next) {
    for (std::size_t last = 0; last < next; ++last) {
      double cost = echoes(last + 1);
      for (std::size_t older = 0; older < last; ++older)
        cost = std::min(cost, costs[older][last] + next_cost(samples[older], samples[last], samples[next], speed_mps));
      costs[last][next] = cost + echoes(next - last - 1);
      least = std::min(least, costs[last][next] + echoes(count - next - 1));
    }
  }
  return least;
}

}  // namespace lutra::tracking
