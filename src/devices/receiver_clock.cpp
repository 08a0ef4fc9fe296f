#include "devices/receiver_clock.hpp"

namespace lutra::devices {
namespace {

constexpr Duration report_lifetime = 2500ms;
constexpr Duration longest_code_time = 5s;
constexpr double pulse_error_s = 50e-6;

// UT= is sent a tenth of a second into the second that it names.
constexpr double second_margin_s = 0.1;

// "(+)" alone rounds to ten seconds, and a clock that has run free may have slipped into the next second.
constexpr double lost_second_s = 0.4;

}  // namespace

void ReceiverClock::hear(const imc::ClockQuality& quality, Instant now) {
  // With two clock tasks, the one that knows more counts.
  if (quality.error_bound > computer_error_s(now) && quality.source < quality_.source &&
      quality.source <= imc::ClockQuality::Source::gnss)
    return;
  quality_ = quality;
  quality_at_ = now;
  if (quality.source != imc::ClockQuality::Source::pps) return;
  if (settings.uses_pps && (!pulse_at_ || now - *pulse_at_ > report_lifetime)) {
    error_before_s_ = pulse_at_ ? pulse_error_s + drift_s(*pulse_at_, now) : HUGE_VAL;
    corrected_at_ = now;
    if (pulse_at_ && error_before_s_ > lost_second_s) set_at_.reset();
  }
  pulse_at_ = now;
}

double ReceiverClock::computer_error_s(Instant now) const {
  const bool is_known = quality_at_ && *quality_at_ >= stale_until_ && now - *quality_at_ <= report_lifetime &&
                        quality_.source != imc::ClockQuality::Source::none;
  return is_known ? quality_.error_bound : HUGE_VAL;
}

void ReceiverClock::set(Instant sent_at, double error_s, bool is_whole) {
  if (!is_whole && !knows_seconds()) return;
  if (!settings.uses_pps || !knows_seconds()) {
    error_before_s_ = set_at_ ? set_error_s_ + drift_s(*set_at_, sent_at) : HUGE_VAL;
    corrected_at_ = sent_at;
  }
  set_at_ = sent_at;
  set_error_s_ = error_s;
  if (error_s > (settings.uses_pps ? second_margin_s : lost_second_s)) set_at_.reset();
}

void ReceiverClock::forget() {
  set_at_.reset();
  set_error_s_ = 0;
  corrected_at_ = noisy_until_ = {};
  error_before_s_ = HUGE_VAL;
}

ReceiverClock::Bound ReceiverClock::present_bound(Instant now) const {
  if (now < noisy_until_) return {.basis = "the line is noisy"};
  if (!set_at_)
    return {.basis =
                quality_at_ ? "its clock has not been set from a good one" : "no task watches the computer's clock"};
  if (settings.uses_pps) {
    if (!pulse_at_) return {.basis = "no pulses have been seen"};
    // The last pulse came up to a second before it was reported.
    return {pulse_error_s + drift_s(*pulse_at_ - 1s, now),
            now - *pulse_at_ <= report_lifetime ? "locked to pulses" : "running free since the last pulse"};
  }
  const double error_s = set_error_s_ + drift_s(*set_at_, now);
  if (half_second == HalfSecond::unchecked) return {error_s + 0.5, "set over the line, and not yet read back"};
  return {error_s,
          half_second == HalfSecond::checked ? "set over the line" : "set over the line, and cannot be read back"};
}

ReceiverClock::Bound ReceiverClock::bound(double age_s, Instant now) const {
  if (!is_plausible(age_s)) return {.basis = "its stamp is far from the computer's clock"};
  Bound present = present_bound(now);
  // A clock that was ahead makes a stamp from before its correction look like one from after. That can be so only for
  // as long as a tag's code lasts.
  const double doubt_s = now - corrected_at_ < longest_code_time ? error_before_s_ : 0;
  if (to_seconds(now - corrected_at_) < age_s + doubt_s && error_before_s_ > present.error_s)
    return {error_before_s_, "stamped before its clock was corrected"};
  return present;
}

}  // namespace lutra::devices
