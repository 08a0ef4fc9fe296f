#include "mission/timed_maneuvers.hpp"

#include "base/error.hpp"
#include "base/interpolation.hpp"
#include "mission/circle_keeper.hpp"
#include "mission/route.hpp"

namespace lutra::mission {
namespace {

// What the two maneuvers share: legs whose speed keeps changing, and waiting without drifting away.
class Paced : public Maneuver {
protected:
  explicit Paced(SpeedRange range) : range_{range} {}

  bool is_waiting() const { return keeper_.has_value(); }

  Order wait(const Situation& situation, Position place) {
    constexpr double radius_m = 7;
    if (!keeper_) keeper_.emplace(place, radius_m, control::Speed{std::min(1.0, range_.most_mps)});
    leg_end_.reset();
    return keeper_->steer(situation);
  }

  Order sail(Position end, double needed_mps) {
    constexpr double least_change_mps = 0.02;
    const double speed_mps = std::clamp(needed_mps, std::min(slowest_mps, range_.most_mps), range_.most_mps);
    const bool was_waiting = std::exchange(keeper_, std::nullopt).has_value();
    const bool is_same_leg = std::exchange(leg_end_, end).has_value();
    if (is_same_leg && std::abs(speed_mps - speed_mps_) < least_change_mps) return {};
    speed_mps_ = speed_mps;
    if (is_same_leg) return Order::change_speed({speed_mps});
    return was_waiting ? Order::steer_direct(end, {speed_mps}) : Order::steer(end, {speed_mps});
  }

  // Whether the leg that sail() ordered has ended. The next call of sail() then orders a new one.
  bool ends_leg(const Situation& situation) { return situation.has_arrived && std::exchange(leg_end_, std::nullopt); }

  // A leg ends some metres early. This creeps the rest of the way, or waits there if the time is long.
  Order close_in(const Situation& situation, Position end, double left_s) {
    constexpr double longest_creep_s = 12;
    constexpr double near_m = 2;
    // The path controller follows a leg for only a few seconds after it has ended, so the leg is renewed.
    constexpr Duration renewal_period = 2s;
    if (is_waiting() || left_s > longest_creep_s) return wait(situation, end);
    if (situation.now < renew_at_) return {};
    renew_at_ = situation.now + renewal_period;
    const double range_m = distance_m(*situation.position, end);
    if (range_m > near_m) return Order::steer_direct(end, {std::min(range_m / left_s, range_.most_mps)});
    return left_s > to_seconds(renewal_period) ? wait(situation, end) : Order{};
  }

  static constexpr double slowest_mps = 0.2;
  SpeedRange range_;

private:
  std::optional<CircleKeeper> keeper_;
  std::optional<Position> leg_end_;
  double speed_mps_ = 0;
  Instant renew_at_;
};

class ArriveOnTime final : public Paced {
public:
  using Delayed = imc::ScheduledGoto::Delayed;

  ArriveOnTime(Position goal, double due_in_s, Delayed delayed, SpeedRange range)
      : Paced{range}, goal_{goal}, left_s_{due_in_s}, delayed_{delayed} {}

  Order update(const Situation& situation) override {
    if (!due_) due_ = situation.now + from_seconds(left_s_);
    left_s_ = to_seconds(*due_ - situation.now);
    const double range_m = distance_m(*situation.position, goal_);
    has_arrived_ = has_arrived_ || ends_leg(situation) || range_m <= 2 * aims_short_m;
    is_behind_ = !has_arrived_ && (is_behind_ || range_m > range_.most_mps * (left_s_ + grace_s) + 2 * aims_short_m);
    if (has_arrived_) return left_s_ > 0 ? close_in(situation, goal_, left_s_) : Order::done();
    if (left_s_ < -grace_s && delayed_ == Delayed::skip) return Order::done();
    if (left_s_ < -grace_s && delayed_ == Delayed::fail)
      return Order::fail(fmt::format("was still {:.0f} m away at its arrival time", range_m));

    const double needed_mps = left_s_ > 0 ? (range_m - aims_short_m) / left_s_ : range_.most_mps;
    has_set_off_ = has_set_off_ || needed_mps >= std::max(range_.least_mps, slowest_mps);
    return has_set_off_ ? sail(goal_, needed_mps) : wait(situation, *situation.position);
  }

  std::optional<double> time_left_s(const Situation& situation) const override {
    const bool goes_on = !has_arrived_ && delayed_ == Delayed::resume;
    return std::max(left_s_, goes_on ? distance_m(*situation.position, goal_) / range_.most_mps : 0);
  }

  std::string trouble() const override {
    return is_behind_ ? fmt::format("the ScheduledGoto cannot be on time at {} m/s", range_.most_mps) : "";
  }

private:
  // A leg ends before its waypoint, and the boat is then still under way.
  static constexpr double aims_short_m = 2.5;
  static constexpr double grace_s = 2;

  Position goal_;
  double left_s_;
  Delayed delayed_;
  std::optional<Instant> due_;
  bool has_set_off_ = false;
  bool has_arrived_ = false;
  bool is_behind_ = false;
};

// Sails at the speed that brings the boat to where the schedule will be a few seconds from now. That makes up for a
// current or a turn, and stops the boat where the schedule stands still.
class KeepSchedule final : public Paced {
public:
  KeepSchedule(Route route, double approach_mps, SpeedRange range)
      : Paced{range}, route_{std::move(route)}, approach_mps_{approach_mps}, along_m_{0} {
    for (std::size_t i = 1; i < route_.waypoints.size(); ++i)
      along_m_.push_back(along_m_.back() + distance_m(route_.waypoints[i - 1], route_.waypoints[i]));
  }

  Order update(const Situation& situation) override {
    if (!zero_) {
      if (!began_at_) {
        began_at_ = situation.now;
        return Order::steer(route_.waypoints.front(), route_.speed);
      }
      if (!situation.has_arrived) return check_time_out(to_seconds(situation.now - *began_at_)).value_or(Order{});
      zero_ = situation.now + from_seconds(range_m(situation) / approach_mps_);
      next_ = 1;
    } else if (ends_leg(situation)) {
      has_arrived_ = true;
    }
    const double time_s = to_seconds(situation.now - *zero_);
    if (has_arrived_) {
      const double left_s = route_.times_s[next_] - time_s;
      if (left_s > leaves_early_s()) return close_in(situation, route_.waypoints[next_], left_s);
      if (next_ + 1 == along_m_.size()) return Order::done();
      has_arrived_ = false;
      ++next_;
    }
    late_s_ = time_s - route_.times_s[next_];
    if (const auto failure = check_time_out(late_s_)) return *failure;

    constexpr double lookahead_s = 6;
    const double ahead_s = std::clamp(time_s + lookahead_s, 0.0, route_.times_s.back());
    const double gap_m = interpolate(route_.times_s, along_m_, ahead_s) - (along_m_[next_] - range_m(situation));
    const double needed_mps = gap_m / lookahead_s;
    // With the whole leg due, the boat finishes it however short the rest is.
    const bool is_due = ahead_s >= route_.times_s[next_];
    const bool waits = !is_due && needed_mps < std::max(range_.least_mps, slowest_mps) * (is_waiting() ? 1 : 0.5);
    return waits ? wait(situation, *situation.position)
                 : sail(route_.waypoints[next_], std::max(needed_mps, range_.least_mps));
  }

  std::optional<double> time_left_s(const Situation& situation) const override {
    if (!zero_) return range_m(situation) / approach_mps_ + route_.times_s.back();
    const double left_m = (has_arrived_ ? 0 : range_m(situation)) + along_m_.back() - along_m_[next_];
    return std::max(route_.times_s.back() - to_seconds(situation.now - *zero_), left_m / range_.most_mps);
  }

  std::string trouble() const override {
    constexpr double told_of_s = 10;
    return late_s_ > told_of_s ? fmt::format("the FollowTrajectory is over {} s behind its schedule", told_of_s) : "";
  }

private:
  double range_m(const Situation& situation) const { return distance_m(*situation.position, route_.waypoints[next_]); }

  // How long before its time the boat may leave a point that it has reached. Close points make one smooth line, so it
  // does not linger at those.
  double leaves_early_s() const {
    constexpr double turning_s = 3;
    constexpr double close_m = 10;
    constexpr double close_s = 10;
    if (next_ + 1 == along_m_.size()) return 0;
    const bool is_close =
        along_m_[next_] - along_m_[next_ - 1] < close_m && route_.times_s[next_] - route_.times_s[next_ - 1] < close_s;
    return is_close ? HUGE_VAL : turning_s;
  }

  std::optional<Order> check_time_out(double late_s) const {
    if (route_.leg_timeout_s <= 0 || late_s <= route_.leg_timeout_s) return std::nullopt;
    return Order::fail(fmt::format("did not get there within its time-out of {} s", route_.leg_timeout_s));
  }

  Route route_;
  double approach_mps_;
  std::vector<double> along_m_;  // To each point, from the first.
  std::optional<Instant> began_at_;
  std::optional<Instant> zero_;  // When the boat passes the first point.
  std::size_t next_ = 0;
  double late_s_ = 0;
  bool has_arrived_ = false;
};

}  // namespace

std::unique_ptr<Maneuver> make_scheduled_goto(const imc::ScheduledGoto& message, const ManeuverSettings& settings,
                                              std::optional<double> utc_s) {
  const Route route = *route_of(message);
  if (!utc_s) throw InputError{"the time is not known, since no GNSS fix has had a date"};
  return std::make_unique<ArriveOnTime>(route.waypoints.front(), message.arrival_time - *utc_s, message.delayed,
                                        settings.within_reach(settings.scheduled));
}

std::unique_ptr<Maneuver> make_trajectory(const imc::FollowTrajectory& message, const ManeuverSettings& settings) {
  constexpr double rounding = 1.01;
  Route route = *route_of(message);
  const SpeedRange range = settings.within_reach(settings.trajectory);
  for (std::size_t i = 1; i < route.waypoints.size(); ++i) {
    const double leg_mps =
        distance_m(route.waypoints[i - 1], route.waypoints[i]) / (route.times_s[i] - route.times_s[i - 1]);
    if (leg_mps > rounding * range.most_mps) {
      throw InputError{"the leg that ends at {:g} s needs {:.2f} m/s, and the limit is {} m/s", route.times_s[i],
                       leg_mps, range.most_mps};
    }
  }
  const double approach_mps = settings.speeds.to_mps(route.speed);
  return std::make_unique<KeepSchedule>(std::move(route), approach_mps, range);
}

}  // namespace lutra::mission
