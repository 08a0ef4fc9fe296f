#include "mission/basic_maneuvers.hpp"

#include "base/error.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/station_keeping_extended.hpp"
#include "imc/positions.hpp"
#include "mission/circle_keeper.hpp"
#include "mission/route.hpp"

namespace lutra::mission {
namespace {

Order timed_out(const Route& route) {
  return Order::fail(fmt::format("did not get there within its time-out of {} s", route.leg_timeout_s));
}

bool is_late(const Route& route, Instant since, Instant now) {
  return route.leg_timeout_s > 0 && to_seconds(now - since) > route.leg_timeout_s;
}

class SailRoute final : public Maneuver {
public:
  SailRoute(Route route, double speed_mps)
      : route_{std::move(route)},
        speed_mps_{speed_mps},
        beyond_m_{length_m(route_.waypoints.front(), route_.waypoints)} {}

  Order update(const Situation& situation) override {
    if (leg_started_at_) {
      if (!situation.has_arrived) return is_late(route_, *leg_started_at_, situation.now) ? timed_out(route_) : Order{};
      if (next_ + 1 == route_.waypoints.size()) return Order::done();
      beyond_m_ -= distance_m(route_.waypoints[next_], route_.waypoints[next_ + 1]);
      ++next_;
    }
    leg_started_at_ = situation.now;
    return Order::steer(route_.waypoints[next_], route_.speed);
  }

  std::optional<double> time_left_s(const Situation& situation) const override {
    return (distance_m(*situation.position, route_.waypoints[next_]) + beyond_m_) / speed_mps_;
  }

private:
  Route route_;
  double speed_mps_;
  double beyond_m_;
  std::size_t next_ = 0;
  std::optional<Instant> leg_started_at_;
};

// Goes to a place and stays for the route's time, which counts from getting there.
class Stay : public Maneuver {
public:
  Stay(Route route, double speed_mps, double radius_m)
      : route_{std::move(route)}, radius_m_{radius_m}, speed_mps_{speed_mps} {}

  Order update(const Situation& situation) final {
    const bool is_first = !started_at_;
    if (is_first) started_at_ = situation.now;
    if (!arrived_at_ && is_there(situation)) arrived_at_ = situation.now;
    if (!arrived_at_ && is_late(route_, *started_at_, situation.now)) return timed_out(route_);
    if (arrived_at_ && route_.stay_s && to_seconds(situation.now - *arrived_at_) >= *route_.stay_s)
      return Order::done();
    return steer(situation, is_first);
  }

  std::optional<double> time_left_s(const Situation& situation) const override {
    if (!route_.stay_s) return std::nullopt;
    if (arrived_at_) return *route_.stay_s - to_seconds(situation.now - *arrived_at_);
    return *route_.stay_s + std::max(0.0, range_m(situation) - radius_m_) / speed_mps_;
  }

protected:
  virtual bool is_there(const Situation& situation) const { return situation.has_arrived; }
  virtual Order steer(const Situation& situation, bool is_first) = 0;

  Position centre() const { return route_.waypoints.front(); }
  double range_m(const Situation& situation) const { return distance_m(*situation.position, centre()); }

  Route route_;
  double radius_m_;
  double speed_mps_;
  std::optional<Instant> arrived_at_;

private:
  std::optional<Instant> started_at_;
};

class Idle final : public Stay {
public:
  explicit Idle(Route route) : Stay{std::move(route), 0, 0} {}
  bool needs_position() const override { return false; }

private:
  bool is_there(const Situation&) const override { return true; }
  Order steer(const Situation&, bool is_first) override { return is_first ? Order::drift() : Order{}; }
};

class KeepStation final : public Stay {
public:
  using Stay::Stay;

private:
  // The leg to a small circle may end before the boat is inside it.
  bool is_there(const Situation& situation) const override {
    return range_m(situation) <= radius_m_ || situation.has_arrived;
  }

  Order steer(const Situation& situation, bool /*is_first*/) override { return keeper_.steer(situation); }

  CircleKeeper keeper_{centre(), radius_m_, route_.speed};
};

// The Listen maneuver. Power grows with the cube of speed, and noise grows with power. So the boat drifts right across
// its circle, and then creeps back to the side that the drift comes from.
class Buoy final : public Stay {
public:
  using Stay::Stay;

private:
  bool is_there(const Situation& situation) const override { return range_m(situation) <= radius_m_; }

  Order steer(const Situation& situation, bool is_first) override {
    const NorthEast offset_m = offset_between(centre(), *situation.position);
    if (is_first && !is_there(situation)) return Order::steer_direct(centre(), route_.speed);
    if (!adrift_) {
      if (!is_first && !situation.has_arrived) return {};
      adrift_ = {situation.now, offset_m};
      return Order::drift();
    }
    // At first the boat moves by its own momentum, so the drift is measured only after that.
    constexpr Duration coasting_time = 20s;
    if (!has_coasted_ && situation.now - adrift_->first >= coasting_time) {
      has_coasted_ = true;
      adrift_ = {situation.now, offset_m};
    }
    return is_there(situation) ? Order{} : creep_back(situation.now, offset_m);
  }

  Order creep_back(Instant now, NorthEast offset_m) {
    constexpr double headway_mps = 0.35;
    constexpr double slowest_mps = 0.5;
    constexpr double inside_share = 0.7;
    const auto [since, from_m] = *std::exchange(adrift_, std::nullopt);
    const NorthEast drift_m = offset_m - from_m;
    const double drift_mps = drift_m.length() / std::max(to_seconds(now - since), 1.0);
    const bool knows_drift = std::exchange(has_coasted_, false) && drift_m.length() > 2;
    const NorthEast goal_m = knows_drift ? drift_m * (-inside_share * radius_m_ / drift_m.length()) : NorthEast{};
    return Order::steer_direct(displaced(centre(), goal_m), {std::max(drift_mps + headway_mps, slowest_mps)});
  }

  std::optional<std::pair<Instant, NorthEast>> adrift_;  // Since when, and from where.
  bool has_coasted_ = false;
};

class Circle final : public Stay {
public:
  Circle(Route route, double speed_mps, double radius_m, bool clockwise)
      : Stay{std::move(route), speed_mps, radius_m}, clockwise_{clockwise} {}

private:
  Order steer(const Situation&, bool is_first) override {
    return is_first ? Order::circle(centre(), radius_m_, clockwise_, route_.speed) : Order{};
  }

  bool clockwise_;
};

// The CompassCalibration maneuver. It counts its turns, since a current makes them take longer.
class Swing final : public Stay {
public:
  Swing(Route route, double speed_mps, double radius_m, bool clockwise, double turns)
      : Stay{std::move(route), speed_mps, radius_m}, clockwise_{clockwise}, left_rad_{2 * pi * turns} {}

  std::optional<double> time_left_s(const Situation& situation) const override {
    const double approach_m = arrived_at_ ? 0 : std::abs(range_m(situation) - radius_m_);
    return std::min((approach_m + left_rad_ * radius_m_) / speed_mps_, Stay::time_left_s(situation).value_or(HUGE_VAL));
  }

private:
  Order steer(const Situation& situation, bool is_first) override {
    const double angle_rad = offset_between(centre(), *situation.position).bearing_rad();
    if (arrived_at_) left_rad_ -= (clockwise_ ? 1 : -1) * wrap_angle(angle_rad - angle_rad_);
    angle_rad_ = angle_rad;
    if (is_first) return Order::circle(centre(), radius_m_, clockwise_, route_.speed);
    return arrived_at_ && left_rad_ <= 0 ? Order::done() : Order{};
  }

  bool clockwise_;
  double left_rad_;
  double angle_rad_ = 0;
};

// A racetrack or a figure of eight, as a ring of short legs.
class Ring final : public Stay {
public:
  static double half_length_m(const imc::Loiter& loiter, double radius_m) {
    return std::max<double>(loiter.length / 2, loiter.type == imc::Loiter::Type::eight ? radius_m : 0);
  }

  Ring(Route route, double speed_mps, double radius_m, const imc::Loiter& loiter, bool clockwise)
      : Stay{std::move(route), speed_mps, radius_m} {
    const bool is_eight = loiter.type == imc::Loiter::Type::eight;
    const double half_m = half_length_m(loiter, radius_m);
    // An eight's arcs go on past the half circle, to where their crossing tangents leave them.
    const double sweep_rad = is_eight ? pi - std::acos(radius_m / half_m) : pi / 2;
    constexpr int chords = 6;
    double sense = clockwise ? 1 : -1;
    for (const double end_rad : {loiter.bearing, loiter.bearing + pi}) {
      for (int i = 0; i <= chords; ++i) {
        const double angle_rad = end_rad + sense * sweep_rad * (2.0 * i / chords - 1);
        points_.push_back(
            displaced(centre(), NorthEast::polar(half_m, end_rad) + NorthEast::polar(radius_m, angle_rad)));
      }
      if (is_eight) sense = -sense;
    }
  }

private:
  Order steer(const Situation& situation, bool is_first) override {
    if (!is_first && !situation.has_arrived) return {};
    if (!is_first) next_ = (next_ + 1) % points_.size();
    return Order::steer(points_[next_], route_.speed);
  }

  std::vector<Position> points_;
  std::size_t next_ = 0;
};

}  // namespace

std::optional<Area> area_of(const imc::Any& maneuver, const ManeuverSettings& settings) {
  using Type = imc::Loiter::Type;
  const auto round = [](const auto& stay, double least_m) {
    return Area{{imc::position_of(stay)}, std::max<double>({stay.radius, least_m, tightest_circle_m})};
  };
  if (const auto* station = maneuver.as<imc::StationKeeping>()) return round(*station, settings.min_station_radius_m);
  if (const auto* station = maneuver.as<imc::StationKeepingExtended>())
    return round(*station, settings.min_extended_station_radius_m);
  if (const auto* buoy = maneuver.as<imc::Listen>())
    return round(*buoy, 2 * std::max(settings.min_station_radius_m, tightest_circle_m));
  constexpr double min_calibration_radius_m = 5;
  if (const auto* swing = maneuver.as<imc::CompassCalibration>()) return round(*swing, min_calibration_radius_m);
  const auto* loiter = maneuver.as<imc::Loiter>();
  if (loiter == nullptr) return std::nullopt;
  const Position centre = imc::position_of(*loiter);
  const double radius_m = round(*loiter, settings.min_loiter_radius_m).radius_m;
  if (loiter->type == Type::hover) return Area{{centre}, std::max(radius_m, settings.min_station_radius_m)};
  if (loiter->type != Type::racetrack && loiter->type != Type::eight) return Area{{centre}, radius_m};
  const NorthEast half_m = NorthEast::polar(Ring::half_length_m(*loiter, radius_m), loiter->bearing);
  return Area{{displaced(centre, half_m), displaced(centre, half_m * -1)}, radius_m};
}

double circling_time_s(const imc::CompassCalibration& calibration, const ManeuverSettings& settings) {
  const double length_m = 2 * pi * area_of(calibration, settings)->radius_m * settings.calibration_turns;
  const double turns_s = length_m / settings.speeds.to_mps({calibration.speed, calibration.speed_units});
  return calibration.duration > 0 ? std::min<double>(calibration.duration, turns_s) : turns_s;
}

std::unique_ptr<Maneuver> make_maneuver(const imc::Any& message, const ManeuverSettings& settings) {
  auto route = route_of(message);
  if (!route) throw InputError{"{} is not a maneuver with a route", message.name()};
  const double speed_mps = settings.speeds.to_mps(route->speed);
  if (message.as<imc::IdleManeuver>() != nullptr) return std::make_unique<Idle>(*std::move(route));
  const auto area = area_of(message, settings);
  if (!area) return std::make_unique<SailRoute>(*std::move(route), speed_mps);
  if (message.as<imc::Listen>() != nullptr) return std::make_unique<Buoy>(*std::move(route), speed_mps, area->radius_m);
  if (const auto* swing = message.as<imc::CompassCalibration>()) {
    return std::make_unique<Swing>(*std::move(route), speed_mps, area->radius_m,
                                   swing->direction != imc::CompassCalibration::Direction::cclockw,
                                   settings.calibration_turns);
  }
  const auto* loiter = message.as<imc::Loiter>();
  if (loiter == nullptr || loiter->type == imc::Loiter::Type::hover)
    return std::make_unique<KeepStation>(*std::move(route), speed_mps, area->radius_m);
  const bool clockwise = loiter->direction != imc::Loiter::Direction::cclockw;
  if (area->centres.size() > 1)
    return std::make_unique<Ring>(*std::move(route), speed_mps, area->radius_m, *loiter, clockwise);
  return std::make_unique<Circle>(*std::move(route), speed_mps, area->radius_m, clockwise);
}

}  // namespace lutra::mission
