#include "safety/low_energy_detector.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "mission/energy.hpp"

namespace lutra::safety {
namespace {

constexpr double slowest_mps = 0.6;
constexpr double pace_step_mps = 0.1;

// Against a current that is too strong for the boat, this slow headway is assumed, since the current will ease.
constexpr double least_headway_mps = 0.25;

// The packs round to whole percents.
constexpr double rounding_percent = 1;
constexpr double nearly_flat_percent = 5;
constexpr double recharge_percent = 10;

}  // namespace

double ground_speed_mps(NorthEast course, double water_speed_mps, NorthEast drift_mps) {
  const NorthEast along = course * (1 / std::max(course.length(), 1e-9));
  const double across_mps = cross(along, drift_mps);
  const double spare_m2ps2 = water_speed_mps * water_speed_mps - across_mps * across_mps;
  return spare_m2ps2 < 0 ? -1 : dot(along, drift_mps) + std::sqrt(spare_m2ps2);
}

LowEnergyDetector::LowEnergyDetector(const control::SpeedTable& speeds) : speeds_{speeds} {
  const double top_mps = speeds.mps.back();
  for (int step = 0; paces_.empty() || paces_.back().speed_mps < top_mps; ++step) {
    const double speed_mps = std::min(slowest_mps + step * pace_step_mps, top_mps);
    paces_.push_back({speed_mps, mission::sailing_w(speeds, speeds.to_rpm({speed_mps}))});
  }
}

LowEnergyDetector::Pace LowEnergyDetector::cheapest_pace(NorthEast leg_m, NorthEast drift_mps, double least_mps) const {
  const auto scaled = [&](Pace pace) { return Pace{pace.speed_mps * speed_scale_, pace.power_w}; };
  Pace best = scaled(paces_.back());
  double least_j_per_m = HUGE_VAL;
  const auto consider = [&](Pace pace) {
    const double headway_mps = ground_speed_mps(leg_m, pace.speed_mps, drift_mps);
    if (headway_mps < least_headway_mps || pace.power_w / headway_mps >= least_j_per_m) return;
    least_j_per_m = pace.power_w / headway_mps;
    best = pace;
  };
  const double by_table_mps = speeds_.to_mps({least_mps / speed_scale_});
  consider(scaled({by_table_mps, mission::sailing_w(speeds_, speeds_.to_rpm({by_table_mps}))}));
  for (const Pace pace : paces_) {
    if (pace.speed_mps > by_table_mps) consider(scaled(pace));
  }
  return best;
}

double LowEnergyDetector::energy_wh(std::span<const NorthEast> legs_m, NorthEast drift_mps) const {
  double energy_j = 0;
  for (const NorthEast leg_m : legs_m) {
    const Pace pace = cheapest_pace(leg_m, drift_mps, settings.return_speed_mps);
    energy_j +=
        pace.power_w * leg_m.length() / std::max(ground_speed_mps(leg_m, pace.speed_mps, drift_mps), least_headway_mps);
  }
  return energy_j / 3600;
}

void LowEnergyDetector::learn(NorthEast drift_mps, double speed_scale, Instant now) {
  constexpr double smoothing_s = 45;
  const double elapsed_s = std::min(to_seconds(now - std::exchange(learnt_at_, now).value_or(now)), 1.0);
  drift_mps_ = drift_mps_ + (drift_mps - drift_mps_) * (elapsed_s / smoothing_s);
  if (speed_scale > 0) speed_scale_ += (std::clamp(speed_scale, 0.5, 1.0) - speed_scale_) * elapsed_s / smoothing_s;
}

void LowEnergyDetector::cost(std::span<const NorthEast> legs_m, double capacity_wh) {
  way_m_ = 0;
  for (const NorthEast leg_m : legs_m) way_m_ += leg_m.length();
  const double still_wh = energy_wh(std::array{NorthEast{way_m_, 0}}, {});
  way_percent_ = 100 * settings.margin * std::max(still_wh, energy_wh(legs_m, drift_mps_)) / capacity_wh;
}

double LowEnergyDetector::needed_percent() const { return settings.reserve_percent + rounding_percent + way_percent_; }

std::optional<Trouble> LowEnergyDetector::find_lack(std::optional<double> charge_percent, bool is_tripped) {
  const bool lacks = charge_percent && *charge_percent <= needed_percent();
  if (lacks && is_tripped) least_charge_percent_ = std::min(*charge_percent, least_charge_percent_.value_or(100));
  if (charge_percent && least_charge_percent_ && *charge_percent > *least_charge_percent_ + recharge_percent) forget();
  if (!lacks) return least_charge_percent_ ? std::optional{Trouble{"the batteries are low", false}} : std::nullopt;
  return Trouble{fmt::format("{:.0f} % is left, and {:.0f} m home with the reserve take {:.0f} %", *charge_percent,
                             way_m_, needed_percent())};
}

double LowEnergyDetector::speed_mps(NorthEast leg_m, NorthEast drift_mps, std::optional<double> charge_percent) const {
  const bool must_save = charge_percent && *charge_percent < nearly_flat_percent + way_percent_;
  const double least_mps = must_save ? std::min(slowest_mps, settings.return_speed_mps) : settings.return_speed_mps;
  return cheapest_pace(leg_m, drift_mps, least_mps).speed_mps;
}

}  // namespace lutra::safety
