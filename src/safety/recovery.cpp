#include "safety/recovery.hpp"

#include <numeric>

#include "imc/positions.hpp"
#include "safety/low_energy_detector.hpp"

namespace lutra::safety {
namespace {

constexpr double berth_radius_m = 4.5;
constexpr double there_m = 2;
constexpr double approach_per_s = 0.2;

// In a faster drift the boat heads into it all the time, since it would otherwise be turning constantly.
constexpr double idle_drift_mps = 0.4;
constexpr double least_way_made_mps = 0.3;

// At this distance from its berth, the boat leaves the way home and heads for the berth.
constexpr double berthing_m = 15;
constexpr double strayed_m = 40;
constexpr double guard_room_m = 8;

double length_m(const Trail& way, Position boat) {
  const auto legs_m = way.legs_m(boat);
  return std::transform_reduce(legs_m.begin(), legs_m.end(), 0.0, std::plus{}, std::mem_fn(&NorthEast::length));
}

}  // namespace

void Recovery::obey(const Order& order, imc::HelmRank holder, Instant now) {
  order_ = order;
  if (order.response == Response::return_home && !sets_off_at_) sets_off_at_ = now + order.berth.delay();
  has_set_off_ = sets_off_at_ && now >= *sets_off_at_;
  is_guarded_ = holder == imc::HelmRank::guard;
  if (order.response != Response::try_drive && !order.doubts_drive) trying_since_.reset();
  if (!trying_since_ && (order.response == Response::try_drive || order.doubts_drive)) trying_since_ = now;
  if (holder != imc::HelmRank::standby && holder != imc::HelmRank::failsafe_return) course_control_ = {};
  if (is_steering()) return;
  speed_mps_ = 0;
  course_control_ = {};
  if (order.response == Response::drift) return;
  // Somebody else may now take the boat anywhere.
  place_.reset();
  sets_off_at_.reset();
  guarded_from_.reset();
  next_berthing_.reset();
  is_home_ = is_under_way_ = false;
  passes_berths_ = true;
  way_at_guard_m_ = HUGE_VAL;
}

std::optional<control::Thrust> Recovery::steer(const imc::EstimatedState& state, Instant now) {
  const Position boat = imc::position_of(state);
  if (!is_steering() || !boat.is_valid() || !std::isfinite(state.vx + state.vy + state.psi + state.r))
    return std::nullopt;
  if (is_guarded_ && !guarded_from_) guarded_from_ = boat;
  if (!is_guarded_ && guarded_from_) meet_guard(boat, now);

  std::optional<NorthEast> velocity_mps;
  if (is_leaving_zone()) {
    velocity_mps = leave_zone(boat);
  } else if (order_.response != Response::try_drive) {
    velocity_mps = order_.response == Response::return_home && has_set_off_ ? sail_home(boat, now) : hold(boat);
  }
  speed_mps_ = velocity_mps ? std::max(velocity_mps->length(), 0.1) : 0;
  const control::Thrust thrust = course_control_.step(velocity_mps, order_.drift_mps, state, now);
  return velocity_mps ? thrust : try_drive(now);
}

// Called when the grounding guard gives the helm back. The boat holds a little farther out, since sailing back to the
// same place would trigger the guard again. A returning boat tries its way twice more before it distrusts it.
void Recovery::meet_guard(Position boat, Instant now) {
  const NorthEast pushed_m = offset_between(*std::exchange(guarded_from_, std::nullopt), boat);
  const Position clear = displaced(boat, NorthEast::polar(guard_room_m, pushed_m.bearing_rad()));
  if (is_returning()) {
    const double way_m = length_m(*way_.way(), boat);
    if (way_m < order_.berth.circles * order_.berth.spacing_m + strayed_m) passes_berths_ = false;
    fruitless_tries_ = way_m < way_at_guard_m_ - 10 ? 0 : fruitless_tries_ + 1;
    way_at_guard_m_ = std::min(way_at_guard_m_, way_m);
    if (fruitless_tries_ < 2) return;
    fruitless_tries_ = 0;
    if (way_m > order_.berth.range_m() + strayed_m) {
      way_at_guard_m_ = HUGE_VAL;
      return way_.distrust();
    }
    arrive(clear);
  }
  place_ = clear;
  if (!is_home_ || next_berthing_) return;
  next_berthing_ = now + berthing_pause_;
  berthing_pause_ = std::min<Duration>(2 * berthing_pause_, 1h);
}

std::optional<NorthEast> Recovery::sail_home(Position boat, Instant now) {
  const Trail& way = *way_.way();
  if (is_home_) {
    const bool tries_again = next_berthing_ && now >= *next_berthing_;
    const bool has_new_home = distance_m(arrived_for_, way.home()) > berthing_m;
    if (!tries_again && !has_new_home && distance_m(boat, *place_) < strayed_m + order_.berth.range_m())
      return hold(boat);
    is_home_ = false;
    next_berthing_.reset();
  }
  place_.reset();
  if (distance_m(boat, way.home()) < order_.berth.range_m() + berthing_m &&
      length_m(way, boat) < order_.berth.range_m() + berthing_m) {
    arrive(displaced(way.home(), order_.berth.spot_m(offset_between(way.home(), boat))));
    return hold(boat);
  }
  goal_ = way.next_corner();
  const NorthEast boat_m = offset_between(way.home(), boat);
  const NorthEast aim_m = offset_between(way.home(), way.aim());
  const NorthEast clear_m = order_.berth.clear_of_others_m(aim_m, boat_m);
  // Where the way itself crosses a spoke of berths, keeping clear of it would hold the boat back for ever.
  const bool is_held_back = (clear_m - aim_m).length() > there_m && (clear_m - boat_m).length() < hold_radius_m;
  if (is_held_back) crosses_until_ = now + 15s;
  return cruise_mps((passes_berths_ && now >= crosses_until_ ? clear_m : aim_m) - boat_m);
}

// Afterwards the boat holds where it has come out, and not at a place that may be in the zone.
NorthEast Recovery::leave_zone(Position boat) {
  place_ = boat;
  is_home_ = false;
  goal_ = *order_.way_out;
  return cruise_mps(offset_between(boat, goal_));
}

NorthEast Recovery::cruise_mps(NorthEast course_m) const {
  const double speed_mps = ground_speed_mps(course_m, order_.return_speed_mps, order_.drift_mps);
  return NorthEast::polar(std::max(speed_mps, least_way_made_mps), course_m.bearing_rad());
}

void Recovery::arrive(Position berth) {
  outlet_.info("the boat is home");
  place_ = berth;
  arrived_for_ = way_.way()->home();
  is_home_ = is_under_way_ = true;
}

std::optional<NorthEast> Recovery::hold(Position boat) {
  if (!place_) place_ = order_.place.value_or(boat);
  goal_ = is_home_ ? *place_ : confine_(*place_);
  const NorthEast to_go_m = offset_between(boat, goal_);
  const bool stems = order_.drift_mps.length() > idle_drift_mps;
  const double radius_m = is_home_ ? berth_radius_m : hold_radius_m;
  is_under_way_ = to_go_m.length() > (is_under_way_ || stems ? there_m : radius_m) || (is_under_way_ && stems);
  if (!is_under_way_ || order_.hold_speed_mps <= 0) return std::nullopt;
  return NorthEast::polar(std::min(order_.hold_speed_mps, approach_per_s * to_go_m.length()), to_go_m.bearing_rad());
}

// Going astern first may throw off weed or a line, and going ahead after it leaves the boat about where it was.
std::optional<control::Thrust> Recovery::try_drive(Instant now) {
  if (!trying_since_) return std::nullopt;
  constexpr double astern = -0.5;
  constexpr double ahead = 0.35;
  const double tried_s = to_seconds(now - *trying_since_);
  // A motor that stays blocked is given time to cool.
  const double period_s = tried_s < 60 ? 10 : 20;
  const double left_s = period_s - std::fmod(tried_s, period_s);
  if (left_s < 2.5) return control::Thrust{ahead, ahead};
  if (left_s > 3.5 && left_s < 6) return control::Thrust{astern, astern};
  return std::nullopt;
}

imc::RecoveryState Recovery::state() const {
  using Activity = imc::RecoveryState::Activity;
  const bool drifts =
      order_.response == Response::drift || (!is_returning() && !is_leaving_zone() && order_.hold_speed_mps <= 0);
  const Activity activity = order_.response == Response::try_drive                 ? Activity::trying_drive
                            : !is_steering() && order_.response != Response::drift ? Activity::none
                            : drifts                                               ? Activity::drifting
                            : is_returning()                                       ? Activity::returning
                                                                                   : Activity::holding;
  return {activity, goal_.lat_rad, goal_.lon_rad, static_cast<float>(speed_mps_)};
}

}  // namespace lutra::safety
