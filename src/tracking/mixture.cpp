#include "tracking/mixture.hpp"

#include <algorithm>

#include <Eigen/Cholesky>

namespace lutra::tracking {
namespace {

// Moment matching: the result has the weight, mean and covariance of the two together.
void merge(Hypothesis& into, const Hypothesis& other) {
  const double share = 1 / (1 + std::exp(into.log_weight - other.log_weight));
  const State apart = other.mean - into.mean;
  into.mean += share * apart;
  into.covariance += share * (other.covariance - into.covariance) + share * (1 - share) * apart * apart.transpose();
  into.rested_s += share * (other.rested_s - into.rested_s);
  into.log_weight -= std::log1p(-share);
}

// A kept hypothesis as it was before any merge. Comparing with the merged one would let it grow and swallow ever more.
struct Kernel {
  State mean;
  Covariance information;
  double variance_m2;

  explicit Kernel(const Hypothesis& hypothesis)
      : mean{hypothesis.mean},
        information{hypothesis.covariance.llt().solve(Covariance::Identity())},
        variance_m2{hypothesis.variance_m2()} {}

  // A much wider hypothesis is not merged, even at the same place: it keeps the track when the tag turns.
  bool covers(const Hypothesis& other, double reach) const {
    const State apart = other.mean - mean;
    if (apart.head<2>().squaredNorm() > 2 * reach * variance_m2) return false;
    const double distance = apart.dot(information * apart);
    if (distance > reach) return false;
    const double excess = information.cwiseProduct(other.covariance).sum() - static_cast<double>(state_size);
    return distance + std::max(0.0, excess) / 2 <= reach;
  }
};

// The point with the least expected distance to the tag, by Weiszfeld's iteration.
NorthEast geometric_median(const Mixture& mixture) {
  NorthEast median_m;
  for (const Hypothesis& each : mixture) median_m = median_m + each.place_m() * each.weight();
  for (int round = 0; round < 50; ++round) {
    NorthEast pull_m;
    double total = 0;
    for (const Hypothesis& each : mixture) {
      const NorthEast way_m = each.place_m() - median_m;
      const double weight = each.weight() / std::sqrt(dot(way_m, way_m) + 2 * each.variance_m2());
      pull_m = pull_m + way_m * weight;
      total += weight;
    }
    median_m = median_m + pull_m * (1 / total);
    if (pull_m.length() < 1e-3 * total) break;
  }
  return median_m;
}

// The radius round `centre_m` that holds that share of the probability, by bisection. Each hypothesis's distance from
// the centre has a Rice distribution, which is approximated by a normal one.
double radius_holding(const Mixture& mixture, NorthEast centre_m, double share) {
  struct Ring {
    double weight;
    double radius_m;
    double width_m;
  };
  std::vector<Ring> rings;
  double low_m = 0;
  double high_m = 0;
  for (const Hypothesis& each : mixture) {
    const NorthEast way_m = each.place_m() - centre_m;
    const Ring ring{each.weight(), std::sqrt(dot(way_m, way_m) + 1.39 * each.variance_m2()),
                    0.75 * std::sqrt(each.variance_m2())};
    rings.push_back(ring);
    high_m = std::max(high_m, ring.radius_m + 3 * ring.width_m);
  }
  while (high_m - low_m > 0.005 * high_m) {
    const double middle_m = (low_m + high_m) / 2;
    double held = 0;
    for (const Ring& ring : rings) held += ring.weight * normal_share((middle_m - ring.radius_m) / ring.width_m);
    (held < share ? low_m : high_m) = middle_m;
  }
  return high_m;
}

// The heaviest first. Hypotheses are large, so it is their addresses that are sorted.
std::vector<const Hypothesis*> by_weight(const Mixture& mixture) {
  std::vector<const Hypothesis*> order;
  for (const Hypothesis& each : mixture) {
    if (std::isfinite(each.log_weight)) order.push_back(&each);
  }
  std::ranges::stable_sort(order, std::greater{}, &Hypothesis::log_weight);
  return order;
}

}  // namespace

void normalise(Mixture& mixture) {
  Mixture sorted;
  sorted.reserve(mixture.size());
  for (const Hypothesis* each : by_weight(mixture)) sorted.push_back(*each);
  mixture = std::move(sorted);
  if (mixture.empty()) return;
  const double heaviest = mixture.front().log_weight;
  double total = 0;
  for (const Hypothesis& each : mixture) total += std::exp(each.log_weight - heaviest);
  for (Hypothesis& each : mixture) each.log_weight -= heaviest + std::log(total);
}

void reduce(Mixture& mixture, std::size_t most) {
  const auto order = by_weight(mixture);
  Mixture kept;
  std::vector<Kernel> kernels;
  for (const Hypothesis* each : order) {
    if (each->log_weight < order.front()->log_weight + least_kept_log_weight) break;
    std::size_t i = 0;
    for (; i < kept.size(); ++i) {
      // A light hypothesis hardly changes a heavy one, so it may be merged from farther off.
      const double reach = 1 + kept[i].log_weight - each->log_weight;
      if (kept[i].mode == each->mode && kept[i].timekeeping == each->timekeeping && kept[i].channel == each->channel &&
          kernels[i].covers(*each, reach))
        break;
    }
    if (i < kept.size()) {
      merge(kept[i], *each);
    } else if (kept.size() < most) {
      kept.push_back(*each);
      kernels.emplace_back(*each);
    }
  }
  mixture = std::move(kept);
  normalise(mixture);
}

void split_into(const Hypothesis& hypothesis, NorthEast receiver_m, Mixture& pieces) {
  constexpr double widest_share = 0.35;
  constexpr double least_sigma_m = 4;
  constexpr double least_log_weight = -6;
  const Covariance& covariance = hypothesis.covariance;
  const double half_difference = (covariance(north, north) - covariance(east, east)) / 2;
  const double sigma_m = std::sqrt(hypothesis.variance_m2() + std::hypot(half_difference, covariance(north, east)));
  if (hypothesis.log_weight < least_log_weight ||
      sigma_m < std::max(least_sigma_m, widest_share * (hypothesis.place_m() - receiver_m).length()))
    return pieces.push_back(hypothesis);

  // Three pieces along the longest axis, which together keep the mean and covariance.
  constexpr double apart = 1.1;
  constexpr double side_weight = 0.27;
  const NorthEast axis = NorthEast::polar(1, std::atan2(covariance(north, east), half_difference) / 2);
  const State step = (covariance.col(north) * axis.north + covariance.col(east) * axis.east) * (apart / sigma_m);
  for (const double side : {-1.0, 0.0, 1.0}) {
    Hypothesis piece = hypothesis;
    piece.mean += side * step;
    piece.covariance -= 2 * side_weight * step * step.transpose();
    piece.log_weight += std::log(side == 0 ? 1 - 2 * side_weight : side_weight);
    split_into(piece, receiver_m, pieces);
  }
}

void summarise(const Mixture& mixture, const Settings& settings, const ClockTrouble& trouble, Fix& fix) {
  fix.place_m = geometric_median(mixture);
  fix.sigma_m = std::max(settings.least_sigma_m, radius_holding(mixture, fix.place_m, 1 - std::exp(-2.0)) / 2);
  // A normal distribution has 99 % within three sigmas.
  if (trouble.is_short_of_clocks) fix.sigma_m = std::max(fix.sigma_m, radius_holding(mixture, fix.place_m, 0.99) / 3);
  fix.sigma_m = std::max(fix.sigma_m, trouble.sigma_m);
  fix.velocity_mps = {};
  for (const Hypothesis& each : mixture) fix.velocity_mps = fix.velocity_mps + each.velocity_mps() * each.weight();
}

void allow_for_mirror(const Mixture& mixture, Fix& fix) {
  constexpr double least_weight = 0.003;
  constexpr double least_sigmas = 8;
  double weight = 0;
  for (const Hypothesis& each : mixture) {
    const double distance_m = (each.place_m() - fix.place_m).length();
    if (each.outliers > mixture.front().outliers ||
        distance_m < least_sigmas * std::max(fix.sigma_m, std::sqrt(each.variance_m2())))
      continue;
    weight += each.weight();
    if (weight < least_weight) continue;
    fix.sigma_m = distance_m / 3;
    return;
  }
}

}  // namespace lutra::tracking
