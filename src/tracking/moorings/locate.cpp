#include "tracking/moorings/locate.hpp"

#include <algorithm>

#include "tracking/moorings/least_squares.hpp"

namespace lutra::tracking::moorings {
namespace {

NorthEast middle_of(std::span<const Ranging> rangings) {
  NorthEast sum_m;
  for (const Ranging& each : rangings) sum_m = sum_m + each.place_m;
  return sum_m * (1 / static_cast<double>(rangings.size()));
}

// One reweighted Gauss-Newton step. Each clock's time of sending is eliminated by taking out its arrivals' means.
void step_towards(std::span<const Ranging> rangings, double slowness, bool is_known, double least_sigma_m,
                  Located& located) {
  constexpr double longest_step_m = 100;
  struct Means {
    double weight = 1e-12;
    double residual_m = 0;
    NorthEast slope;
  };
  std::vector<Means> means(located.sent_m.size());
  constexpr double prior = 1 / (fish_spread_m * fish_spread_m);
  const NorthEast inwards_m = middle_of(rangings) - located.place_m;
  NorthEast pull = inwards_m * prior;
  double north_north = prior;
  double north_east = 0;
  double east_east = prior;
  const auto add = [&](NorthEast slope, double residual_m, double weight) {
    pull = pull + slope * (weight * residual_m);
    north_north += weight * slope.north * slope.north;
    north_east += weight * slope.north * slope.east;
    east_east += weight * slope.east * slope.east;
  };
  located.log_likelihood = -prior * dot(inwards_m, inwards_m) / 2;
  for (const Ranging& each : rangings) {
    const double range_m = each.range_m(located.place_m);
    const double residual_m = each.time_m - located.sent_m[each.clock] - slowness * range_m;
    const double sigma_m = std::max(each.sigma_m, least_sigma_m);
    const Directness directness{residual_m, sigma_m};
    const double weight = directness.share / (sigma_m * sigma_m);
    const NorthEast slope = (located.place_m - each.place_m) * (slowness / range_m);
    add(slope, residual_m, weight);
    Means& own = means[each.clock];
    own = {own.weight + weight, own.residual_m + weight * residual_m, own.slope + slope * weight};
    located.log_likelihood += std::log(directness.density);
  }
  for (const Means& own : means) add(own.slope, own.residual_m, -1 / own.weight);
  NorthEast step_m =
      NorthEast{east_east * pull.north - north_east * pull.east, north_north * pull.east - north_east * pull.north} *
      (1 / (north_north * east_east - north_east * north_east));
  step_m = is_known ? NorthEast{} : step_m * std::min(1.0, longest_step_m / (step_m.length() + 1e-9));
  located.place_m = located.place_m + step_m;
  for (std::size_t clock = 0; clock < means.size(); ++clock)
    located.sent_m[clock] += (means[clock].residual_m - dot(means[clock].slope, step_m)) / means[clock].weight;
}

Located search_from(std::span<const Ranging> rangings, double slowness, bool is_known, NorthEast start_m) {
  Located located{start_m, std::vector<double>(std::ranges::max(rangings, {}, &Ranging::clock).clock + 1)};
  for (const Ranging& each : rangings) located.sent_m[each.clock] = each.time_m - slowness * each.range_m(start_m);
  for (const double sigma_m : {500, 200, 100, 50, 25, 12, 6, 3, 2, 1, 0, 0})
    step_towards(rangings, slowness, is_known, sigma_m, located);
  return located;
}

}  // namespace

Located locate(std::span<const Ranging> rangings, double slowness, std::optional<NorthEast> known_m) {
  const NorthEast middle_m = middle_of(rangings);
  Located best = search_from(rangings, slowness, known_m.has_value(), known_m.value_or(middle_m));
  for (int i = 0; i < 3 && !known_m; ++i) {
    Located other =
        search_from(rangings, slowness, false, middle_m + NorthEast::polar(fish_spread_m / 2, i * 2 * pi / 3));
    if (other.log_likelihood > best.log_likelihood) best = std::move(other);
  }
  return best;
}

Located relocate(std::span<const Ranging> rangings, double slowness, bool is_known, Located located) {
  for (int round = 0; round < 3; ++round) step_towards(rangings, slowness, is_known, 0, located);
  return located;
}

}  // namespace lutra::tracking::moorings
