#pragma once

#include <vector>

#include "mission/maneuver.hpp"
#include "mission/safe_water.hpp"
#include "mission/system_tracks.hpp"

namespace lutra::mission {

/// Takes the boat to a goal that other systems decide, by safe water and without coming near them.
///
/// The boat aims at where the goal will be in ten seconds. It turns aside as little as it must to pass each system,
/// should that sail on. It also never goes so fast that it could not stop before the system's last reported position,
/// should that have stopped there.
class EscortSteering {
public:
  struct Settings {
    double top_speed_mps = 1;
    double safe_distance_m = 15;
    double loiter_radius_m = 0;  ///< The boat circles a goal that lies still. With 0 or less it drifts there.

    /// No goal should be nearer to a system than this, or the boat would keep turning away from it.
    double nearest_goal_m() const { return safe_distance_m + 10; }
  };

  struct Goal {
    Position position;
    NorthEast velocity_mps;
    double tolerance_m = 0;  ///< A boat that has got there sets off again when it is this far away.
  };

  /// `water` must outlive it.
  EscortSteering(const Settings& settings, const SafeWater& water) : settings_{settings}, water_{water} {}

  Order steer(const Situation& situation, const Goal& goal, const std::vector<SystemTrack>& others);

  /// Whether unsafe water keeps the boat from its last goal.
  bool is_barred() const { return is_barred_; }

private:
  enum class Mode { starting, drifting, circling, sailing };

  // Another system, in metres from the boat.
  struct Neighbour {
    NorthEast reported_m;
    NorthEast reckoned_m;
    NorthEast velocity_mps;
    double slack_m = 0;  // How much earlier the boat stops, since the system may have stopped unheard.
  };

  // What the boat heads for, in metres from it.
  struct Aim {
    NorthEast way_m;
    bool is_moving = false;
    bool is_final = true;
  };

  Aim aim_for(const Situation& situation, const Goal& goal);
  std::optional<NorthEast> overtaking_way_m(NorthEast goal_m) const;
  bool may_rest(const Aim& aim, double tolerance_m) const;
  Order rest(Position boat, const Aim& aim);
  Order drift();
  Order retreat(const Situation& situation, NorthEast from_m);
  bool passes_clear(NorthEast velocity_mps, double span_s) const;
  double stopping_speed_mps(double course_rad) const;
  Order sail(const Situation& situation, const Aim& aim, double speed_mps);
  Order take_leg(const Situation& situation, NorthEast leg_m, double speed_mps);

  Settings settings_;
  const SafeWater& water_;
  std::vector<Neighbour> neighbours_;
  Mode mode_ = Mode::starting;
  Position leg_end_;
  double speed_mps_ = 0;
  double side_ = 1;  // Of the last turn aside: 1 is starboard.
  std::vector<Position> detour_;
  std::optional<Instant> routed_at_;
  bool has_way_ = true;
  bool is_barred_ = false;
};

}  // namespace lutra::mission
