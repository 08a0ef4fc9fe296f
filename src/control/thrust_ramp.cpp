#include "control/thrust_ramp.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lutra::control {

double ThrustRamp::step(double wanted, Instant now) {
  wanted = std::isnan(wanted) ? 0 : std::clamp(wanted, -1.0, 1.0);
  const double elapsed_s = to_seconds(now - std::exchange(stepped_at_, now));
  allowance_ =
      settings_.rise_s > 0 ? std::min(free_step, allowance_ + (1 - free_step) * elapsed_s / settings_.rise_s) : 1;

  if (actuation_ != 0 && wanted * actuation_ <= 0) {
    actuation_ = 0;
    stopped_at_ = now;
  }
  const bool rests = wanted * direction_ < 0 && now - stopped_at_ < from_seconds(settings_.rest_s);
  const double size = rests ? 0 : std::min(std::abs(wanted), std::abs(actuation_) + allowance_);
  allowance_ -= std::clamp(size - std::abs(actuation_), 0.0, allowance_);
  if (size > 0) direction_ = std::copysign(1, wanted);
  actuation_ = size > 0 ? direction_ * size : 0;
  is_holding_back_ = actuation_ != wanted;
  return actuation_;
}

Duration ThrustRamp::step_period() const { return from_seconds(std::clamp(free_step * settings_.rise_s, 0.02, 0.25)); }

}  // namespace lutra::control
