#include "world/boat.hpp"

#include <utility>

#include "world/sea_bed.hpp"

namespace lutra::world {
namespace {

constexpr Duration step_time = 20ms;
constexpr Duration weather_time = 200ms;  // Gusts and the tide change slowly.
constexpr double propeller_lag_s = 0.1;

}  // namespace

void Boat::place(Position position) {
  const auto lock = catch_up();
  if (std::exchange(is_placed_, true)) return;
  truth_.origin = position;
  truth_.motion.position_m = {};
}

void Boat::turn_to(double heading_rad) {
  const auto lock = catch_up();
  if (!std::exchange(is_turned_, true)) truth_.motion.heading_rad = wrap_angle(heading_rad);
}

void Boat::set_sea_bed(std::shared_ptr<const SeaBed> sea_bed) {
  const auto lock = catch_up();
  if (!sea_bed_) sea_bed_ = std::move(sea_bed);
  look_again_at_m_ = 0;
}

std::shared_ptr<const SeaBed> Boat::sea_bed() const {
  const std::scoped_lock lock{mutex_};
  return sea_bed_;
}

bool Boat::is_placed() const {
  const std::scoped_lock lock{mutex_};
  return is_placed_;
}

void Boat::set_differences(const Build& build, const ChartErrors& chart_errors, const Turbulence& turbulence) {
  const auto lock = catch_up();
  truth_.build = build;
  chart_errors_ = chart_errors;
  turbulence_ = turbulence;
  look_again_at_m_ = 0;
}

double Boat::depth_m(double open_sea_m) {
  const auto lock = catch_up();
  return chart_errors_.depth_m(sea_bed_.get(), truth_.position(), open_sea_m);
}

double Boat::room_m(Position position) const {
  const std::scoped_lock lock{mutex_};
  return chart_errors_.room_m(sea_bed_.get(), position);
}

void Boat::set_battery_wh(double capacity_wh) {
  const auto lock = catch_up();
  truth_.nominal_wh = capacity_wh;
}

void Boat::set_charge(double charge) {
  const auto lock = catch_up();
  truth_.charge = charge;
}

void Boat::set_actuation(std::size_t thruster, double actuation) {
  if (thruster >= ordered_.size()) return;
  const auto lock = catch_up();
  ordered_[thruster] = std::isnan(actuation) ? 0 : std::clamp(actuation, -1.0, 1.0);
  ordered_until_[thruster] = time_ + thrust_lifetime;
}

void Boat::change(const std::function<void(Conditions&)>& edit) {
  const auto lock = catch_up();
  edit(truth_.conditions);
}

Truth Boat::truth() {
  const auto lock = catch_up();
  return truth_;
}

std::unique_lock<std::mutex> Boat::catch_up() {
  std::unique_lock lock{mutex_};
  const Time now = clock_();
  for (; time_ + step_time <= now.elapsed; time_ += step_time) step();
  truth_.unix_time_s = now.unix_time_s;
  return lock;
}

void Boat::step() {
  const double step_s = to_seconds(step_time);
  static const double kept_lag = std::exp(-step_s / propeller_lag_s);
  for (std::size_t side = 0; side < ordered_.size(); ++side) {
    const bool runs = time_ < ordered_until_[side] && truth_.conditions.motor_works[side] && truth_.charge > 0;
    const double wanted = runs ? ordered_[side] : 0;
    const double lag = (truth_.actuation[side] - wanted) * kept_lag;
    truth_.actuation[side] = wanted + (std::abs(lag) < 1e-4 ? 0 : lag);
    truth_.rpm[side] = settled_rpm(truth_.actuation[side]) / (truth_.conditions.is_fouled[side] ? 3 : 1);
  }
  drain(step_s);

  const Conditions& conditions = truth_.conditions;
  const double elapsed_s = to_seconds(time_);
  if (time_ % weather_time < step_time) {
    truth_.tide_mps = conditions.tide.at(elapsed_s);
    gust_mps_ = turbulence_.wind_mps(conditions.wind_mps, conditions.gust_share, elapsed_s) - conditions.wind_mps;
  }
  truth_.wind_mps = conditions.wind_mps + gust_mps_;
  const NorthEast before_m = truth_.motion.position_m;
  const WaveMotion waves = turbulence_.ride(conditions.waves, before_m, truth_.motion.heading_rad, elapsed_s);
  truth_.orbital_mps = waves.orbital_mps;
  const Loads loads{truth_.build.thrust[0] * thrust_n(truth_.rpm[0]), truth_.build.thrust[1] * thrust_n(truth_.rpm[1]),
                    truth_.current_mps() + waves.orbital_mps, truth_.wind_mps, waves.yaw_moment_nm};
  truth_.motion = advance(truth_.motion, loads, truth_.build, step_s);
  if (conditions.is_snagged) hold_at(before_m);
  const bool has_ground = sea_bed_ || chart_errors_.has_shoals();
  if (has_ground && is_placed_ && truth_.sailed_m >= look_again_at_m_) meet_the_ground(before_m);
  truth_.sailed_m += (truth_.motion.position_m - before_m).length();
}

void Boat::drain(double step_s) {
  const Build& build = truth_.build;
  truth_.power_w = hotel_draw_w(build) + motor_draw_w(build, truth_.rpm[0]) + motor_draw_w(build, truth_.rpm[1]);
  truth_.charge = std::max(0.0, truth_.charge - truth_.power_w * step_s / 3600 / truth_.capacity_wh());
}

// Checks for grounding. The ground stops a hull at once, but lets it back off.
void Boat::meet_the_ground(NorthEast before_m) {
  constexpr double refloated_m = 2;
  constexpr double precision_m = 0.1;
  const double room_m = chart_errors_.room_m(sea_bed_.get(), truth_.position());
  if (std::isinf(room_m)) {
    look_again_at_m_ = room_m;
    return;
  }
  truth_.least_room_m = std::max(0.0, std::min(room_m, truth_.least_room_m.value_or(room_m)));
  // No check is needed until the boat could have reached the ground, or come nearer than ever before. The factor 0.9
  // allows for the chart's error changing along the way.
  look_again_at_m_ =
      truth_.sailed_m + std::min(0.9 * room_m - precision_m, std::max(room_m - *truth_.least_room_m, precision_m));
  if (room_m > refloated_m) truth_.is_aground = false;
  if (room_m > 0) return;
  if (!std::exchange(truth_.is_aground, true)) ++truth_.groundings;
  if (room_m > chart_errors_.room_m(sea_bed_.get(), displaced(truth_.origin, before_m))) return;
  hold_at(before_m);
}

void Boat::hold_at(NorthEast place_m) {
  const NorthEast at_rest_mps = ((truth_.current_mps() + truth_.orbital_mps) * -1).rotated(-truth_.motion.heading_rad);
  truth_.motion.position_m = place_m;
  truth_.motion.surge_mps = at_rest_mps.north;
  truth_.motion.sway_mps = at_rest_mps.east;
}

}  // namespace lutra::world
