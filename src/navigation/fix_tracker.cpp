#include "navigation/fix_tracker.hpp"

#include <algorithm>
#include <utility>

#include "imc/fix_time.hpp"
#include "imc/positions.hpp"

namespace lutra::navigation {
namespace {

using Validity = imc::GpsFix::Validity;
using Reason = imc::GpsFixRejection::Reason;

constexpr double least_deviation_m = 0.1;
constexpr double assumed_deviation_m = 3;
constexpr double velocity_deviation_mps = 0.1;
constexpr double fastest_believable_mps = 15;
constexpr double shortest_outage_s = 3;

// A receiver's first fixes are its worst, so a jump away from them is not disputed.
constexpr double settling_s = 10;

constexpr double longest_restart_s = 300;
constexpr double rearming_s = 30;

bool has(const imc::GpsFix& fix, unsigned bits) { return (fix.validity & bits) == bits; }

// Receivers make such steps whenever a satellite rises or sets.
double harmless_jump_m(double deviation_m) { return 3 + 2 * deviation_m; }

}  // namespace

std::optional<NorthEast> velocity_of(const imc::GpsFix& fix) {
  const bool is_valid = has(fix, Validity::valid_cog | Validity::valid_sog) &&
                        std::abs(fix.sog) < fastest_believable_mps && std::isfinite(fix.cog);
  return is_valid ? std::optional{NorthEast::polar(fix.sog, fix.cog)} : std::nullopt;
}

std::optional<Reason> FixTracker::add(const imc::GpsFix& message, double time_s, const Reckoning& reckoning) {
  const Position position = imc::position_of(message);
  const bool has_hacc = has(message, Validity::valid_hacc);
  if (!has(message, Validity::valid_pos) || !position.is_valid()) return Reason::invalid;
  if (has(message, Validity::valid_hdop) && !(message.hdop <= settings.max_hdop)) return Reason::above_max_hdop;
  if (has_hacc && !(message.hacc <= settings.max_hacc_m)) return Reason::above_max_hacc;
  const Fix fix{position, has_hacc ? std::max<double>(message.hacc, least_deviation_m) : assumed_deviation_m,
                velocity_of(message), time_s};

  unix_time_s_ = imc::unix_time_of(message);
  if (is_disarmed_ && !disarmed_since_s_) disarmed_since_s_ = time_s;
  const auto recalled = unix_time_s_ ? std::exchange(recalled_, std::nullopt) : std::nullopt;
  const double absence_s = recalled ? *unix_time_s_ - recalled->unix_time_s : HUGE_VAL;

  if (absence_s >= 0 && absence_s <= longest_restart_s) {
    take_up(*recalled, fix, absence_s);
  } else if (!filter_) {
    believe(fix);
    tracked_since_s_ = time_s;
  } else if (time_s - fixed_at_s_ > std::max(settings.timeout_s, shortest_outage_s)) {
    resume(fix, reckoning);
  } else if (!follow(fix)) {
    return Reason::above_threshold;
  }
  review_dispute(fix);

  PositionFilter& filter = filter_.value();
  if (fix.velocity_mps) filter.measure_velocity(*fix.velocity_mps, velocity_deviation_mps);
  if (filter.position_m().length() > settings.reference_change_m) {
    reference_ = displaced(reference_, filter.position_m());
    filter.recentre();
  }
  step_.reset();
  filter_time_s_ = fixed_at_s_ = time_s;
  fixed_m_ = filter.position_m();
  // Much of a fix's error wanders slowly, so filtering does not make it smaller.
  constexpr double usual_doubt_m = 4;
  fix_doubt_m_ = has_hacc ? 3 * fix.deviation_m : usual_doubt_m;
  return std::nullopt;
}

void FixTracker::set_disarmed(bool is_disarmed) {
  if (std::exchange(is_disarmed_, is_disarmed) && !is_disarmed) disarmed_since_s_.reset();
}

std::optional<KnownJump> FixTracker::known_jump() const {
  if (!unix_time_s_ || (!dispute_ && lingering_doubt_m() <= 0)) return std::nullopt;
  return KnownJump{.is_followed = !dispute_,
                   .unix_time_s = *unix_time_s_,
                   .age_s = fixed_at_s_ - (dispute_ ? dispute_->since_s : alternative_.value().since_s),
                   .jump_m = dispute_ ? dispute_->jump_m : alternative_.value().offset_m * -1,
                   .doubt_m = dispute_ ? dispute_->doubt_m : alternative_.value().doubt_m,
                   .position = displaced(reference_, fixed_m_)};
}

// A restart is treated as an outage in which the boat coasted for a few seconds, and then drifted.
void FixTracker::take_up(const KnownJump& jump, const Fix& fix, double absence_s) {
  constexpr double run_on_m = 10;
  constexpr double drift_doubt_mps = 0.25;
  const double since_s = fix.time_s - absence_s - jump.age_s;
  tracked_since_s_ = -HUGE_VAL;
  if (!jump.is_followed) {
    reference_ = jump.position;
    fixed_m_ = {};
    fixed_at_s_ = fix.time_s - absence_s;
    dispute_ = {since_s, jump.jump_m, jump.doubt_m};
    resume(fix, {jump.drift_mps * absence_s, run_on_m + drift_doubt_mps * absence_s, jump.drift_mps});
    // A fix that fits neither with the jump nor without it shows that the boat has not drifted as reckoned.
    if (!dispute_ || (dispute_->jump_m - jump.jump_m).length() == 0) return;
  }
  alternative_ = {jump.is_followed ? since_s : fix.time_s, jump.jump_m * -1, jump.doubt_m,
                  jump.jump_m.length() <= settings.useless_doubt_m};
  believe(fix);
}

bool FixTracker::follow(const Fix& fix) {
  PositionFilter& filter = filter_.emplace(predicted(fix.time_s));
  filter_time_s_ = fix.time_s;
  const NorthEast known_jump_m = jump_m().value_or(NorthEast{});
  const NorthEast measured_m = offset_between(reference_, fix.position) - known_jump_m;
  if (filter.deviations_from(measured_m, fix.deviation_m) <= settings.jump_deviations) {
    filter.measure_position(measured_m, fix.deviation_m);
    return true;
  }
  const NorthEast step_m = measured_m - filter.position_m();
  if (!step_) step_ = {fix.time_s};
  if ((step_m - step_->mean_m).length() > settings.jump_deviations * fix.deviation_m) step_->count = 0;
  step_->mean_m = step_->mean_m + (step_m - step_->mean_m) * (1.0 / ++step_->count);
  if (fix.time_s - step_->since_s >= settings.jump_acceptance_s) {
    judge_jump(fix, known_jump_m + step_->mean_m, fix.deviation_m + std::sqrt(filter.position_variance_m2()));
    return true;
  }
  // The velocity comes of the Doppler shift, and is often right when the position is not.
  constexpr double most_change_mps = 4;
  if (fix.velocity_mps && (*fix.velocity_mps - filter.velocity_mps()).length() < most_change_mps)
    filter.measure_velocity(*fix.velocity_mps, velocity_deviation_mps);
  return false;
}

// After an outage, the first fix can only be checked against dead reckoning.
void FixTracker::resume(const Fix& fix, const Reckoning& reckoning) {
  const NorthEast reckoned_m = fixed_m_ + reckoning.moved_m;
  const NorthEast jump_m = offset_between(reference_, fix.position) - reckoned_m;
  const double dispute_doubt_m = dispute_ ? dispute_->doubt_m : 0;
  // If the velocity is not the reckoned one, the current has changed, at some time during the outage.
  const double surprise_mps = (fix.velocity_mps.value_or(reckoning.velocity_mps) - reckoning.velocity_mps).length();
  const double doubt_m = reckoning.doubt_m + surprise_mps * (fix.time_s - fixed_at_s_);
  const double allowed_m = harmless_jump_m(fix.deviation_m) + fix_doubt_m_ + 1.5 * doubt_m;
  const double off_disputed_m = dispute_ ? (jump_m - dispute_->jump_m).length() : HUGE_VAL;

  if (off_disputed_m <= std::min(allowed_m, jump_m.length())) {
    filter_.emplace(offset_between(reference_, fix.position) - dispute_->jump_m, fix.deviation_m);
  } else if (jump_m.length() <= allowed_m + dispute_doubt_m || reckoning.doubt_m > settings.useless_doubt_m) {
    // The fix fits both with the jump and without it, so the other possibility is remembered.
    if (dispute_ && off_disputed_m <= allowed_m) {
      alternative_ = {fix.time_s, dispute_->jump_m * -1, dispute_doubt_m,
                      dispute_->jump_m.length() <= settings.useless_doubt_m};
    } else if (!alternative_ || jump_m.length() > harmless_jump_m(fix.deviation_m) + reckoning.doubt_m / 2) {
      alternative_ = {fix.time_s, jump_m * -1, doubt_m + dispute_doubt_m};
    }
    if (reckoning.doubt_m > settings.useless_doubt_m) tracked_since_s_ = fix.time_s;
    believe(fix);
  } else {
    filter_.emplace(reckoned_m, fix.deviation_m);
    judge_jump(fix, jump_m, reckoning.doubt_m + fix.deviation_m);
  }
}

void FixTracker::judge_jump(const Fix& fix, NorthEast jump_m, double added_doubt_m) {
  const double doubt_m = dispute_ ? dispute_->doubt_m : 0;
  const double harmless_m = harmless_jump_m(fix.deviation_m) + doubt_m;
  if (jump_m.length() <= harmless_m) return believe(fix);
  if (alternative_ &&
      (jump_m - alternative_->offset_m).length() <= std::min(harmless_m + alternative_->doubt_m, jump_m.length() / 2)) {
    alternative_.reset();
    return believe(fix);
  }
  dispute_ = {dispute_ ? dispute_->since_s : fix.time_s, jump_m, doubt_m + added_doubt_m};
}

void FixTracker::review_dispute(const Fix& fix) {
  const bool is_disarmed = is_disarmed_ && fix.time_s - disarmed_since_s_.value() > rearming_s;
  if (alternative_ && fix.time_s - alternative_->since_s > settings.dispute_s) alternative_.reset();
  if (alternative_ && is_disarmed) alternative_->is_likely = false;
  if (!dispute_) return;
  const bool has_no_case =
      is_disarmed || dispute_->since_s - tracked_since_s_ < settings.jump_acceptance_s + settling_s;
  const bool is_worn_out =
      fix.time_s - dispute_->since_s >= settings.dispute_s || dispute_->doubt_m > settings.useless_doubt_m / 2;
  if (!has_no_case && !is_worn_out) return;
  alternative_ = {fix.time_s, dispute_->jump_m * -1, dispute_->doubt_m,
                  !has_no_case && dispute_->jump_m.length() <= settings.useless_doubt_m};
  believe(fix);
}

void FixTracker::believe(const Fix& fix) {
  dispute_.reset();
  reference_ = fix.position;
  filter_.emplace(NorthEast{}, fix.deviation_m);
}

PositionFilter FixTracker::predicted(double time_s) const {
  PositionFilter filter = filter_.value();
  filter.predict(std::max(0.0, time_s - filter_time_s_), settings.acceleration_mps2);
  return filter;
}

double FixTracker::doubt_m() const { return fix_doubt_m_ + (dispute_ ? dispute_->doubt_m : 0); }

// It stays in full for half of `dispute_s`, and fades to zero during the other half.
double FixTracker::lingering_doubt_m() const {
  if (!alternative_ || !alternative_->is_likely || settings.dispute_s <= 0) return 0;
  const double share_left = 1 - (fixed_at_s_ - alternative_->since_s) / settings.dispute_s;
  return alternative_->offset_m.length() * std::clamp(2 * share_left, 0.0, 1.0);
}

}  // namespace lutra::navigation
