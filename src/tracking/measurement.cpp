#include "tracking/measurement.hpp"

#include <algorithm>

#include "tracking/hearing.hpp"

namespace lutra::tracking {
namespace {

// An echo's extra path is exponential with this mean. A few strays are not even that, but anywhere in the span.
constexpr double echo_path_m = 25;
constexpr double wild_share = 0.1;
constexpr double wild_span_m = 500;

double log_normal_density(double value, double variance) {
  return -(squared(value) / variance + std::log(2 * pi * variance)) / 2;
}

// What a surprise says if it is Gaussian noise plus an echo's extra path, which is then a truncated Gaussian.
struct Echo {
  double density = 0;
  double path_m = 0;
  double path_variance_m2 = 0;

  Echo(double surprise_m, double variance_m2) {
    const double sigma_m = std::sqrt(variance_m2);
    const double z = surprise_m / sigma_m - sigma_m / echo_path_m;
    const double tail = std::exp(log_normal_density(z, 1));
    // The inverse Mills ratio, by its continued fraction where both of its terms vanish.
    const double ratio = z > -6 ? tail / normal_share(z) : -z + 1 / (-z + 2 / (-z + 3 / (-z + 4 / -z)));
    density = (z > -6 ? std::exp(variance_m2 / (2 * squared(echo_path_m)) - surprise_m / echo_path_m) * normal_share(z)
                      : std::exp(log_normal_density(surprise_m / sigma_m, 1)) / ratio) /
              echo_path_m;
    path_m = sigma_m * (z + ratio);
    path_variance_m2 = variance_m2 * std::clamp(1 - ratio * (z + ratio), 0.0, 1.0);
  }
};

double wild_density(double variance_m2) { return wild_share / (wild_span_m + 3 * std::sqrt(variance_m2)); }

// The Kalman step for one number. @param unexplained the share of the surprise's variance that stays unknown.
void correct(Hypothesis& hypothesis, const State& cross, double variance, double surprise, double unexplained = 0) {
  hypothesis.mean += cross * (surprise / variance);
  hypothesis.covariance.noalias() -= cross * (cross.transpose() * ((1 - unexplained) / variance));
}

NorthEast across_of(NorthEast way) { return NorthEast{-way.east, way.north} * (1 / std::max(way.length(), 1e-9)); }

// Of the place along two directions.
double covariance_of(const Hypothesis& hypothesis, NorthEast a, NorthEast b) {
  const Covariance& covariance = hypothesis.covariance;
  return a.north * b.north * covariance(north, north) + a.east * b.east * covariance(east, east) +
         (a.north * b.east + a.east * b.north) * covariance(north, east);
}

}  // namespace

// A range, or a difference of two, as a plane through a hypothesis.
struct Measurement::Range {
  double length_m;
  NorthEast slope;
  NorthEast from_m;
  double variance_m2;  // Of what the plane leaves out: the curve within the hypothesis, and the doubt in the depth.

  double at(const Hypothesis& hypothesis) const { return length_m + dot(slope, hypothesis.place_m() - from_m); }

  // The covariance of the state with the range.
  State cross(const Hypothesis& hypothesis) const {
    return hypothesis.covariance.col(north) * slope.north + hypothesis.covariance.col(east) * slope.east;
  }
  double along(const State& state) const { return state[north] * slope.north + state[east] * slope.east; }
};

Measurement::Measurement(const Ping& ping, const Settings& settings, const Quality& quality, const ListeningLog& log)
    : settings_{settings},
      quality_{quality},
      noise_m2_{std::max(quality.squares_m2 / quality.redundancy, squared(settings.least_noise_m))},
      stray_share_{std::clamp(quality.strays / quality.arrivals, 0.02, 0.3)} {
  constexpr double sent_depth_sigma_m = 0.3;
  constexpr double snr_sigma_db = 4;
  constexpr int enough_times = 4;  // With so many, strength has nothing to add.
  const auto depth_m = ping.tag_depth_m();
  depth_variance_m2_ = squared(depth_m ? sent_depth_sigma_m : settings.depth_sigma_m);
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
    const double masked_db =
        moment ? 20 * std::log10(hearing_range_m(0) / hearing_range_m(std::min(moment->rpm, deaf_rpm))) : 0;
    reading.snr_db = *arrival.snr_db + masked_db;
    reading.snr_variance = squared(snr_sigma_db) + squared(masked_db / 2);
  }
}

Measurement::Range Measurement::range_to(const ReceiverPlace& ear, const Hypothesis& about) const {
  const NorthEast way_m = about.place_m() - ear.place_m;
  const NorthEast across = across_of(way_m);
  const double across_m2 = std::max(0.0, covariance_of(about, across, across));
  const double length_m2 = dot(way_m, way_m) + squared(ear.below_m) + across_m2 + depth_variance_m2_;
  const double length_m = std::sqrt(length_m2);
  return {length_m, way_m * (1 / length_m), about.place_m(), squared(across_m2) / (2 * length_m2)};
}

Measurement::Range Measurement::difference(const ReceiverPlace& ear, const ReceiverPlace& other,
                                           const Hypothesis& about) const {
  const Range to = range_to(ear, about);
  const Range from = range_to(other, about);
  const double shared_m4 = squared(covariance_of(about, across_of(to.slope), across_of(from.slope)));
  const double curve_m2 = to.variance_m2 + from.variance_m2 - shared_m4 / (to.length_m * from.length_m);
  const double depth_m2 = depth_variance_m2_ * (squared(ear.below_m / to.length_m - other.below_m / from.length_m) +
                                                depth_variance_m2_ * squared(1 / to.length_m - 1 / from.length_m) / 2);
  return {to.length_m - from.length_m, to.slope - from.slope, to.from_m, std::max(curve_m2, 0.0) + depth_m2};
}

void Measurement::weigh_delay(const Reading& reading, const Hypothesis& about, Mixture& accounts) const {
  constexpr std::size_t most_accounts = 4;
  constexpr double least_log_odds = -8;
  const Range range = difference(reading.ear, first(), about);
  const std::size_t count = accounts.size();
  for (std::size_t i = 0; i < count; ++i) {
    const State cross = range.cross(accounts[i]) + accounts[i].covariance.col(due);
    const double variance_m2 =
        range.along(cross) + cross[due] + noise_m2_ + reading.clock_variance_m2 + range.variance_m2;
    const double surprise_m = *reading.delay_m - accounts[i].mean[due] - range.at(accounts[i]);
    const Echo echo{surprise_m, variance_m2};
    const double wild = wild_density(variance_m2);
    const double as_stray = std::log(stray_share_ * (echo.density + wild));
    const double as_direct = std::log1p(-stray_share_) + log_normal_density(surprise_m, variance_m2);

    const bool may_be_direct = as_direct > as_stray + least_log_odds;
    if (as_stray > as_direct + least_log_odds) {
      Hypothesis& stray = may_be_direct ? accounts.emplace_back(accounts[i]) : accounts[i];
      if (echo.density > wild)
        correct(stray, cross, variance_m2, surprise_m - echo.path_m, echo.path_variance_m2 / variance_m2);
      stray.log_weight += as_stray;
      ++stray.strays;
    }
    if (!may_be_direct) continue;
    correct(accounts[i], cross, variance_m2, surprise_m);
    accounts[i].log_weight += as_direct;
  }
  const double best = std::ranges::max_element(accounts, {}, &Hypothesis::log_weight)->log_weight;
  while (accounts.size() > 1) {
    const auto worst = std::ranges::min_element(accounts, {}, &Hypothesis::log_weight);
    if (accounts.size() <= most_accounts && worst->log_weight > best + least_log_odds) break;
    *worst = accounts.back();
    accounts.pop_back();
  }
}

// Spherical spreading and absorption, with the heavy tails of Student's distribution for fades.
void Measurement::weigh_strength(const Reading& reading, Hypothesis& account) const {
  constexpr double absorption_db_per_m = 0.01;
  constexpr double nearest_m = 3;
  constexpr double freedom = 5;
  const Range range = range_to(reading.ear, account);
  const double length_m = std::hypot(range.length_m, nearest_m);
  const double db_per_m = 20 / (std::numbers::ln10 * length_m) + absorption_db_per_m;
  const double loss_db = 20 * std::log10(length_m) + absorption_db_per_m * length_m;
  const State cross = account.covariance.col(loudness) - db_per_m * range.cross(account);
  const double known = cross[loudness] - db_per_m * range.along(cross);
  const double noise = reading.snr_variance + squared(db_per_m) * range.variance_m2;
  const double surprise_db = *reading.snr_db - (account.mean[loudness] - loss_db);
  const double misfit = squared(surprise_db) / (known + noise);
  correct(account, cross, known + noise * std::max(1.0, (freedom + misfit) / (freedom + 1)), surprise_db);
  account.log_weight -= ((freedom + 1) * std::log1p(misfit / freedom) + std::log(known + noise)) / 2;
}

void Measurement::weigh(const Hypothesis& prior, const ReceiverPlace& due_at, Mixture& posteriors) const {
  constexpr int most_rounds = 5;
  Mixture accounts;
  accounts.reserve(8);
  Hypothesis about = prior;
  // The ranges are laid flat about the last round's result, until that changes them no more.
  for (int round = 0; round < most_rounds; ++round) {
    accounts.assign(1, prior);
    accounts.front().strays = 0;
    if (readings_.front().delay_m) {
      const Range further = difference(first(), due_at, about);
      accounts.front().shift_due(further.at(prior), further.slope, further.variance_m2);
    }
    for (const Reading& reading : readings_) {
      if (reading.delay_m) weigh_delay(reading, about, accounts);
    }
    const Hypothesis& best = *std::ranges::max_element(accounts, {}, &Hypothesis::log_weight);
    const NorthEast moved_m = best.place_m() - about.place_m();
    const double curve_m = (dot(moved_m, moved_m) + std::abs(about.variance_m2() - best.variance_m2())) /
                           (2 * first().range_m(best.place_m()) + 1);
    if (squared(curve_m) < 0.05 * noise_m2_) break;
    about = best;
  }
  for (Hypothesis& account : accounts) {
    double farthest_m = 0;
    for (const Reading& reading : readings_) {
      if (reading.snr_db) weigh_strength(reading, account);
      farthest_m = std::max(farthest_m, (account.place_m() - reading.ear.place_m).length());
    }
    // Far gentler than the curve of hearing, since the range differs much between waters and days.
    account.log_weight -= std::log1p(squared(squared(farthest_m / settings_.hearing_range_m)));
    if (account.mean.allFinite() && account.covariance.diagonal().minCoeff() > 0) posteriors.push_back(account);
  }
}

Quality Measurement::learn(const Mixture& posteriors) const {
  constexpr double remembered_arrivals = 200;
  constexpr double least_weight = 0.02;
  Quality quality = quality_;
  for (const Hypothesis& each : posteriors) {
    const double weight = each.weight();
    if (weight < least_weight) break;
    for (const Reading& reading : readings_) {
      if (!reading.delay_m) continue;
      const Range range = difference(reading.ear, first(), each);
      const State cross = range.cross(each) + each.covariance.col(due);
      const double fitted_m2 = range.along(cross) + cross[due];
      const double variance_m2 = noise_m2_ + reading.clock_variance_m2 + range.variance_m2;
      const double residual_m = *reading.delay_m - each.mean[due] - range.length_m;
      const double spread_m2 = std::max(variance_m2, fitted_m2);
      const double as_direct = (1 - stray_share_) * std::exp(log_normal_density(residual_m, spread_m2));
      const double as_stray = stray_share_ * (Echo{residual_m, spread_m2}.density + wild_density(spread_m2));
      const double direct = weight * as_direct / (as_direct + as_stray);
      quality.strays += weight - direct;
      quality.arrivals += weight;
      if (fitted_m2 >= variance_m2) continue;
      quality.squares_m2 += direct * squared(residual_m * noise_m2_ / variance_m2);
      quality.redundancy += direct * (1 - fitted_m2 / variance_m2) * noise_m2_ / variance_m2;
    }
  }
  const double kept_noise = std::min(1.0, remembered_arrivals / 2 / quality.redundancy);
  const double kept_strays = std::min(1.0, remembered_arrivals / quality.arrivals);
  return {quality.squares_m2 * kept_noise, quality.redundancy * kept_noise, quality.strays * kept_strays,
          quality.arrivals * kept_strays};
}

}  // namespace lutra::tracking
