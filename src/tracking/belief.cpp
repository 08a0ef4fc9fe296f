#include "tracking/belief.hpp"

#include <algorithm>

#include "tracking/hearing.hpp"
#include "tracking/mixture.hpp"
#include "tracking/motion_model.hpp"

namespace lutra::tracking {
namespace {

constexpr std::size_t most_hypotheses = 256;

// Fitted to a Thelma tag heard from an Otter. Tags differ, so it is only where the estimate starts.
constexpr double usual_source_level_db = 70;
constexpr double source_level_sigma_db = 7;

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

// One way in which a hypothesis may go on.
struct Branch {
  const Hypothesis* from;
  SwimMode mode;
  Timekeeping timekeeping;
  Channel channel;
  double log_slip_chance;
  double log_weight;  // With the chance of the mode.

  Hypothesis start() const {
    Hypothesis hypothesis = *from;
    hypothesis.timekeeping = timekeeping;
    hypothesis.channel = channel;
    hypothesis.log_weight += log_slip_chance;
    return hypothesis;
  }
};

// Each hypothesis continues unchanged, or changes its swimming mode, timekeeping or channel. The likeliest are first.
std::vector<Branch> branches_of(const Mixture& mixture, const MotionModel& motion, const ClockStep& clock) {
  const double log_slip_chance = std::log(0.001);
  const double log_channel_chance = std::log(0.005);
  constexpr double least_log_weight = -4;  // The slips of lighter ones would be dropped at once.
  std::vector<Branch> branches;
  for (const Hypothesis& each : mixture) {
    for (const SwimMode mode : swim_modes) {
      const double log_weight = each.log_weight + motion.log_chance(each, mode);
      if (!std::isfinite(log_weight)) continue;
      const auto add = [&](Timekeeping timekeeping, Channel channel, double log_chance) {
        branches.push_back({&each, mode, timekeeping, channel, log_chance, log_weight + log_chance});
      };
      add(each.timekeeping, each.channel, 0);
      if (mode != each.mode || each.log_weight < mixture.front().log_weight + least_log_weight) continue;
      for (const Timekeeping timekeeping : clock.timekeepings()) {
        if (timekeeping != each.timekeeping) add(timekeeping, each.channel, log_slip_chance);
      }
      if (each.channel == Channel::multipath) {
        add(each.timekeeping, Channel::clear, log_channel_chance);
      } else if (clock.carries(each)) {
        add(each.timekeeping, Channel::multipath, log_channel_chance);
      }
    }
  }
  std::ranges::stable_sort(branches, std::greater{}, &Branch::log_weight);
  return branches;
}

// Whether the tag's place is known about as well as its next step is, or better. The time of sending is then known too,
// and is the better thing to carry, since the new range can be linearised about wherever the tag turns out to be.
bool is_sharper_than_its_step(const Hypothesis& hypothesis, SwimMode mode, const MotionModel& motion) {
  const MotionModel::Step& step = motion.step(hypothesis.mode, mode);
  const NorthEast way_m = hypothesis.velocity_mps() * step.transition(north, north_speed);
  return hypothesis.variance_m2() < 3 * (dot(way_m, way_m) / 2 + step.noise(north, north));
}

// Adds the branch to `priors`, with its place and clock at a timed ping.
// Returns the receiver that their `arrival_offset` refers to, or null if it refers to the tag.
const ReceiverPlace* predict_timed(const Branch& branch, const ReceiverPlace& last_receiver,
                                   const Measurement& measurement, const MotionModel& motion, const ClockStep& clock,
                                   Mixture& priors) {
  Hypothesis prior = branch.start();
  const ReceiverPlace* reference = nullptr;
  if (!clock.carries(prior)) {
    reference = &measurement.first();
    prior = motion.moved(prior, branch.mode);
  } else if (is_sharper_than_its_step(prior, branch.mode, motion)) {
    measurement.refer_to_tag(prior, last_receiver);
    prior = motion.moved(prior, branch.mode);
  } else {
    reference = &last_receiver;
    prior = moved_before(last_receiver, prior, branch.mode, motion);
  }
  const double from_m = reference != nullptr ? reference->range_m(prior.place_m()) : 0;
  clock.advance(prior, measurement.first().range_m(prior.place_m()) - from_m, priors);
  return reference;
}

// In clear water the level changes by 4 dB in an hour. With multipath it does so in half a minute.
void let_level_drift(Hypothesis& hypothesis, double span_s) {
  const bool is_clear = hypothesis.channel == Channel::clear;
  double& variance_db2 = hypothesis.covariance(source_level, source_level);
  if (variance_db2 < squared(source_level_sigma_db))
    variance_db2 += is_clear ? 0.005 * std::min(span_s, 3600.0) : 0.5 * std::min(span_s, 100.0);
}

// Whether the receivers keep their places exactly, as those of a table of moorings do.
bool is_moored_after(const Belief& before, const Ping& ping) {
  const auto same = std::ranges::find(ping.arrivals(), before.first_receiver, &Arrival::receiver);
  if (before.mixture.empty() || same == ping.arrivals().end()) return before.is_moored;
  return (same->place_m - before.heard_by.place_m).length() == 0;
}

// Gathers the hypotheses after a ping. It keeps the best weight so far, so that hopeless ones are given up early.
class Posteriors {
public:
  explicit Posteriors(const Measurement& measurement) : measurement_{measurement} {}

  void update(const Hypothesis& prior, const ReceiverPlace* reference) {
    const std::size_t before = mixture.size();
    measurement_.update(prior, reference, best_ + least_kept_log_weight, mixture);
    for (std::size_t i = before; i < mixture.size(); ++i) best_ = std::max(best_, mixture[i].log_weight);
  }

  Mixture mixture;

private:
  const Measurement& measurement_;
  double best_ = -HUGE_VAL;
};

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
  const bool is_timed = ping.first().is_timed();
  const Measurement measurement{ping, settings, statistics, log};
  Belief next{.heard_at_s = ping.time_s(),
              .heard_by = measurement.first(),
              .first_receiver = ping.first().receiver,
              .is_moored = is_moored_after(*this, ping),
              .timed_at_s = is_timed ? ping.time_s() : timed_at_s,
              .timed_by = is_timed ? measurement.first() : timed_by,
              .beat = is_timed ? Beat::of(intervals) : beat};
  const ClockStep clock{beat, next.beat, next.timed_at_s - timed_at_s, settings};
  const double span_s = ping.time_s() - heard_at_s;
  const MotionModel motion{span_s, settings};

  Posteriors posteriors{measurement};
  Mixture priors;
  Mixture pieces;
  for (const Branch& branch : branches_of(mixture, motion, clock)) {
    priors.clear();
    const ReceiverPlace* reference = &timed_by;
    if (is_timed) {
      reference = predict_timed(branch, timed_by, measurement, motion, clock, priors);
    } else {
      priors.push_back(moved_before(timed_by, branch.start(), branch.mode, motion));
    }
    pieces.clear();
    for (Hypothesis& each : priors) {
      let_level_drift(each, span_s);
      measurement.let_depth_change(each, span_s);
      split_into(each, ping.first().place_m, pieces);
    }
    for (const Hypothesis& each : pieces) posteriors.update(each, reference);
  }

  if (is_in_doubt(posteriors.mixture, ping, settings)) {
    constexpr double fresh_start_chance = 1e-3;
    // The longer the silence, the likelier that the tag is anywhere.
    const double log_chance = std::log(std::min(1.0, fresh_start_chance + squared(span_s / 3600)));
    priors.clear();
    for (const Hypothesis& each : anywhere_near(ping, settings)) clock.start(each, priors);
    for (Hypothesis& each : priors) {
      each.log_weight += log_chance;
      measurement.let_depth_change(each, HUGE_VAL);
      posteriors.update(each, &measurement.first());
    }
  }
  next.mixture = std::move(posteriors.mixture);
  if (!mixture.empty()) weigh_silences(next.mixture, silences(heard_at_s, ping, intervals, log), settings);
  reduce(next.mixture, most_hypotheses);
  next.statistics = measurement.learn(next.mixture);

  Fix& result = next.fix;
  result = {.tag = ping.first().tag,
            .depth_m = ping.tag_depth_m(),
            .receivers = static_cast<int>(ping.arrivals().size()),
            .intervals = intervals};
  next.trouble = trouble_after(trouble, ping, span_s, settings);
  // The guess of such a depth is wrong in the same way at every ping.
  if (ping.may_be_deeper()) next.trouble.sigma_m = std::max(next.trouble.sigma_m, *ping.tag_depth_m() / 10);
  if (ping.timed_count() < 3) {
    // The blur differs from place to place, so it does not average out either.
    double blur_m = 0;
    for (const Hypothesis& each : next.mixture)
      blur_m += each.channel == Channel::clear ? 0 : each.weight() * blur_path_m;
    next.trouble.sigma_m = std::max(next.trouble.sigma_m, blur_m);
  }
  summarise(next.mixture, settings, next.trouble, result);
  if (next.is_moored) allow_for_mirror(next.mixture, result);
  double sent_m = -measurement.first().range_m(result.place_m);
  if (is_timed) {
    for (const Hypothesis& each : next.mixture) sent_m += each.weight() * each.mean[arrival_offset];
  }
  if (clock.fits() && intervals.is_regular()) {
    double error_m = 0;
    for (const Hypothesis& each : next.mixture) error_m += each.weight() * each.mean[period_error];
    result.intervals.shortest_s = result.intervals.longest_s = beat.period_s + error_m / settings.sound_speed_mps;
  }
  result.time_s = ping.time_s() + sent_m / settings.sound_speed_mps;
  return next;
}

}  // namespace lutra::tracking
