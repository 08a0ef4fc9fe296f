#include "tracking/tag_clock.hpp"

namespace lutra::tracking {
namespace {

constexpr double unknown_offset_m = 300;
constexpr double unknown_period_m = 40;

// A watch crystal is made to within 20 ppm, and runs slow by up to 20 ppm more in cold water.
constexpr double crystal_drift = 40e-6;

struct ClockNoise {
  double jitter_m;  // Of one interval.
  double wander_m;  // Of the period, in a second.
};

// By Timekeeping. The second of a crystal wanders by 1 ppm in an hour, which is several times what a tag on a fish
// has shown. That of a loose clock wanders by 40, as a crystal may on a dive through a thermocline.
constexpr std::array<ClockNoise, 4> period_noises{{{0.1, 0.002}, {0.8, 0.05}, {5, 0.05}, {30, 0.05}}};
constexpr std::array<ClockNoise, 4> second_noises{{{0.05, 2.5e-5}, {0.5, 1e-3}, {5, 5e-3}, {30, 5e-3}}};
constexpr std::array second_timekeepings{Timekeeping::crystal, Timekeeping::loose, Timekeeping::none};

}  // namespace

Beat Beat::of(const Intervals& intervals) {
  if (intervals.is_regular()) return {intervals.shortest_s, intervals.are_whole_seconds, true};
  return intervals.are_whole_seconds ? Beat{1, true, false} : Beat{};
}

ClockStep::ClockStep(const Beat& before, const Beat& beat, double gap_s, const Settings& settings)
    : beat_{beat},
      is_new_beat_{before.period_s != beat.period_s || before.is_regular != beat.is_regular},
      gap_s_{gap_s},
      sound_speed_mps_{settings.sound_speed_mps} {
  constexpr double most_periods = 500;
  constexpr double most_seconds = 7200;
  if (beat.period_s == 0 || is_new_beat_) return;
  const double count = std::round(gap_s / beat.period_s);
  const double late_s = gap_s - count * beat.period_s;
  const bool fits = beat.is_regular ? count <= most_periods && std::abs(late_s) <= std::min(beat.period_s / 3, 1.0)
                                    : count <= most_seconds;
  if (fits && count >= 1) count_ = count;
}

std::span<const Timekeeping> ClockStep::timekeepings() const {
  if (!fits()) return {};
  if (beat_.is_regular) return tracking::timekeepings;
  return second_timekeepings;
}

bool ClockStep::carries(const Hypothesis& hypothesis) const {
  return fits() && hypothesis.timekeeping != Timekeeping::none;
}

void ClockStep::start(Hypothesis hypothesis, Mixture& priors) const {
  hypothesis.reset(arrival_offset, 0, unknown_offset_m);
  hypothesis.timekeeping = Timekeeping::crystal;
  if (beat_.is_whole_seconds) {
    const double whole_s = std::round(beat_.period_s);
    hypothesis.log_weight -= std::numbers::ln2;
    hypothesis.reset(period_error, (whole_s - beat_.period_s) * sound_speed_mps_,
                     crystal_drift * beat_.period_s * sound_speed_mps_);
    priors.push_back(hypothesis);
  }
  // The other kind: a period that is only near whole seconds, or random intervals that were so by chance.
  if (beat_.period_s > 0 && !beat_.is_regular) {
    hypothesis.timekeeping = Timekeeping::none;
  } else {
    hypothesis.reset(period_error, 0, unknown_period_m);
  }
  priors.push_back(hypothesis);
}

void ClockStep::advance(Hypothesis hypothesis, double further_m, Mixture& priors) const {
  if (is_new_beat_) return start(hypothesis, priors);
  if (!carries(hypothesis)) {
    hypothesis.reset(arrival_offset, 0, unknown_offset_m);
    if (beat_.is_regular || beat_.period_s == 0) {
      hypothesis.reset(period_error, 0, unknown_period_m);
    } else {
      hypothesis.reset(period_error, 0, crystal_drift * sound_speed_mps_);
    }
    return priors.push_back(hypothesis);
  }
  double& offset_m = hypothesis.mean[arrival_offset];
  offset_m += count_ * hypothesis.mean[period_error] - (gap_s_ - count_ * beat_.period_s) * sound_speed_mps_;
  // Another first receiver, or a long drift, may put the arrival nearer to the next second than to its own.
  if (!beat_.is_regular) offset_m -= sound_speed_mps_ * std::round((offset_m + further_m) / sound_speed_mps_);

  const ClockNoise noise =
      (beat_.is_regular ? period_noises : second_noises).at(static_cast<std::size_t>(hypothesis.timekeeping));
  constexpr double usual_interval_s = 60;
  const double intervals = beat_.is_regular ? count_ : std::max(1.0, gap_s_ / usual_interval_s);
  const double wander_m2 = gap_s_ * squared(noise.wander_m);
  Covariance& covariance = hypothesis.covariance;
  covariance.row(arrival_offset) += count_ * covariance.row(period_error);
  covariance.col(arrival_offset) += count_ * covariance.col(period_error);
  covariance(arrival_offset, arrival_offset) += intervals * squared(noise.jitter_m) + squared(count_) * wander_m2 / 3;
  covariance(arrival_offset, period_error) += count_ * wander_m2 / 2;
  covariance(period_error, arrival_offset) += count_ * wander_m2 / 2;
  covariance(period_error, period_error) += wander_m2;
  priors.push_back(hypothesis);
}

}  // namespace lutra::tracking
