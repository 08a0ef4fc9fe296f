#include "tracking/measurement.hpp"

#include <algorithm>

#include "tracking/hearing.hpp"

namespace lutra::tracking {
namespace {

// An echo's extra path is exponential with this mean. A share of the outliers is clutter, uniform over a wide span.
constexpr double echo_path_m = 25;
constexpr double clutter_share = 0.1;
constexpr double clutter_span_m = 500;

double log_normal_density(double value, double variance) {
  return -(squared(value) / variance + std::log(2 * pi * variance)) / 2;
}

// Explains an innovation as Gaussian noise plus an echo's extra path. Its density is an exponentially modified
// Gaussian. Given the innovation, the path is a Gaussian truncated at zero; this holds its mean and variance.
struct Echo {
  double density = 0;
  double path_m = 0;
  double path_variance_m2 = 0;

  Echo(double innovation_m, double variance_m2, double mean_path_m = echo_path_m) {
    const double sigma_m = std::sqrt(variance_m2);
    const double z = innovation_m / sigma_m - sigma_m / mean_path_m;
    const double tail = std::exp(log_normal_density(z, 1));
    // The inverse Mills ratio. Far in the tail its numerator and denominator vanish, so a continued fraction is used.
    const double ratio = z > -6 ? tail / normal_share(z) : -z + 1 / (-z + 2 / (-z + 3 / (-z + 4 / -z)));
    density =
        (z > -6 ? std::exp(variance_m2 / (2 * squared(mean_path_m)) - innovation_m / mean_path_m) * normal_share(z)
                : std::exp(log_normal_density(innovation_m / sigma_m, 1)) / ratio) /
        mean_path_m;
    path_m = sigma_m * (z + ratio);
    path_variance_m2 = variance_m2 * std::clamp(1 - ratio * (z + ratio), 0.0, 1.0);
  }
};

double clutter_density(double variance_m2) { return clutter_share / (clutter_span_m + 3 * std::sqrt(variance_m2)); }

// The Kalman update for one scalar measurement. `cross` is the covariance of the state with it. `unexplained` is the
// share of the innovation's variance that remains, as for an echo whose path is uncertain.
void kalman_update(Hypothesis& hypothesis, const State& cross, double variance, double innovation,
                   double unexplained = 0) {
  hypothesis.mean += cross * (innovation / variance);
  hypothesis.covariance.noalias() -= cross * (cross.transpose() * ((1 - unexplained) / variance));
}

NorthEast across_of(NorthEast way) { return NorthEast{-way.east, way.north} * (1 / std::max(way.length(), 1e-9)); }

// The covariance between the position's components along `a` and along `b`.
double covariance_of(const Hypothesis& hypothesis, NorthEast a, NorthEast b) {
  const Covariance& covariance = hypothesis.covariance;
  return a.north * b.north * covariance(north, north) + a.east * b.east * covariance(east, east) +
         (a.north * b.east + a.east * b.north) * covariance(north, east);
}

}  // namespace

// A range, or a difference of two, linearised about a hypothesis.
struct Measurement::Range {
  double length_m;
  NorthEast slope;
  NorthEast from_m;
  double depth_slope;
  double from_depth_m2;
  double variance_m2;  // What linearising leaves out.

  double at(const Hypothesis& hypothesis) const {
    return length_m + dot(slope, hypothesis.place_m() - from_m) +
           depth_slope * (hypothesis.mean[depth_error] - from_depth_m2);
  }

  // The covariance of the state with the range.
  State cross(const Hypothesis& hypothesis) const {
    const Covariance& covariance = hypothesis.covariance;
    return covariance.col(north) * slope.north + covariance.col(east) * slope.east +
           covariance.col(depth_error) * depth_slope;
  }
  double along(const State& state) const {
    return state[north] * slope.north + state[east] * slope.east + state[depth_error] * depth_slope;
  }

  // Adds the range to `arrival_offset`, or with a `sign` of -1 takes it away.
  void shift(Hypothesis& hypothesis, double sign) const {
    const State with_state = sign * cross(hypothesis);
    hypothesis.mean[arrival_offset] += sign * at(hypothesis);
    hypothesis.covariance.col(arrival_offset) += with_state;
    hypothesis.covariance.row(arrival_offset) += with_state.transpose();
    hypothesis.covariance(arrival_offset, arrival_offset) += sign * along(with_state) + variance_m2;
  }
};

Measurement::Measurement(const Ping& ping, const Settings& settings, const NoiseStatistics& statistics,
                         const ListeningLog& log)
    : settings_{settings},
      statistics_{statistics},
      noise_m2_{std::max(statistics.squares_m2 / statistics.redundancy, squared(settings.least_noise_m))},
      outlier_share_{std::clamp(statistics.outliers / statistics.arrivals, 0.02, 0.3)},
      log_direct_share_{std::log1p(-outlier_share_)} {
  constexpr double sent_depth_sigma_m = 0.3;
  constexpr double snr_sigma_db = 4;
  constexpr int enough_times = 4;  // With this many arrival times, the strength adds nothing.
  auto depth_m = ping.tag_depth_m();
  is_depth_sent_ = depth_m && !ping.may_be_deeper();
  depth_variance_m2_ = squared(depth_m ? sent_depth_sigma_m : settings.depth_sigma_m);
  if (depth_m && !is_depth_sent_) {
    // The sensor's range ends here. The tag may be just below, or twice as deep.
    depth_variance_m2_ += squared(*depth_m / 2);
    *depth_m *= 4.0 / 3;
  }
  const bool needs_strength = ping.timed_count() < enough_times;
  for (const Arrival& arrival : ping.arrivals()) {
    Reading& reading = readings_.emplace_back(
        ReceiverPlace{arrival.place_m, depth_m.value_or(settings.depth_m) - arrival.receiver_depth_m});
    if (arrival.is_timed()) {
      reading.delay_m = (arrival.time_s - ping.time_s()) * settings.sound_speed_mps;
      reading.clock_variance_m2 = squared(arrival.clock_error_s * settings.sound_speed_mps) / 3;
    }
    if (!needs_strength || !arrival.snr_db) continue;
    const auto moment = arrival.receiver == log.receiver ? log.noisiest(arrival.time_s, arrival.time_s) : std::nullopt;
    // The noise is much the same at any speed at which a boat still hears.
    constexpr double creeping_rpm = 240;
    const double rpm = moment ? std::min(moment->rpm, deaf_rpm) : arrival.is_under_way ? creeping_rpm : 0;
    const double masked_db = 20 * std::log10(hearing_range_m(0) / hearing_range_m(rpm));
    reading.snr_db = *arrival.snr_db + masked_db;
    // The boats are alike, so most of that correction's error is common to them, and the source level takes it up.
    reading.snr_variance = squared(snr_sigma_db) + squared(masked_db / 4);
  }
  double best = 0;
  for (const Reading& reading : readings_) best -= reading.snr_db ? std::log(reading.snr_variance) / 2 : 0;
  for (auto reading = readings_.rbegin(); reading != readings_.rend(); ++reading) {
    reading->best_later = best;
    if (reading->delay_m) best += log_normal_density(0, noise_m2_ + reading->clock_variance_m2);
  }
}

Measurement::Range Measurement::range_to(const ReceiverPlace& receiver, const Hypothesis& about) const {
  const NorthEast way_m = about.place_m() - receiver.place_m;
  const NorthEast across = across_of(way_m);
  const double across_m2 = std::max(0.0, covariance_of(about, across, across));
  const double error_m2 = about.mean[depth_error];
  const double below_m2 = std::max(0.01, squared(receiver.below_m) + depth_variance_m2_ + error_m2);
  const double length_m2 = dot(way_m, way_m) + below_m2 + across_m2;
  const double length_m = std::sqrt(length_m2);
  return {length_m,        way_m * (1 / length_m),
          about.place_m(), 0.5 / length_m,
          error_m2,        squared(across_m2) / (2 * length_m2)};
}

Measurement::Range Measurement::difference(const ReceiverPlace& receiver, const ReceiverPlace& other,
                                           const Hypothesis& about) const {
  const Range to = range_to(receiver, about);
  const Range from = range_to(other, about);
  const double shared_m4 = squared(covariance_of(about, across_of(to.slope), across_of(from.slope)));
  const double curve_m2 = to.variance_m2 + from.variance_m2 - shared_m4 / (to.length_m * from.length_m);
  // `depth_error` is one for all receivers, so it leaves out that their depths differ.
  const double depth_m2 =
      depth_variance_m2_ * squared((receiver.below_m - other.below_m) / std::max(to.length_m, from.length_m));
  return {to.length_m - from.length_m,       to.slope - from.slope, to.from_m,
          to.depth_slope - from.depth_slope, to.from_depth_m2,      std::max(curve_m2, 0.0) + depth_m2};
}

void Measurement::refer_to_tag(Hypothesis& hypothesis, const ReceiverPlace& reference) const {
  range_to(reference, hypothesis).shift(hypothesis, -1);
}

void Measurement::let_depth_change(Hypothesis& hypothesis, double span_s) const {
  constexpr double dive_s = 200;
  constexpr double rest_s = 20'000;
  const double kept = std::exp(-span_s / (hypothesis.mode == SwimMode::resting ? rest_s : is_depth_sent_ ? 1 : dive_s));
  // The variance of the square of a normal variable.
  const double variance_m4 = depth_variance_m2_ * (4 * squared(first().below_m) + 2 * depth_variance_m2_);
  hypothesis.mean[depth_error] *= kept;
  hypothesis.covariance.row(depth_error) *= kept;
  hypothesis.covariance.col(depth_error) *= kept;
  hypothesis.covariance(depth_error, depth_error) += (1 - squared(kept)) * variance_m4 + 1e-6;
}

void Measurement::update_by_delay(const Reading& reading, const Hypothesis& about, double least_log_weight,
                                  Mixture& branches) const {
  constexpr std::size_t most_branches = 4;
  constexpr double least_log_odds = -8;
  const Range range = difference(reading.receiver, first(), about);
  const std::size_t count = branches.size();
  for (std::size_t i = 0; i < count; ++i) {
    const State cross = range.cross(branches[i]) + branches[i].covariance.col(arrival_offset);
    const double variance_m2 =
        range.along(cross) + cross[arrival_offset] + noise_m2_ + reading.clock_variance_m2 + range.variance_m2;
    const double innovation_m = *reading.delay_m - branches[i].mean[arrival_offset] - range.at(branches[i]);
    const Echo echo{innovation_m, variance_m2};
    const double clutter = clutter_density(variance_m2);
    const double as_outlier = std::log(outlier_share_ * (echo.density + clutter));
    const auto blur = branches[i].channel == Channel::multipath
                          ? std::optional{Echo{innovation_m, variance_m2, blur_path_m}}
                          : std::nullopt;
    const double as_direct =
        log_direct_share_ + (blur ? std::log(blur->density) : log_normal_density(innovation_m, variance_m2));

    const bool may_be_direct = as_direct > as_outlier + least_log_odds;
    const bool is_wanted = branches[i].log_weight + as_outlier + reading.best_later > least_log_weight;
    if (!may_be_direct || (is_wanted && as_outlier > as_direct + least_log_odds)) {
      Hypothesis& outlier = may_be_direct ? branches.emplace_back(branches[i]) : branches[i];
      if (echo.density > clutter)
        kalman_update(outlier, cross, variance_m2, innovation_m - echo.path_m, echo.path_variance_m2 / variance_m2);
      outlier.log_weight += as_outlier;
      ++outlier.outliers;
    }
    if (!may_be_direct) continue;
    if (blur) {
      kalman_update(branches[i], cross, variance_m2, innovation_m - blur->path_m, blur->path_variance_m2 / variance_m2);
    } else {
      kalman_update(branches[i], cross, variance_m2, innovation_m);
    }
    branches[i].log_weight += as_direct;
  }
  const double best = std::ranges::max_element(branches, {}, &Hypothesis::log_weight)->log_weight;
  while (branches.size() > 1) {
    const auto worst = std::ranges::min_element(branches, {}, &Hypothesis::log_weight);
    if (branches.size() <= most_branches && worst->log_weight > best + least_log_odds &&
        worst->log_weight + reading.best_later > least_log_weight)
      break;
    *worst = branches.back();
    branches.pop_back();
  }
}

// Spherical spreading and absorption, with the heavy tails of Student's distribution for fades.
void Measurement::update_by_strength(const Reading& reading, Hypothesis& branch) const {
  constexpr double absorption_db_per_m = 0.01;
  constexpr double nearest_m = 3;
  constexpr double freedom = 5;
  const Range range = range_to(reading.receiver, branch);
  const double length_m = std::hypot(range.length_m, nearest_m);
  const double db_per_m = 20 / (std::numbers::ln10 * length_m) + absorption_db_per_m;
  const double loss_db = 20 * std::log10(length_m) + absorption_db_per_m * length_m;
  const State cross = branch.covariance.col(source_level) - db_per_m * range.cross(branch);
  const double known = cross[source_level] - db_per_m * range.along(cross);
  const double noise = reading.snr_variance + squared(db_per_m) * range.variance_m2;
  const double innovation_db = *reading.snr_db - (branch.mean[source_level] - loss_db);
  const double misfit = squared(innovation_db) / (known + noise);
  kalman_update(branch, cross, known + noise * std::max(1.0, (freedom + misfit) / (freedom + 1)), innovation_db);
  branch.log_weight -= ((freedom + 1) * std::log1p(misfit / freedom) + std::log(known + noise)) / 2;
}

void Measurement::update(const Hypothesis& prior, const ReceiverPlace* reference, double least_log_weight,
                         Mixture& posteriors) const {
  constexpr int most_rounds = 5;
  Mixture& branches = branches_;
  Hypothesis about = prior;
  // The ranges are linearised about the last round's result, until the result no longer changes them.
  for (int round = 0; round < most_rounds; ++round) {
    branches.assign(1, prior);
    branches.front().outliers = 0;
    if (readings_.front().delay_m) {
      const Range further = reference != nullptr ? difference(first(), *reference, about) : range_to(first(), about);
      further.shift(branches.front(), 1);
    }
    for (const Reading& reading : readings_) {
      if (!reading.delay_m) continue;
      update_by_delay(reading, about, least_log_weight, branches);
      if (branches.front().log_weight + reading.best_later < least_log_weight) return;
    }
    const Hypothesis& best = *std::ranges::max_element(branches, {}, &Hypothesis::log_weight);
    const NorthEast moved_m = best.place_m() - about.place_m();
    const double twice_range_m = 2 * first().range_m(best.place_m()) + 1;
    const double sunk_m = (best.mean[depth_error] - about.mean[depth_error]) / twice_range_m;
    const double curve_m =
        (dot(moved_m, moved_m) + squared(sunk_m) + std::abs(about.variance_m2() - best.variance_m2())) / twice_range_m;
    if (squared(curve_m) < 0.05 * noise_m2_) break;
    about = best;
  }
  for (Hypothesis& branch : branches) {
    double farthest_m = 0;
    for (const Reading& reading : readings_) {
      if (reading.snr_db) update_by_strength(reading, branch);
      farthest_m = std::max(farthest_m, (branch.place_m() - reading.receiver.place_m).length());
    }
    // A tag that was heard is unlikely to be far off. The penalty is mild, since the range varies much by water and
    // day.
    branch.log_weight -= std::log1p(squared(squared(farthest_m / settings_.hearing_range_m)));
    if (branch.mean.allFinite() && branch.covariance.diagonal().minCoeff() > 0) posteriors.push_back(branch);
  }
}

NoiseStatistics Measurement::learn(const Mixture& posteriors) const {
  constexpr double remembered_arrivals = 200;
  constexpr double least_weight = 0.02;
  NoiseStatistics statistics = statistics_;
  for (const Hypothesis& each : posteriors) {
    const double weight = each.weight();
    if (weight < least_weight) break;
    if (each.channel == Channel::multipath) continue;
    for (const Reading& reading : readings_) {
      if (!reading.delay_m) continue;
      const Range range = difference(reading.receiver, first(), each);
      const State cross = range.cross(each) + each.covariance.col(arrival_offset);
      const double fitted_m2 = range.along(cross) + cross[arrival_offset];
      const double variance_m2 = noise_m2_ + reading.clock_variance_m2 + range.variance_m2;
      const double residual_m = *reading.delay_m - each.mean[arrival_offset] - range.length_m;
      const double spread_m2 = std::max(variance_m2, fitted_m2);
      const double as_direct = (1 - outlier_share_) * std::exp(log_normal_density(residual_m, spread_m2));
      const double as_outlier = outlier_share_ * (Echo{residual_m, spread_m2}.density + clutter_density(spread_m2));
      const double direct = weight * as_direct / (as_direct + as_outlier);
      statistics.outliers += weight - direct;
      statistics.arrivals += weight;
      if (fitted_m2 >= variance_m2) continue;
      statistics.squares_m2 += direct * squared(residual_m * noise_m2_ / variance_m2);
      statistics.redundancy += direct * (1 - fitted_m2 / variance_m2) * noise_m2_ / variance_m2;
    }
  }
  const double kept_noise = std::min(1.0, remembered_arrivals / 2 / statistics.redundancy);
  const double kept_outliers = std::min(1.0, remembered_arrivals / statistics.arrivals);
  return {statistics.squares_m2 * kept_noise, statistics.redundancy * kept_noise, statistics.outliers * kept_outliers,
          statistics.arrivals * kept_outliers};
}

}  // namespace lutra::tracking
