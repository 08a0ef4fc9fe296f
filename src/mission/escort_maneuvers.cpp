#include "mission/escort_maneuvers.hpp"

#include <utility>

#include "base/error.hpp"
#include "mission/route.hpp"

namespace lutra::mission {
namespace {

// Keeps a place that depends on some systems, and waits while one of them cannot be trusted.
class Escort : public Maneuver {
public:
  Order update(const Situation& situation) override {
    if (!began_at_) began_at_ = situation.now;
    if (time_left_s(situation).value_or(1) <= 0) return Order::done();

    std::vector<SystemTrack> others;
    bool waits = false;
    trouble_.clear();
    for (const imc::SystemId system : systems_) {
      const SystemTrack* track = setup_.tracks.find(system);
      if (track != nullptr) std::ranges::copy(track->possibilities(situation.now), std::back_inserter(others));
      const auto doubt = doubt_of(track, situation);
      if (doubt) trouble_ = fmt::format("{} {}, so the boat waits", setup_.name_of(system), *doubt);
      waits = waits || doubt || track->is_stale(situation.now);
    }
    if (waits) {
      if (!waiting_place_) waiting_place_ = *situation.position;
      for (const imc::SystemId system : systems_) {
        const SystemTrack* track = setup_.tracks.find(system);
        if (track == nullptr || !track->is_stale(situation.now)) continue;
        leave_way_ahead(*track);
        leave_way_of_drift(*track, situation.now);
      }
      return steering_.steer(situation, {clear_of(others, *waiting_place_, situation.now)}, others);
    }
    waiting_place_.reset();
    const Order order = steering_.steer(situation, goal(others, situation), others);
    if (steering_.is_barred()) trouble_ = "its place is in unsafe water or beyond it, so the boat waits short of it";
    return order;
  }

  std::optional<double> time_left_s(const Situation& situation) const final {
    if (!duration_s_) return std::nullopt;
    return *duration_s_ - to_seconds(situation.now - *began_at_);
  }

  std::string trouble() const final { return trouble_; }

protected:
  Escort(const Route& route, std::vector<imc::SystemId> systems, const EscortSetup& setup)
      : setup_{setup},
        settings_{setup.speeds.to_mps(route.speed), setup.safe_distance_m, setup.loiter_radius_m},
        systems_{std::move(systems)},
        duration_s_{route.stay_s} {
    if (std::ranges::count(systems_, setup.own_id) > 0) throw InputError{"it names this boat itself"};
    if (!route.waypoints.empty()) waiting_place_ = route.waypoints.front();
  }

  // `others` has a fresh track of each system, in their order.
  virtual EscortSteering::Goal goal(const std::vector<SystemTrack>& others, const Situation& situation) = 0;

  EscortSetup setup_;
  EscortSteering::Settings settings_;
  std::optional<Instant> began_at_;

private:
  static std::optional<std::string> doubt_of(const SystemTrack* track, const Situation& situation) {
    // No radio of the boat's reaches this far, so such a position is more likely wrong than worth sailing to.
    constexpr double farthest_m = 10'000;
    if (track == nullptr) return "has not said where it is";
    // One lost report is not worth a warning.
    if (situation.now - track->at > 22s) return "has fallen silent";
    if (distance_m(*situation.position, track->position) > farthest_m)
      return fmt::format("is over {} km away", farthest_m / 1000);
    return std::nullopt;
  }

  Position clear_of(const std::vector<SystemTrack>& others, Position place, Instant now) const {
    for (const SystemTrack& other : others) {
      const Position centre = other.reckoned(now);
      const NorthEast away_m = offset_between(centre, place);
      if (away_m.length() < settings_.nearest_goal_m())
        place = displaced(centre, NorthEast::polar(settings_.nearest_goal_m(), away_m.bearing_rad()));
    }
    return place;
  }

  // A system that has fallen silent may sail on. It would turn to starboard for the boat, so the boat waits to its
  // port, unless that means crossing its bow.
  void leave_way_ahead(const SystemTrack& silent) {
    if (!waiting_place_ || silent.velocity_mps.length() < SystemTracks::under_way_mps) return;
    const double course_rad = silent.velocity_mps.bearing_rad();
    NorthEast place_m = offset_between(silent.position, *waiting_place_).rotated(-course_rad);
    const double aside_m = settings_.nearest_goal_m();
    if (place_m.north < 0 || std::abs(place_m.east) > aside_m - 1) return;
    place_m.east = place_m.east > settings_.safe_distance_m / 2 ? aside_m : -aside_m;
    waiting_place_ = displaced(silent.position, place_m.rotated(course_rad));
  }

  // A system that has fallen silent may also be adrift, so the boat does not wait where that would take it.
  void leave_way_of_drift(const SystemTrack& silent, Instant now) {
    constexpr double least_drift_mps = 0.05;
    const NorthEast drift_mps = setup_.drift_mps();
    if (!waiting_place_ || drift_mps.length() < least_drift_mps) return;
    const double bearing_rad = drift_mps.bearing_rad();
    const Position from = silent.reckoned(now);
    NorthEast place_m = offset_between(from, *waiting_place_).rotated(-bearing_rad);
    // It is somewhere between its last report and where it should have come to, and the boat keeps its place loosely.
    const double aside_m = settings_.nearest_goal_m() + distance_m(silent.position, from);
    if (place_m.north < -aside_m || std::abs(place_m.east) > aside_m - 1) return;
    place_m.east = std::copysign(aside_m, place_m.east);
    waiting_place_ = displaced(from, place_m.rotated(bearing_rad));
  }

  std::vector<imc::SystemId> systems_;
  std::optional<double> duration_s_;
  EscortSteering steering_{settings_, setup_.water};
  std::optional<Position> waiting_place_;
  std::string trouble_;
};

class Follower final : public Escort {
public:
  // A positive y is to port, as in DUNE.
  Follower(const imc::FollowSystem& message, const EscortSetup& setup, double timeout_s)
      : Escort{*route_of(message), {message.system}, setup},
        system_{message.system},
        offset_m_{message.x, -message.y},
        timeout_s_{timeout_s} {
    const double bearing_rad = offset_m_.length() > 0 ? offset_m_.bearing_rad() : pi;
    offset_m_ = NorthEast::polar(std::max(offset_m_.length(), settings_.nearest_goal_m()), bearing_rad);
  }

  Order update(const Situation& situation) override {
    const SystemTrack* track = setup_.tracks.find(system_);
    const Instant began_at = began_at_.value_or(situation.now);
    const Instant heard_at = track != nullptr ? std::max(track->at, began_at) : began_at;
    if (to_seconds(situation.now - heard_at) > timeout_s_)
      return Order::fail(fmt::format("{} has not been heard for {} s", setup_.name_of(system_), timeout_s_));
    return Escort::update(situation);
  }

private:
  EscortSteering::Goal goal(const std::vector<SystemTrack>& others, const Situation& situation) override {
    const SystemTrack& leader = others.front();
    const Position place = leader.reckoned(situation.now);
    // Until the leader has shown a course, the boat stays on the side that it started from.
    if (!guessed_course_rad_)
      guessed_course_rad_ = offset_between(place, *situation.position).bearing_rad() - offset_m_.bearing_rad();
    if (leader.course_rad) follow_course(*leader.course_rad, leader.velocity_mps.length(), situation.now);
    return {displaced(place, offset_m_.rotated(course_rad_.value_or(*guessed_course_rad_))), leader.velocity_mps};
  }

  // The course is smoothed over the leader's last metres. A leader that slows down yaws widely, and would otherwise
  // swing the boat's place across its own bow.
  void follow_course(double course_rad, double speed_mps, Instant now) {
    constexpr double smoothing_m = 10;
    const double run_m = speed_mps * to_seconds(now - std::exchange(followed_at_, now));
    if (!course_rad_) course_rad_ = course_rad;
    *course_rad_ += wrap_angle(course_rad - *course_rad_) * std::min(1.0, run_m / smoothing_m);
  }

  imc::SystemId system_;
  NorthEast offset_m_;  // Ahead, and to starboard.
  double timeout_s_;
  std::optional<double> guessed_course_rad_;
  std::optional<double> course_rad_;
  Instant followed_at_;
};

class Relay final : public Escort {
public:
  Relay(const imc::CommsRelay& message, const EscortSetup& setup)
      : Escort{*route_of(message), {message.sys_a, message.sys_b}, setup}, threshold_m_{message.move_threshold} {}

private:
  EscortSteering::Goal goal(const std::vector<SystemTrack>& others, const Situation& situation) override {
    const Position first = others.front().reckoned(situation.now);
    const NorthEast half_m = offset_between(first, others.back().reckoned(situation.now)) * 0.5;
    // Where there is no room between the two, the goal lies beside them, on the boat's side.
    const double kept_m = settings_.nearest_goal_m();
    const double aside_m = std::sqrt(std::max(0.0, kept_m * kept_m - dot(half_m, half_m)));
    const double side = cross(half_m, offset_between(first, *situation.position)) > 0 ? -1 : 1;
    const NorthEast goal_m = half_m + NorthEast::polar(aside_m, half_m.bearing_rad() + side * pi / 2);
    return {displaced(first, goal_m), {}, threshold_m_};
  }

  double threshold_m_;
};

}  // namespace

std::unique_ptr<Maneuver> make_follower(const imc::FollowSystem& message, const EscortSetup& setup, double timeout_s) {
  return std::make_unique<Follower>(message, setup, timeout_s);
}

std::unique_ptr<Maneuver> make_relay(const imc::CommsRelay& message, const EscortSetup& setup) {
  return std::make_unique<Relay>(message, setup);
}

}  // namespace lutra::mission
