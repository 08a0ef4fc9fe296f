#include "tracking/belief.hpp"

#include <algorithm>

#include "tracking/hearing.hpp"
#include "tracking/mixture.hpp"
#include "tracking/motion_model.hpp"

namespace lutra::tracking {
namespace {

constexpr std::size_t most_hypotheses = 256;
constexpr double unknown_due_m = 300;
constexpr double unknown_period_m = 40;

// Fitted to a Thelma tag heard from an Otter. Tags differ, so it is only where the estimate starts.
constexpr double usual_loudness_db = 70;
constexpr double loudness_sigma_db = 7;

// Carries the part `due` from one ping to the next.
struct Beat {
  double count = 0;   // Of periods since the last timed ping. Zero if this one is not on the beat.
  double late_m = 0;  // Its first arrival, from where the nominal period puts it.
  double span_s = 0;

  void carry(Hypothesis& hypothesis) const {
    if (count == 0 || hypothesis.timekeeping == Timekeeping::none) {
      hypothesis.reset(due, 0, unknown_due_m);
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
    hypothesis.mean[due] += count * hypothesis.mean[period_error] - late_m;
    covariance.row(due) += count * covariance.row(period_error);
    covariance.col(due) += count * covariance.col(period_error);
    covariance(due, due) += jitter_m2 + squared(count) * wander_m2 / 3;
    covariance(due, period_error) += count * wander_m2 / 2;
    covariance(period_error, due) += count * wander_m2 / 2;
    covariance(period_error, period_error) += wander_m2;
  }
};

Beat beat_between(double from_s, double to_s, double period_s, const Settings& settings) {
  constexpr double most_beats = 500;
  if (period_s == 0) return {};
  const double count = std::round((to_s - from_s) / period_s);
  const double late_s = to_s - from_s - count * period_s;
  if (count < 1 || count > most_beats || std::abs(late_s) > std::min(period_s / 3, 1.0)) return {};
  return {count, late_s * settings.sound_speed_mps, to_s - from_s};
}

// Rings of hypotheses that cover all within earshot of a receiver evenly.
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
    each.reset(loudness, usual_loudness_db, loudness_sigma_db);
    Beat{}.carry(each);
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

// Where the logged receiver was when a ping must have come that it did not hear.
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
  // Collisions and bubbles take pings at any range.
  constexpr double trust = 0.6;
  const double scale = hearing_range_m(0) / settings.hearing_range_m;
  for (Hypothesis& each : mixture) {
    for (const auto& moment : moments) {
      const double range_m = (each.place_m() - moment.place_m).length();
      each.log_weight += std::log1p(-trust * chance_of_hearing(scale * range_m, moment.rpm));
    }
  }
}

// The tag's own way changes when its ping is due at that receiver.
Hypothesis moved_before(const ReceiverPlace& ear, Hypothesis hypothesis, SwimMode gait, const MotionModel& motion) {
  const double range_m = ear.range_m(hypothesis.place_m());
  const double variance_m2 = hypothesis.variance_m2();
  const double reach_m2 = squared(range_m) + variance_m2;
  const NorthEast from_m = hypothesis.place_m();
  const NorthEast slope = (from_m - ear.place_m) * (1 / std::sqrt(reach_m2));
  hypothesis.shift_due(0, slope * -1);
  Hypothesis moved = motion.moved(hypothesis, gait);
  const NorthEast way_m = moved.place_m() - from_m;
  const double way_m2 = dot(way_m, way_m) / 2 + motion.step(hypothesis.gait, gait).noise(north, north);
  moved.shift_due(ear.range_m(moved.place_m()) - range_m, slope,
                  way_m2 * (variance_m2 + way_m2 / 2) / (reach_m2 + way_m2));
  return moved;
}

// Each hypothesis goes on as it was, or changes either its gait or its timekeeping.
Mixture branches(const Mixture& mixture, const ReceiverPlace& due_at, const MotionModel& motion, bool is_on_beat) {
  constexpr double slip_chance = 0.001;
  Mixture next;
  next.reserve(mixture.size() * (gaits.size() + timekeepings.size() - 1));
  for (const Hypothesis& each : mixture) {
    for (const SwimMode gait : gaits) {
      const Hypothesis moved = moved_before(due_at, each, gait, motion);
      next.push_back(moved);
      if (!is_on_beat || gait != each.gait) continue;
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
  return 3 * best.strays >= std::max(ping.timed_count(), 2) || range_m > 1.5 * settings.hearing_range_m ||
         best.variance_m2() > squared(settings.hearing_range_m / 3);
}

// A place rests on the three best clocks. With fewer, it still rests on the pings before.
ClockTrouble trouble_after(const ClockTrouble& before, const Ping& ping, double span_s, const Settings& settings) {
  constexpr double sigma_per_bound = 0.4;  // Of an evenly drawn error, in one of three receivers round the tag.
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
  const Beat beat = new_period_s == period_s ? beat_between(timed_at_s, ping.time_s(), period_s, settings) : Beat{};
  const bool is_timed = ping.first().is_timed();
  const Measurement measurement{ping, settings, quality, log};
  Belief next{.heard_at_s = ping.time_s(),
              .heard_by = measurement.first(),
              .timed_at_s = is_timed ? ping.time_s() : timed_at_s,
              .timed_by = is_timed ? measurement.first() : timed_by,
              .period_s = is_timed ? new_period_s : period_s};

  const double span_s = ping.time_s() - heard_at_s;
  constexpr double loudness_drift_db2_per_s = 0.005;
  Mixture pieces;
  for (const Hypothesis& each : branches(mixture, timed_by, MotionModel{span_s, settings}, is_timed && beat.count > 0))
    add_in_pieces(each, ping.first().place_m, pieces);
  for (Hypothesis& each : pieces) {
    if (is_timed) beat.carry(each);
    if (each.covariance(loudness, loudness) < squared(loudness_sigma_db))
      each.covariance(loudness, loudness) += loudness_drift_db2_per_s * std::min(span_s, 3600.0);
    const bool keeps_beat = beat.count > 0 && each.timekeeping != Timekeeping::none;
    measurement.weigh(each, keeps_beat ? timed_by : measurement.first(), next.mixture);
  }

  if (is_in_doubt(next.mixture, ping, settings)) {
    constexpr double fresh_start_chance = 1e-3;
    // The longer the silence, the likelier that the tag is anywhere.
    const double log_chance = std::log(std::min(1.0, fresh_start_chance + squared(span_s / 3600)));
    for (Hypothesis& each : anywhere_near(ping, settings)) {
      each.log_weight += log_chance;
      measurement.weigh(each, measurement.first(), next.mixture);
    }
  }
  if (!mixture.empty()) weigh_silences(next.mixture, silences(heard_at_s, ping, intervals, log), settings);
  reduce(next.mixture, most_hypotheses);
  next.quality = measurement.learn(next.mixture);

  Fix& result = next.fix;
  result = {.tag = ping.first().tag,
            .depth_m = ping.tag_depth_m(),
            .receivers = static_cast<int>(ping.arrivals().size()),
            .intervals = intervals};
  next.trouble = trouble_after(trouble, ping, span_s, settings);
  summarise(next.mixture, settings, next.trouble, result);
  double sent_m = -measurement.first().range_m(result.place_m);
  if (is_timed) {
    for (const Hypothesis& each : next.mixture) sent_m += each.weight() * each.mean[due];
  }
  if (beat.count > 0) {
    double error_m = 0;
    for (const Hypothesis& each : next.mixture) error_m += each.weight() * each.mean[period_error];
    result.intervals.shortest_s = result.intervals.longest_s = period_s + error_m / settings.sound_speed_mps;
  }
  result.time_s = ping.time_s() + sent_m / settings.sound_speed_mps;
  return next;
}

}  // namespace lutra::tracking
