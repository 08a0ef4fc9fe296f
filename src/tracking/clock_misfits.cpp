#include <algorithm>
#include <map>

#include <Eigen/Cholesky>

#include "tracking/clock_signs.hpp"
#include "tracking/hypothesis.hpp"

// Three arrivals determine the place and the time of sending, so four or more can disagree. Each ping is solved by
// itself, by least-squares multilateration. Echoes leave residuals that differ from ping to ping; a wrong clock leaves
// one that stays, or drifts evenly.

namespace lutra::tracking {
namespace {

constexpr std::size_t window_pings = 24;
constexpr std::size_t least_pings = 12;
constexpr double misfit_noise_m = 2;

// One ping's residuals, in the order of its arrivals.
using Residuals = std::vector<double>;

double cost_of(const Residuals& residuals_m) {
  double cost = 0;
  for (const double residual_m : residuals_m) cost += std::log1p(squared(residual_m / misfit_noise_m));
  return cost;
}

// Gauss-Newton from the estimator's place. @param weight_of gives an arrival's weight, from its index and residual.
template <class Weight>
Residuals solve(const PlacedPing& ping, double depth_m, const Settings& settings, Weight weight_of) {
  constexpr int rounds = 8;
  constexpr double longest_step_m = 50;
  const std::vector<Arrival>& arrivals = ping.ping.arrivals();
  NorthEast place_m = ping.place_m;
  Residuals residuals_m(arrivals.size());
  const auto measure = [&](double sent_m) {
    for (std::size_t i = 0; i < arrivals.size(); ++i) {
      residuals_m[i] = (arrivals[i].time_s - ping.ping.time_s()) * settings.sound_speed_mps - sent_m -
                       range_m(arrivals[i], place_m, depth_m);
    }
  };
  measure(0);
  double sent_m = median_of(residuals_m);
  measure(sent_m);
  for (int round = 0; round < rounds; ++round) {
    Eigen::Matrix3d normal = 1e-6 * Eigen::Matrix3d::Identity();
    Eigen::Vector3d pull = Eigen::Vector3d::Zero();
    for (std::size_t i = 0; i < arrivals.size(); ++i) {
      const NorthEast way = (place_m - arrivals[i].place_m) * (1 / (range_m(arrivals[i], place_m, depth_m) + 1e-3));
      const Eigen::Vector3d slope{way.north, way.east, 1};
      const double weight = weight_of(i, residuals_m[i]);
      normal += weight * slope * slope.transpose();
      pull += weight * residuals_m[i] * slope;
    }
    Eigen::Vector3d step_m = normal.llt().solve(pull);
    step_m *= std::min(1.0, longest_step_m / (step_m.head<2>().norm() + 1e-9));
    place_m = place_m + NorthEast{step_m[0], step_m[1]};
    measure(sent_m += step_m[2]);
  }
  return residuals_m;
}

// Any one of four may be the wrong one, so each is given the whole misfit.
Residuals residuals_of_four(const PlacedPing& ping, double depth_m, const Settings& settings) {
  Residuals residuals_m = solve(ping, depth_m, settings, [](std::size_t, double) { return 1.0; });
  double squares_m2 = 0;
  for (const double residual_m : residuals_m) squares_m2 += squared(residual_m);
  // Least squares leave a quarter of an error in each of four.
  for (double& residual_m : residuals_m) residual_m = std::copysign(2 * std::sqrt(squares_m2), residual_m);
  return residuals_m;
}

Residuals residuals_at(const PlacedPing& ping, double depth_m, const Settings& settings) {
  constexpr std::size_t most_to_search = 7;
  const std::size_t count = ping.ping.arrivals().size();
  if (count == 4) return residuals_of_four(ping, depth_m, settings);
  Residuals best = solve(ping, depth_m, settings,
                         [](std::size_t, double residual_m) { return 1 / (1 + squared(residual_m / misfit_noise_m)); });
  if (count > most_to_search || cost_of(best) < 1) return best;
  // With few receivers, the estimator may have followed the wrong one and taken two others for echoes.
  for (std::size_t left_out = 0; left_out < count; ++left_out) {
    Residuals other = solve(ping, depth_m, settings, [&](std::size_t i, double) { return i == left_out ? 0.0 : 1.0; });
    if (cost_of(other) < cost_of(best)) best = std::move(other);
  }
  return best;
}

// If the tag sends no depth, the part of each residual that a greater depth would explain is removed.
Residuals residuals_of(const PlacedPing& ping, const Settings& settings) {
  constexpr double deeper_m = 30;
  Residuals residuals_m = residuals_at(ping, ping.depth_m, settings);
  if ((ping.ping.tag_depth_m() && !ping.ping.may_be_deeper()) || cost_of(residuals_m) < 1) return residuals_m;
  const Residuals deep_m = residuals_at(ping, ping.depth_m + deeper_m, settings);
  for (std::size_t i = 0; i < deep_m.size(); ++i)
    residuals_m[i] = std::clamp(0.0, std::min(residuals_m[i], deep_m[i]), std::max(residuals_m[i], deep_m[i]));
  return residuals_m;
}

struct Residual {
  Sample sample;
  double limit_m = 0;  // The most that errors in the positions and the speed of sound can explain.
};

struct Misfit {
  double share = 0;  // The share of the pings that exceed their limit and follow one trend.
  Sample middle;     // Of their trend. Its time is that of a ping which this receiver heard.
};

Misfit misfit_of(const std::vector<Residual>& residuals) {
  const auto is_over = [](const Residual& each) { return std::abs(each.sample.value_m) > each.limit_m; };
  if (residuals.size() < least_pings || 2 * std::ranges::count_if(residuals, is_over) < std::ssize(residuals))
    return {};
  std::vector<Sample> samples;
  std::ranges::transform(residuals, std::back_inserter(samples), &Residual::sample);
  const Trend trend{samples};
  const auto count = std::ranges::count_if(residuals, [&](const Residual& each) {
    return is_over(each) && trend.miss_m(each.sample) < misfit_noise_m + std::abs(each.sample.value_m) / 5;
  });
  return {static_cast<double>(count) / static_cast<double>(residuals.size()), trend.middle};
}

struct SolvedPing {
  const PlacedPing* ping;
  Residuals residuals_m;
};

// What one window of pings says of one receiver.
struct Verdict {
  double time_s = 0;
  NorthEast tag_m;
  std::optional<ClockDoubt> doubt;
  bool is_among_few = false;  // Most of the other receivers are not doubted.
};

using Verdicts = std::map<ReceiverId, std::vector<Verdict>>;

void judge(std::span<const SolvedPing> window, const Settings& settings, Verdicts& verdicts) {
  constexpr double place_error_m = 5;
  constexpr double speed_share = 0.02;
  constexpr double least_share = 0.65;
  std::map<ReceiverId, std::vector<Residual>> residuals;
  for (const auto& [ping, residuals_m] : window) {
    const std::vector<Arrival>& arrivals = ping->ping.arrivals();
    const double bound_s = std::ranges::max(arrivals, {}, &Arrival::clock_error_s).clock_error_s;
    for (std::size_t i = 0; i < arrivals.size(); ++i) {
      const double doubt_s = bound_s + speed_share * (arrivals[i].time_s - ping->ping.time_s());
      residuals[arrivals[i].receiver].push_back(
          {{ping->ping.time_s(), residuals_m[i]}, place_error_m + doubt_s * settings.sound_speed_mps});
    }
  }
  // With only four receivers, the residuals do not show which one is wrong.
  const auto is_of_four = [](const SolvedPing& each) { return each.residuals_m.size() == 4; };
  const bool is_shared = 2 * std::ranges::count_if(window, is_of_four) > std::ssize(window);
  std::vector<ReceiverId> regulars;
  for (const auto& [receiver, own] : residuals) {
    if (own.size() >= least_pings) regulars.push_back(receiver);
  }
  const PlacedPing& middle = *window[window.size() / 2].ping;
  std::vector<Verdict*> doubted;
  for (const ReceiverId receiver : regulars) {
    Verdict& verdict = verdicts[receiver].emplace_back(Verdict{middle.ping.time_s(), middle.place_m});
    if (const Misfit misfit = misfit_of(residuals[receiver]); misfit.share >= least_share) {
      verdict.doubt = {is_shared ? regulars : std::vector{receiver}, ClockDoubt::Sign::misfit, misfit.middle.time_s,
                       misfit.middle.value_m / settings.sound_speed_mps};
      doubted.push_back(&verdict);
    }
  }
  for (Verdict* verdict : doubted) verdict->is_among_few = !is_shared && 4 * doubted.size() < regulars.size();
}

// Tells a wrong clock from a lasting echo. Where the direct path is blocked, a receiver hears only echoes until the tag
// has moved on; a wrong clock stays wrong wherever the tag is. Among five receivers such echoes do no harm, since the
// estimator recognises them.
bool is_of_clock(std::span<const Verdict> run, std::span<const Verdict> all) {
  constexpr double lasting_s = 600;
  constexpr double least_way_m = 10;
  const bool reaches_an_end = &run.front() == &all.front() || &run.back() == &all.back();
  if (5 * run.size() < all.size() && !(reaches_an_end && std::abs(run.back().time_s - run.front().time_s) > lasting_s))
    return false;
  return std::ranges::any_of(run, [&](const Verdict& each) {
    return each.doubt &&
           (each.doubt->error_s < 0 || !each.is_among_few || (each.tag_m - run.front().tag_m).length() > least_way_m);
  });
}

// Reports each lasting run of doubted windows. One window without a doubt does not end a run.
void add_lasting_doubts(std::span<const Verdict> all, std::vector<ClockDoubt>& doubts) {
  const auto has_doubt = [&](std::size_t i) { return i < all.size() && all[i].doubt; };
  for (std::size_t first = 0, end = 1; first < all.size(); first = end++) {
    if (!has_doubt(first)) continue;
    while (has_doubt(end) || has_doubt(end + 1)) ++end;
    const auto run = all.subspan(first, end - first);
    if (!is_of_clock(run, all)) continue;
    for (auto verdict = run.rbegin(); verdict != run.rend(); ++verdict) {
      if (verdict->doubt) doubts.push_back(*verdict->doubt);
    }
  }
}

}  // namespace

std::vector<ClockDoubt> find_misfits(std::span<const PlacedPing> pings, const Settings& settings) {
  std::vector<SolvedPing> solved;
  for (const PlacedPing& ping : pings) {
    if (ping.ping.arrivals().size() >= 4) solved.push_back({&ping, residuals_of(ping, settings)});
  }
  // The windows overlap by half, and are counted from the latest ping.
  Verdicts verdicts;
  for (std::size_t end = solved.size(); end >= least_pings; end -= least_pings)
    judge(std::span{solved}.first(end).last(std::min(end, window_pings)), settings, verdicts);
  std::vector<ClockDoubt> doubts;
  for (const auto& [receiver, own] : verdicts) add_lasting_doubts(own, doubts);
  return doubts;
}

}  // namespace lutra::tracking
