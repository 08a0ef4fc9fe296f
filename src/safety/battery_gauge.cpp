#include "safety/battery_gauge.hpp"

#include <algorithm>
#include <utility>

namespace lutra::safety {

void BatteryGauge::count(std::optional<double> charge_percent, double power_w, Instant now) {
  constexpr double jump_percent = 2;
  constexpr std::size_t max_marks = 6;
  used_wh_ += power_w * to_seconds(now - std::exchange(counted_at_, now).value_or(now)) / 3600;
  const auto before = std::exchange(last_percent_, charge_percent);
  if (!before || !charge_percent) return;
  // A jump in the charge means that a pack was changed or its gauge was reset, and says nothing about the capacity.
  if (*charge_percent < *before - jump_percent || *charge_percent > *before + 1) return marks_.clear();
  // Packs report whole percents, so only the moment of a fall is exact.
  if (*charge_percent >= (marks_.empty() ? *before : marks_.back().percent - 0.99)) return;
  if (marks_.size() == max_marks) marks_.pop_front();
  marks_.push_back({used_wh_, *charge_percent});
}

double BatteryGauge::capacity_wh() const {
  constexpr std::size_t least_marks = 4;
  if (marks_.size() < least_marks) return nominal_wh_;
  const double wh_per_percent =
      (marks_.back().used_wh - marks_.front().used_wh) / (marks_.front().percent - marks_.back().percent);
  return std::min(100 * wh_per_percent, nominal_wh_);
}

}  // namespace lutra::safety
