#include "devices/clock_keeper.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "devices/week_rollover.hpp"

namespace lutra::devices {
namespace {

using Source = imc::ClockQuality::Source;

// The kernel trims no further, and a crystal is never so far off.
constexpr double max_rate_ppm = 500;
constexpr double free_drift_ppm = 100;
constexpr double steered_drift_ppm = 5;

}  // namespace

void SentenceOffset::add(const imc::GpsFix& fix, double stamp_s, std::size_t wanted_count, Instant now) {
  using Valid = imc::GpsFix::Validity;
  constexpr unsigned needed = Valid::valid_pos | Valid::valid_date | Valid::valid_time;
  const auto time_s = to_unix_time_s({fix.utc_year, fix.utc_month, fix.utc_day, fix.utc_time});
  if ((fix.validity & needed) != needed || !time_s) return;
  wanted_count_ = wanted_count;
  added_at_ = now;
  // The fix may be from a driver that has not corrected its date.
  offsets_s_.push_back(stamp_s - undo_week_rollover(*time_s));
  while (offsets_s_.size() > wanted_count) offsets_s_.pop_front();
}

std::optional<double> SentenceOffset::offset_s(Instant now) const {
  if (offsets_s_.size() < wanted_count_ || now - added_at_ > 5s) return std::nullopt;
  // The fix that came soonest is nearest the truth.
  const auto [least_s, most_s] = std::ranges::minmax(offsets_s_);
  return most_s - least_s <= longest_latency_s ? std::optional{least_s} : std::nullopt;
}

bool PulseLock::is_regular(double stamp_s) {
  constexpr std::size_t remembered = 64;
  const double slack_s = 2 * settings.tolerance_s + (max_rate_ppm + free_drift_ppm) * 1e-6;
  const auto came_before = [&](double seconds) {
    return std::ranges::any_of(recent_stamps_s_, [&](double earlier_s) {
      return std::abs(stamp_s - earlier_s - seconds) <= seconds * slack_s;
    });
  };
  const bool is_regular = came_before(1) && came_before(2);
  recent_stamps_s_.push_back(stamp_s);
  if (recent_stamps_s_.size() > remembered) recent_stamps_s_.pop_front();
  return is_regular;
}

PulseLock::Correction PulseLock::add(double stamp_s, std::optional<double> sentence_offset_s, Instant now) {
  if (!is_regular(stamp_s)) return {};
  const bool was_right = measured_at_ && bound_s(now) < 0.1;
  if (!sentence_offset_s && !was_right) return {};
  const double expected_s = sentence_offset_s ? *sentence_offset_s - SentenceOffset::longest_latency_s / 2 : offset_s_;
  const double offset_s = stamp_s - settings.delay_s - std::round(stamp_s - expected_s);

  // One pulse that contradicts a locked clock is more likely noise than the truth; three in a row are not.
  const double far_s = std::max(1e-3, 4 * settings.tolerance_s);
  far_count_ = std::abs(offset_s - offset_s_) > far_s && was_right ? far_count_ + 1 : 0;
  if (far_count_ > 0 && far_count_ < 3) return {};
  far_count_ = 0;
  offset_s_ = offset_s;
  measured_at_ = now;
  if (!settings.steers) return {};

  if (std::abs(offset_s) > far_s) {
    for (double& earlier_s : recent_stamps_s_) earlier_s -= offset_s;
    offset_s_ = 0;
    return {.step_s = -offset_s};
  }
  constexpr double proportional_per_s = 0.5;
  constexpr double integral_per_s2 = 0.1;
  integral_ppm_ = std::clamp(integral_ppm_ + integral_per_s2 * offset_s * 1e6, -max_rate_ppm, max_rate_ppm);
  return {.rate_ppm = std::clamp(-proportional_per_s * offset_s * 1e6 - integral_ppm_, -max_rate_ppm, max_rate_ppm)};
}

void PulseLock::forget_time() {
  recent_stamps_s_.clear();
  measured_at_.reset();
  offset_s_ = 0;
  far_count_ = 0;
}

double PulseLock::bound_s(Instant now) const {
  const bool is_locked = std::abs(offset_s_) <= settings.tolerance_s;
  return std::max(std::abs(offset_s_), settings.tolerance_s) +
         (is_locked ? steered_drift_ppm : free_drift_ppm) * 1e-6 * to_seconds(now - *measured_at_);
}

imc::ClockQuality PulseLock::quality(std::optional<double> sentence_offset_s, Instant now) const {
  const imc::ClockQuality coarse = quality_by_sentences(sentence_offset_s);
  // Sentences that disagree with the last pulse mean that someone has set the clock since.
  const bool is_contradicted =
      sentence_offset_s && std::abs(*sentence_offset_s - offset_s_) > 2 * SentenceOffset::longest_latency_s;
  if (!measured_at_ || is_contradicted || (!has_pulses(now) && coarse.error_bound < bound_s(now))) return coarse;
  return {has_pulses(now) ? Source::pps : Source::holdover, offset_s_, bound_s(now)};
}

imc::ClockQuality quality_by_sentences(std::optional<double> offset_s) {
  if (!offset_s) return {Source::none, 0, HUGE_VAL};
  return {Source::gnss, *offset_s,
          std::max(std::abs(*offset_s), std::abs(*offset_s - SentenceOffset::longest_latency_s))};
}

}  // namespace lutra::devices
