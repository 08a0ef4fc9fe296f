#include "tracking/belief.hpp"

#include <algorithm>

#include "tracking/hearing.hpp"
#include "tracking/mixture.hpp"
#include "tracking/motion_model.hpp"

namespace lutra::tracking {
namespace {

constexpr std::size_t most_hypotheses = 256;
constexpr double unknown_offset_m = 300;
constexpr double unknown_period_m = 40;

// Fitted to a Thelma tag heard from an Otter. Tags differ, so it is only where the estimate starts.
constexpr double usual_source_level_db = 70;
constexpr double source_level_sigma_db = 7;

// Predicts `arrival_offset` from one ping to the next, by the tag's period.
struct PeriodStep {
  double count = 0;   // Periods since the last timed ping. Zero if this ping does not fit the period.
  double late_m = 0;  // How much later the ping first arrived than the nominal period predicts.
  double span_s = 0;

  void carry(Hypothesis& hypothesis) const {
    if (count == 0 || hypothesis.timekeeping == Timekeeping::none) {
      hypothesis.reset(arrival_offset, 0, unknown_offset_m);
      hypothesis.reset(period_error, 0, unknown_period_m);
      return;
    }
    // For each kind of timekeeping: the jitter of one interval, and how the period wanders in a second.
    constexpr std::array jitters_m{0.1, 0.8, 5.0, 30.0};
    constexpr std::array wanders_m{0.002, 0.05, 0.05, 0.05};
    const auto kind = static_cast<std::size_t>(hypothesis.timekeeping);
    const double jitter_m2 = count * squared(jitters_m.at(kind));
    const double wander_m2 = span_s * squared(wanders_m.at(kind));
    Covariance& covariance = hypothesis.covariance;
    hypothesis.mean[arrival_offset] += count * hypothesis.mean[period_error] - late_m;
    covariance.row(arrival_offset) += count * covariance.row(period_error);
    covariance.col(arrival_offset) += count * covariance.col(period_error);
    covariance(arrival_offset, arrival_offset) += jitter_m2 + squared(count) * wander_m2 / 3;
    covariance(arrival_offset, period_error) += count * wander_m2 / 2;
    covariance(period_error, arrival_offset) += count * wander_m2 / 2;
    covariance(period_error, period_error) += wander_m2;
  }
};

PeriodStep periods_between(double from_s, double to_s, double period_s, const Settings& settings) {
  constexpr double most_periods = 500;
  if (period_s == 0) return {};
  const double count = std::round((to_s - from_s) / period_s);
  const double late_s = to_s - from_s - count * period_s;
  if (count < 1 || count > most_periods || std::abs(late_s) > std::min(period_s / 3, 1.0)) return {};
  return {count, late_s * settings.sound_speed_mps, to_s - from_s};
}

// Rings of hypotheses that evenly cover the water from which the first receiver could have heard the ping.
Mixture anywhere_near(const Ping& ping, const Settings& settings) {
  constexpr int bearings = 12;
  constexpr double growth = 1.6;
  constexpr double width = 0.25;
  constexpr double innermost_m = 12;
  Mixture mixture;
  const auto add = [&](NorthEast way_m, double sigma_m) {
    Hypothesis& each = mixture.emplace_back();
    const NorthEast place_m = ping.first().place_m + way_m;
    each.reset(north, place_m.north, sigma_m);
    each.reset(east, place_m.east, sigma_m);
    each.reset(north_speed, 0, settings.speed_mps);
    each.reset(east_speed, 0, settings.speed_mps);
    each.reset(source_level, usual_source_level_db, source_level_sigma_db);
    PeriodStep{}.carry(each);
    each.log_weight = 2 * std::log(sigma_m / settings.hearing_range_m);
  };
  add({}, innermost_m / 2);
  for (int ring = 0; innermost_m * std::pow(growth, ring) < 3 * settings.hearing_range_m; ++ring) {
    const double radius_m = innermost_m * std::pow(growth, ring);
    for (int i = 0; i < bearings; ++i)
      add(NorthEast::polar(radius_m, (2 * i + ring % 2) * pi / bearings), width * radius_m);
  }
  return mixture;
}

// Where the boat's own receiver was at each ping that it must have missed.
std::vector<ListeningLog::Moment> silences(double from_s, const Ping& ping, const Intervals& intervals,
                                           const ListeningLog& log) {
  constexpr int most = 30;
  std::vector<ListeningLog::Moment> moments;
  const auto add = [&](double begin_s, double end_s) {
    if (const auto moment = log.noisiest(begin_s, end_s)) moments.push_back(*moment);
  };
  if (std::ranges::count(ping.arrivals(), log.receiver, &Arrival::receiver) == 0) add(ping.time_s(), ping.time_s());
  if (intervals.longest_s == 0) return moments;
  for (int i = 1; i <= most; ++i) {
    const double due_s = ping.time_s() - i * intervals.longest_s;
    if (due_s < from_s + intervals.shortest_s / 2) break;
    add(due_s, intervals.is_regular() ? due_s : due_s + intervals.longest_s);
  }
  return moments;
}

void weigh_silences(Mixture& mixture, const std::vector<ListeningLog::Moment>& moments, const Settings& settings) {
  // Colliding codes and bubbles hide pings at any range, so a silence is only weak evidence.
  constexpr double trust = 0.6;
  const double scale = hearing_range_m(0) / settings.hearing_range_m;
  for (Hypothesis& each : mixture) {
    for (const auto& moment : moments) {
      const double range_m = (each.place_m() - moment.place_m).length();
      each.log_weight += std::log1p(-trust * chance_of_hearing(scale * range_m, moment.rpm));
    }
  }
}

// Moves the tag, and adds the change in its range from `receiver` to `arrival_offset`.
Hypothesis moved_before(const ReceiverPlace& receiver, Hypothesis hypothesis, SwimMode mode,
                        const MotionModel& motion) {
  const double range_m = receiver.range_m(hypothesis.place_m());
  const double variance_m2 = hypothesis.variance_m2();
  const double reach_m2 = squared(range_m) + variance_m2;
  const NorthEast from_m = hypothesis.place_m();
  const NorthEast slope = (from_m - receiver.place_m) * (1 / std::sqrt(reach_m2));
  hypothesis.shift_offset(0, slope * -1);
  Hypothesis moved = motion.moved(hypothesis, mode);
  const NorthEast way_m = moved.place_m() - from_m;
  const double way_m2 = dot(way_m, way_m) / 2 + motion.step(hypothesis.mode, mode).noise(north, north);
  moved.shift_offset(receiver.range_m(moved.place_m()) - range_m, slope,
                     way_m2 * (variance_m2 + way_m2 / 2) / (reach_m2 + way_m2));
  return moved;
}

// Each hypothesis continues unchanged, or changes either its swimming mode or its timekeeping.
Mixture predict(const Mixture& mixture, const ReceiverPlace& reference, const MotionModel& motion, bool fits_period) {
  constexpr double slip_chance = 0.001;
  Mixture next;
  next.reserve(mixture.size() * (swim_modes.size() + timekeepings.size() - 1));
  for (const Hypothesis& each : mixture) {
    for (const SwimMode mode : swim_modes) {
      const Hypothesis moved = moved_before(reference, each, mode, motion);
      next.push_back(moved);
      if (!fits_period || mode != each.mode) continue;
      for (const Timekeeping timekeeping : timekeepings) {
        if (timekeeping == each.timekeeping) continue;
        next.push_back(moved);
        next.back().timekeeping = timekeeping;
        next.back().log_weight += std::log(slip_chance);
      }
    }
  }
  return next;
}

// Whether the track may have been lost, or have settled on a mirror solution that no longer fits.
bool is_in_doubt(const Mixture& posteriors, const Ping& ping, const Settings& settings) {
  if (posteriors.empty()) return true;
  const Hypothesis& best = *std::ranges::max_element(posteriors, {}, &Hypothesis::log_weight);
  const double range_m = (best.place_m() - ping.first().place_m).length();
  return 3 * best.outliers >= std::max(ping.timed_count(), 2) || range_m > 1.5 * settings.hearing_range_m ||
         best.variance_m2() > squared(settings.hearing_range_m / 3);
}

// A fix depends on the three best clocks. With fewer, it also depends on earlier pings, so their trouble carries over.
ClockTrouble trouble_after(const ClockTrouble& before, const Ping& ping, double span_s, const Settings& settings) {
  constexpr double sigma_per_bound = 0.4;  // For a uniform error in one of three receivers round the tag.
  constexpr double good_bound_s = 0.002;
  constexpr double memory_s = 300;
  std::vector<double> bounds_s;
  std::ranges::transform(ping.arrivals(), std::back_inserter(bounds_s), &Arrival::clock_error_s);
  std::ranges::sort(bounds_s);
  const auto used = static_cast<std::size_t>(std::min(ping.timed_count(), 3));
  const double sigma_m = used < 2 ? 0 : sigma_per_bound * bounds_s[used - 1] * settings.sound_speed_mps;
  if (used == 3) return {sigma_m, bounds_s[2] > good_bound_s};
  return {std::max(sigma_m, before.sigma_m * std::exp(-std::abs(span_s) / memory_s)),
          before.is_short_of_clocks || settings.lacks_a_clock || (used > 0 && bounds_s.back() > good_bound_s)};
}

}  // namespace

Belief Belief::after(const Ping& ping, const Intervals& intervals, const ListeningLog& log,
                     const Settings& settings) const {
  const double new_period_s = intervals.is_regular() ? intervals.shortest_s : 0;
  const PeriodStep periods =
      new_period_s == period_s ? periods_between(timed_at_s, ping.time_s(), period_s, settings) : PeriodStep{};
  const bool is_timed = ping.first().is_timed();
  const Measurement measurement{ping, settings, statistics, log};
  Belief next{.heard_at_s = ping.time_s(),
              .heard_by = measurement.first(),
              .timed_at_s = is_timed ? ping.time_s() : timed_at_s,
              .timed_by = is_timed ? measurement.first() : timed_by,
              .period_s = is_timed ? new_period_s : period_s};

  const double span_s = ping.time_s() - heard_at_s;
  constexpr double level_drift_db2_per_s = 0.005;
  Mixture pieces;
  for (const Hypothesis& each :
       predict(mixture, timed_by, MotionModel{span_s, settings}, is_timed && periods.count > 0))
    split_into(each, ping.first().place_m, pieces);
  for (Hypothesis& each : pieces) {
    if (is_timed) periods.carry(each);
    if (each.covariance(source_level, source_level) < squared(source_level_sigma_db))
      each.covariance(source_level, source_level) += level_drift_db2_per_s * std::min(span_s, 3600.0);
    const bool keeps_period = periods.count > 0 && each.timekeeping != Timekeeping::none;
    measurement.update(each, keeps_period ? timed_by : measurement.first(), next.mixture);
  }

  if (is_in_doubt(next.mixture, ping, settings)) {
    constexpr double fresh_start_chance = 1e-3;
    // The longer the silence, the likelier that the tag is anywhere.
    const double log_chance = std::log(std::min(1.0, fresh_start_chance + squared(span_s / 3600)));
    for (Hypothesis& each : anywhere_near(ping, settings)) {
      each.log_weight += log_chance;
      measurement.update(each, measurement.first(), next.mixture);
    }
  }
  if (!mixture.empty()) weigh_silences(next.mixture, silences(heard_at_s, ping, intervals, log), settings);
  reduce(next.mixture, most_hypotheses);
  next.statistics = measurement.learn(next.mixture);

  Fix& result = next.fix;
  result = {.tag = ping.first().tag,
            .depth_m = ping.tag_depth_m(),
            .receivers = static_cast<int>(ping.arrivals().size()),
            .intervals = intervals};
  next.trouble = trouble_after(trouble, ping, span_s, settings);
  summarise(next.mixture, settings, next.trouble, result);
  double sent_m = -measurement.first().range_m(result.place_m);
  if (is_timed) {
    for (const Hypothesis& each : next.mixture) sent_m += each.weight() * each.mean[arrival_offset];
  }
  if (periods.count > 0) {
    double error_m = 0;
    for (const Hypothesis& each : next.mixture) error_m += each.weight() * each.mean[period_error];
    result.intervals.shortest_s = result.intervals.longest_s = period_s + error_m / settings.sound_speed_mps;
  }
  result.time_s = ping.time_s() + sent_m / settings.sound_speed_mps;
  return next;
}

}  // namespace lutra::tracking
