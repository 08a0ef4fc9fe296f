#include "traffic/own_ship.hpp"

#include <algorithm>
#include <utility>

#include "control/path_follower.hpp"
#include "control/speed_table.hpp"
#include "imc/positions.hpp"

namespace lutra::traffic {
namespace {

constexpr Duration coasting_time = 6s;
constexpr Duration path_timeout = 2500ms;
constexpr double drift_smoothing_s = 8;
constexpr double most_drift_mps = 1.5;
constexpr double least_path_speed_mps = 0.1;

}  // namespace

bool OwnShip::hear(const imc::EstimatedState& state, bool is_driven, Instant now) {
  const Position position = imc::position_of(state);
  if (!position.is_valid() || !std::isfinite(state.vx + state.vy + state.psi + state.r)) return false;
  position_ = position;
  motion_.velocity_mps = {state.vx, state.vy};
  motion_.heading_rad = state.psi;
  const double elapsed_s = to_seconds(now - std::exchange(heard_at_, now));
  if (now - recovery_heard_at_ > path_timeout) recovery_ = {};
  if (is_driven || is_steered()) thrust_at_ = now;

  NorthEast surprise_mps = motion_.velocity_mps - motion_.drift_mps;
  if (thrust_at_ + coasting_time > now && !is_just_armed_) {
    // Under thrust, only the sideways part of the drift can be measured, and only on a straight course.
    constexpr double straight_radps = 0.03;
    const NorthEast abeam = NorthEast::polar(1, state.psi + pi / 2);
    surprise_mps = abeam * (std::abs(state.r) < straight_radps ? dot(surprise_mps, abeam) : 0);
  }
  const double share = std::exchange(is_just_armed_, false) ? 1 : elapsed_s / (elapsed_s + drift_smoothing_s);
  const NorthEast drift_mps = motion_.drift_mps + surprise_mps * share;
  if (drift_mps.length() <= most_drift_mps) motion_.drift_mps = drift_mps;
  return true;
}

void OwnShip::hear(const imc::PathControlState& path, Instant now) {
  const bool is_sound = Position{path.start_lat, path.start_lon}.is_valid() &&
                        Position{path.end_lat, path.end_lon}.is_valid() && std::isfinite(path.lradius);
  path_ = is_sound ? std::optional{path} : std::nullopt;
  path_heard_at_ = now;
}

void OwnShip::hear(const imc::DesiredSpeed& speed) {
  static const control::SpeedTable speeds;
  path_speed_mps_ = std::isfinite(speed.value) ? speeds.to_mps({speed.value, speed.speed_units}) : 0;
}

bool OwnShip::hear(const imc::RecoveryState& recovery, Instant now) {
  recovery_heard_at_ = now;
  return (std::exchange(recovery_, recovery).speed > 0) != (recovery.speed > 0);
}

void OwnShip::set_loops(std::uint32_t loops, Instant now) {
  if (is_steered()) thrust_at_ = now;
  loops_ = loops;
  if ((loops & imc::CLoopsMask::path) == 0) path_.reset();
}

bool OwnShip::is_by_hand() const { return (loops_ & imc::CLoopsMask::teleoperation) != 0; }

bool OwnShip::is_steered() const {
  return is_by_hand() || recovery_.speed > 0 || (loops_ & (imc::CLoopsMask::path | imc::CLoopsMask::speed)) != 0;
}

std::optional<Intent> OwnShip::path(double span_s, bool is_overruled, Instant now) const {
  if (recovery_.speed > 0) return Intent{{offset_between(position_, {recovery_.lat, recovery_.lon})}, recovery_.speed};
  if (!path_ || now - path_heard_at_ > path_timeout) return std::nullopt;
  if (path_speed_mps_ < least_path_speed_mps) return Intent{};
  const NorthEast end_m = offset_between(position_, {path_->end_lat, path_->end_lon});
  Intent intent{{}, path_speed_mps_};
  if (is_circling()) {
    constexpr int most_points = 48;
    const double sense = (path_->flags & imc::PathControlState::Flags::cclockw) != 0 ? -1 : 1;
    const double step_m = std::min(10.0, path_->lradius / 2.0);
    const double first_rad = (end_m * -1).bearing_rad();
    const double points = std::clamp<double>(span_s * path_speed_mps_ / step_m, 12, most_points);
    const double step_rad = std::min(std::max(step_m, span_s * path_speed_mps_ / points) / path_->lradius, 0.5);
    intent.points_m.push_back(end_m + NorthEast::polar(path_->lradius, first_rad + sense * step_m / path_->lradius));
    for (int i = 2; i <= points; ++i)
      intent.points_m.push_back(end_m + NorthEast::polar(path_->lradius, first_rad + sense * step_rad * i));
    return intent;
  }
  // The path controllers head steeply for the line, and ease into it.
  constexpr double steep_m = 8;
  constexpr double eased_m = 24;
  const NorthEast start_m = offset_between(position_, {path_->start_lat, path_->start_lon});
  const NorthEast along = NorthEast::polar(1, (end_m - start_m).bearing_rad());
  const bool goes_straight = is_overruled && dot(start_m, along) > control::PathFollower::far_behind_m;
  const double left_m = goes_straight ? 0 : dot(end_m, along);
  const NorthEast abeam_m = end_m - along * left_m;
  if (left_m > 0) intent.points_m.push_back(abeam_m * 0.7 + along * std::min(steep_m, left_m));
  if (left_m > eased_m) intent.points_m.push_back(abeam_m + along * eased_m);
  intent.points_m.push_back(end_m);
  return intent;
}

}  // namespace lutra::traffic
