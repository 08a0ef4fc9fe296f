#include "safety/rearming.hpp"

#include "imc/fix_time.hpp"

namespace lutra::safety {

void SatelliteClock::hear(const imc::GpsFix& fix, Instant now) {
  if (const auto time_s = imc::unix_time_of(fix)) ahead_s_ = *time_s - to_seconds(now.time_since_epoch());
}

std::optional<double> SatelliteClock::time_s(Instant now) const {
  return ahead_s_ ? std::optional{*ahead_s_ + to_seconds(now.time_since_epoch())} : std::nullopt;
}

Rearming::Verdict Rearming::judge(std::optional<double> time_s, std::optional<double> range_m, Instant now) {
  // The saved time and the fix's time are each accurate to a second or two.
  constexpr double slack_s = 5;
  if (!warned_at_) {
    if (time_s && (*time_s < armed_at_s_ - slack_s || *time_s > armed_at_s_ + longest_absence_s))
      return Verdict::too_late;
    if (!time_s || !range_m) return Verdict::wait;
    warned_at_ = now;
  }
  if (range_m && *range_m <= least_range_m) return Verdict::too_near;
  // The light may take a second to begin.
  return now - *warned_at_ >= warning_time + 1s ? Verdict::arm : Verdict::warn;
}

}  // namespace lutra::safety
