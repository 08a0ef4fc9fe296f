#include "tracking/moorings/clock_fit.hpp"

#include "tracking/ping.hpp"

namespace lutra::tracking::moorings {
namespace {

class ClockFitter {
public:
  ClockFitter(std::span<const Arrival> arrivals, const Array& array, SyncPings& pings)
      : arrivals_{arrivals},
        array_{array},
        pings_{pings},
        stretches_{pings.timeline.stretches},
        vigours_(array.sites.size(), usual_clock_vigour),
        weights_(pings.sightings.size()) {
    fit_.noises_m.resize(array.sites.size());
    find_paths();
    place_knots();
  }

  ClockFit fit() {
    constexpr std::array least_noises_m{30.0, 100.0, 40.0, 15.0, 6.0, 3.0, 1.5, 0.7, 0.3, 0.1, 0.05, 0.05, 0.05, 0.05};
    for (std::size_t round = 0; round < least_noises_m.size(); ++round) {
      array_.report("fitting clocks", static_cast<double>(round) / least_noises_m.size());
      const double least_m = least_noises_m[round];
      weigh(least_m, round > 0);
      if (round > 0) move_delays(least_m > 1);
      NormalEquations equations = gather_equations(least_m < 10);
      const std::vector<double> changes = equations.solve();
      for (Stretch& stretch : stretches_) stretch.clock.move(changes);
      fit_.slowness.move(changes);
      if (round + 1 == least_noises_m.size()) {
        fit_.draws = equations.draw(Random{1});
      } else if (least_m < 10) {
        equations.invert();
        learn_wander(equations);
      }
    }
    weigh(least_noises_m.back(), true);
    trim_stretches();
    centre_slowness();
    std::vector<double> heard_m = fit_.noises_m;
    std::erase(heard_m, 0);
    fit_.usual_noise_m = median_of(heard_m);
    return std::move(fit_);
  }

private:
  // In an hour the speed of sound changes by about a metre a second, and in a season by some tens.
  static constexpr double usual_slowness_vigour = 0.5 / 3600;
  static constexpr double slowness_sigma = 15;

  void find_paths() {
    std::map<std::pair<std::size_t, ReceiverId>, std::uint32_t> indices;
    for (const Sighting& sighting : pings_.sightings) {
      const Arrival& arrival = arrivals_[sighting.arrival];
      const std::size_t beacon = *array_.beacon_of(arrival);
      const auto [found, is_new] = indices.try_emplace({beacon, arrival.receiver}, fit_.paths.size());
      const ReceiverSite& site = array_.sites[arrival.receiver];
      const double range_m = array_.range_m(beacon, site.place_m, site.depth_m);
      if (is_new) fit_.paths.push_back({beacon, arrival.receiver, range_m, range_m});
      path_indices_.push_back(found->second);
    }
  }

  // About three arrivals to a knot. More knots would only cost time, since the wander decides how smooth a clock is.
  void place_knots() {
    double length_s = 0;
    for (const Stretch& stretch : stretches_) length_s += stretch.to_s - stretch.from_s;
    const double spacing_s = std::clamp(3 * length_s / static_cast<double>(pings_.sightings.size()), 120.0, 3600.0);
    margin_s_ = std::max(spacing_s, 1200.0);
    std::vector<std::pair<Curve*, double>> curves{{&fit_.slowness, 0}};
    for (Stretch& stretch : stretches_) {
      stretch.clock.cover(std::array{stretch.from_s, stretch.to_s}, spacing_s, margin_s_, HUGE_VAL);
      for (Curve::Knot& knot : stretch.clock.knots) knot.value = stretch.ahead_s * nominal_speed_mps;
      curves.emplace_back(&stretch.clock, stretch.ahead_s);
    }
    std::vector<double> times_s;
    times_s.reserve(pings_.ends.size());
    for (std::size_t ping = 0; ping < pings_.ends.size(); ++ping) times_s.push_back(time_of(pings_.ping(ping)));
    std::ranges::sort(times_s);
    fit_.slowness.cover(times_s, spacing_s, margin_s_, longest_silence_s);
    unknowns_ = number_knots(curves);
  }

  double time_of(std::span<const Sighting> ping) const {
    return arrivals_[ping.front().arrival].time_s - stretches_[ping.front().stretch].ahead_s;
  }

  std::size_t index_of(const Sighting& sighting) const { return &sighting - pings_.sightings.data(); }
  Path& path_of(const Sighting& sighting) { return fit_.paths[path_indices_[index_of(sighting)]]; }

  // Finds each ping's time of sending, and from that the residuals, the weights and the receivers' noise.
  void weigh(double least_noise_m, bool is_robust) {
    std::vector<double> sigmas_m = fit_.noises_m;
    for (double& sigma_m : sigmas_m) sigma_m = std::max(sigma_m, least_noise_m);
    const double guess_m = std::max(least_noise_m, 0.3);
    std::vector<VarianceEstimate> noises(sigmas_m.size(), VarianceEstimate{guess_m * guess_m});
    std::vector<double> sent_m;
    for (std::size_t index = 0; index < pings_.ends.size(); ++index) {
      const std::span<Sighting> ping = pings_.ping(index);
      const double time_s = time_of(ping);
      const double slowness = per_mille * fit_.slowness.at(time_s);
      sent_m.clear();
      for (const Sighting& each : ping) {
        const double own_s = arrivals_[each.arrival].time_s;
        sent_m.push_back((own_s - time_s) * nominal_speed_mps - stretches_[each.stretch].clock.at(own_s) -
                         path_of(each).delay_m - slowness * path_of(each).surveyed_m);
      }
      // A residual is smaller than the noise, since the time of sending is fitted to it.
      const double unspent = 1 - 1 / static_cast<double>(ping.size());
      const auto sigma_at = [&](std::size_t i) { return sigmas_m[stretches_[ping[i].stretch].receiver]; };
      const auto judge = [&](std::size_t i, double at_m) {
        return Directness{sent_m[i] - at_m, sigma_at(i) * std::sqrt(unspent)};
      };
      const double at_m = likeliest_sending_m(sent_m, judge);
      for (std::size_t i = 0; i < ping.size(); ++i) {
        const Directness directness = judge(i, at_m);
        ping[i].residual_m = static_cast<float>(sent_m[i] - at_m);
        ping[i].is_direct = directness.chance > 0.5;
        weights_[index_of(ping[i])] = (is_robust ? directness.share : 1) / (sigma_at(i) * sigma_at(i));
      }
      // An arrival that only echoes accompany fits by itself, and says nothing of the noise.
      const auto direct = static_cast<double>(std::ranges::count_if(ping, &Sighting::is_direct));
      for (std::size_t i = 0; i < ping.size() && direct > 1; ++i) {
        const Directness directness = judge(i, at_m);
        const ReceiverId receiver = stretches_[ping[i].stretch].receiver;
        noises[receiver].add(directness.square, 1 / direct, directness.chance);
      }
    }
    for (const Path& path : fit_.paths)
      fit_.noises_m[path.receiver] = is_robust ? std::sqrt(noises[path.receiver].value()) : least_noise_m;
  }

  // Echoes are late, so it starts from one of the earlier arrivals.
  template <class Judge>
  double likeliest_sending_m(const std::vector<double>& sent_m, const Judge& judge) {
    sorted_m_ = sent_m;
    std::ranges::sort(sorted_m_);
    double at_m = 0;
    double best = -HUGE_VAL;
    for (const std::size_t rank : {std::size_t{0}, (sent_m.size() + 1) / 4, sent_m.size() / 2}) {
      double log_likelihood = 0;
      for (std::size_t i = 0; i < sent_m.size(); ++i) log_likelihood += std::log(judge(i, sorted_m_[rank]).density);
      if (log_likelihood > best) at_m = sorted_m_[rank];
      best = std::max(best, log_likelihood);
    }
    for (int round = 0; round < 3; ++round) {
      double pull_m = 0;
      double total = 0;
      for (std::size_t i = 0; i < sent_m.size(); ++i) {
        const double share = judge(i, at_m).share;
        pull_m += share * (sent_m[i] - at_m);
        total += share;
      }
      at_m += pull_m / total;
    }
    return at_m;
  }

  // The beacons' pings are mixed in time, so the delays hardly depend on the clocks and can be fitted in turn with
  // them. The median draws in a path that is far off.
  void move_delays(bool takes_median) {
    std::vector<std::vector<double>> residuals_m(fit_.paths.size());
    std::vector<double> changes_m(fit_.paths.size());
    for (Path& path : fit_.paths) path.weight = 1e-9;
    for (const Sighting& each : pings_.sightings) {
      const std::size_t index = index_of(each);
      if (takes_median) residuals_m[path_indices_[index]].push_back(each.residual_m);
      changes_m[path_indices_[index]] += weights_[index] * each.residual_m;
      path_of(each).weight += weights_[index];
    }
    for (std::size_t i = 0; i < fit_.paths.size(); ++i) {
      changes_m[i] = takes_median ? median_of(std::move(residuals_m[i])) : changes_m[i] / fit_.paths[i].weight;
      fit_.paths[i].delay_m += changes_m[i];
    }
    for (Sighting& each : pings_.sightings)
      each.residual_m -= static_cast<float>(changes_m[path_indices_[index_of(each)]]);
  }

  NormalEquations gather_equations(bool is_settled) {
    // The keeper is held loosely, so that its own wander does not pass for that of all the others.
    constexpr double keeper_sigma_m = 15;
    // Once the keeper has been recovered, the others' common wander grows without bound, and would drown the rest.
    constexpr double longest_move_m = 1e5;
    NormalEquations equations{unknowns_};
    std::vector<PingRow> rows;
    for (std::size_t index = 0; index < pings_.ends.size(); ++index) {
      const std::span<Sighting> ping = pings_.ping(index);
      rows.resize(std::max(rows.size(), ping.size()));
      for (std::size_t i = 0; i < ping.size(); ++i) {
        PingRow& row = rows[i];
        row.terms.clear();
        stretches_[ping[i].stretch].clock.append_terms(arrivals_[ping[i].arrival].time_s, 1, row.terms);
        fit_.slowness.append_terms(time_of(ping), per_mille * path_of(ping[i]).surveyed_m, row.terms);
        row.own_slopes = {1};
        row.residual = ping[i].residual_m;
        row.weight = weights_[index_of(ping[i])];
      }
      equations.add_ping(std::span{rows}.first(ping.size()), 1);
    }
    const auto pull_to_zero = [&](const Curve& curve, double sigma) {
      for (const Curve::Knot& knot : curve.knots) equations.add({{knot.unknown, 1}}, -knot.value, 1 / (sigma * sigma));
    };
    for (const Stretch& stretch : stretches_) stretch.clock.add_smoothness(vigours_[stretch.receiver], equations);
    for (const std::size_t keeper : pings_.timeline.keepers) pull_to_zero(stretches_[keeper].clock, keeper_sigma_m);
    fit_.slowness.add_smoothness(slowness_vigour_, equations);
    pull_to_zero(fit_.slowness, slowness_sigma);
    for (std::size_t i = 0; i < unknowns_ && is_settled; ++i)
      equations.add({{i, 1}}, 0, 1 / (longest_move_m * longest_move_m));
    return equations;
  }

  void learn_wander(const NormalEquations& equations) {
    std::vector<VarianceEstimate> of_clocks(vigours_.size(), VarianceEstimate{usual_clock_vigour});
    for (const Stretch& stretch : stretches_)
      stretch.clock.learn_smoothness(vigours_[stretch.receiver], equations, of_clocks[stretch.receiver]);
    std::ranges::transform(of_clocks, vigours_.begin(), &VarianceEstimate::value);
    VarianceEstimate of_slowness{usual_slowness_vigour};
    fit_.slowness.learn_smoothness(slowness_vigour_, equations, of_slowness);
    slowness_vigour_ = of_slowness.value();
  }

  // The mean is for the survey to find, so it is put into the delays.
  void centre_slowness() {
    double mean = 0;
    for (const Curve::Knot& knot : fit_.slowness.knots)
      mean += knot.value / static_cast<double>(fit_.slowness.knots.size());
    for (Curve::Knot& knot : fit_.slowness.knots) knot.value -= mean;
    for (Path& path : fit_.paths) path.delay_m += per_mille * mean * path.surveyed_m;
  }

  // Next to a step, or to arrivals that do not fit, nothing is known of the clock.
  void trim_stretches() {
    std::vector<Cut> direct(stretches_.size(), {HUGE_VAL, -HUGE_VAL});
    for (const Sighting& each : pings_.sightings) {
      Cut& own = direct[each.stretch];
      const double time_s = arrivals_[each.arrival].time_s;
      if (each.is_direct) own = {std::min(own.from_s, time_s), std::max(own.to_s, time_s)};
    }
    for (std::size_t i = 0; i < stretches_.size(); ++i) {
      Stretch& stretch = stretches_[i];
      if (direct[i].from_s > direct[i].to_s) direct[i] = {stretch.from_s, stretch.from_s};
      stretch.from_s = direct[i].from_s - (stretch.follows_step ? 0 : margin_s_);
      stretch.to_s = direct[i].to_s + (stretch.precedes_step ? 0 : margin_s_);
    }
  }

  std::span<const Arrival> arrivals_;
  const Array& array_;
  SyncPings& pings_;
  std::vector<Stretch>& stretches_;
  ClockFit fit_;
  std::vector<double> vigours_;  // By receiver.
  double slowness_vigour_ = usual_slowness_vigour;
  double margin_s_ = 0;
  std::size_t unknowns_ = 0;
  std::vector<std::uint32_t> path_indices_;  // By sighting, as are the weights.
  std::vector<double> weights_;
  std::vector<double> sorted_m_;
};

}  // namespace

ClockFit fit_clocks(std::span<const Arrival> arrivals, const Array& array, SyncPings& pings) {
  if (pings.sightings.empty()) return {.noises_m = std::vector<double>(array.sites.size())};
  return ClockFitter{arrivals, array, pings}.fit();
}

}  // namespace lutra::tracking::moorings
