#include "mission/reference_follower.hpp"

#include <fmt/format.h>

#include "imc/msg/desired_speed.hpp"
#include "imc/positions.hpp"
#include "imc/reflection.hpp"
#include "mission/maneuver_settings.hpp"

namespace lutra::mission {
namespace {

// A new leg restarts the guidance, so a goal that only jitters does not get one.
bool is_much_the_same(const Order& a, const Order& b) {
  constexpr double jitter_m = 1;
  return a.kind == b.kind && a.path.speed == b.path.speed && a.path.speed_units == b.path.speed_units &&
         a.path.lradius == b.path.lradius && a.path.flags == b.path.flags &&
         distance_m({a.path.end_lat, a.path.end_lon}, {b.path.end_lat, b.path.end_lon}) < jitter_m;
}

}  // namespace

void ReferenceFollower::hear(const imc::Reference& reference, const imc::Header& sender, Instant now) {
  using Flags = imc::Reference::Flags;
  if (maneuver_.control_src != imc::no_system && maneuver_.control_src != sender.source) return;
  if (maneuver_.control_ent != imc::no_entity && maneuver_.control_ent != sender.source_entity) return;
  const auto has = [&](unsigned flag) { return (reference.flags & flag) != 0; };
  if (!imc::is_finite(reference) || (has(Flags::location) && !imc::position_of(reference).is_valid())) return;

  heard_at_ = now;
  state_.reference = reference;
  is_done_ = is_done_ || has(Flags::mandone);
  if (has(Flags::location)) goal_ = imc::position_of(reference);
  const auto* speed = reference.speed.as<imc::DesiredSpeed>();
  if (has(Flags::speed) && speed != nullptr) speed_ = {speed->value, speed->speed_units};
  radius_m_ = has(Flags::radius) ? reference.radius : 0;
}

Order ReferenceFollower::update(const Situation& situation) {
  using Proximity = imc::FollowRefState::Proximity;
  if (is_done_) return Order::done();
  if (maneuver_.timeout > 0 && to_seconds(situation.now - heard_at_) > maneuver_.timeout) {
    return enter(State::timeout, Order::fail(fmt::format("no reference for {} s", maneuver_.timeout)));
  }
  if (!goal_) return enter(State::wait, Order::drift());

  const double range_m = distance_m(*situation.position, *goal_);
  const double radius_m =
      radius_m_ == 0 ? 0 : std::max({std::abs(radius_m_), settings_.min_radius_m, tightest_circle_m});
  const bool is_near = range_m <= settings_.tolerance_m + radius_m;
  state_.proximity = Proximity::z_near | (is_near ? Proximity::xy_near : Proximity::far);
  if (speed_.value <= 0) return enter(State::hover, Order::drift());
  if (radius_m > 0)
    return enter(is_near ? State::loiter : State::goto_, Order::circle(*goal_, radius_m, radius_m_ > 0, speed_));

  // Once under way it goes well inside the tolerance, or it would start and stop at the edge.
  const bool is_under_way = state_.state == State::goto_;
  const bool stops = is_under_way ? situation.has_arrived || range_m <= settings_.tolerance_m / 2 : is_near;
  return stops ? enter(State::hover, Order::drift()) : enter(State::goto_, Order::steer_direct(*goal_, speed_));
}

Order ReferenceFollower::enter(State state, Order order) {
  state_.state = state;
  if (is_much_the_same(order, last_order_)) return {};
  last_order_ = order;
  return order;
}

}  // namespace lutra::mission
