#pragma once

#include <optional>
#include <string>

#include "imc/shared_values.hpp"
#include "world/boat.hpp"

namespace lutra::scenario {

/// All that the promises are judged from, for one boat at one time. Places are in metres from the scenario's origin.
struct Moment {
  /// What the faults leave the boat.
  struct Means {
    bool has_fix = true;                 ///< The receiver gives one, and it is right.
    bool has_heading = true;             ///< Likewise.
    bool has_drive = true;               ///< Both motors answer, and the hull is free.
    bool has_pilot = true;               ///< The computer runs, with the tasks between the receiver and the motors.
    bool is_heard = true;                ///< Its radio reaches the shore, if it has one.
    bool is_calm = true;                 ///< Nothing at all is wrong.
    bool is_misled = false;              ///< The fixes have jumped, with none just before to tell that by.
    bool has_unchecked_heading = false;  ///< It is wrong, and there are no fixes to tell that by.

    bool is_able() const { return has_fix && has_heading && has_drive && has_pilot; }
  };

  /// What has reached the boat from its operator, and what follows from that.
  struct Orders {
    enum class Arming { disarmed, armed, either };

    Arming arming = Arming::disarmed;
    std::string why_not_armed;  ///< Empty unless it has been armed before.
    std::string plan;           ///< The one that was started, and is neither stopped nor done.
    bool is_teleoperated = false;
    bool is_forced = false;  ///< The plan overrides the failsafes.
    bool may_drift = false;  ///< After STOP, or in an idle maneuver.
    std::optional<NorthEast> home_m;
    double berth_m = 0;   ///< How far from a shared home it may stop.
    double reserve = -1;  ///< The charge at which it must be on its way home, from 0 to 1.
  };

  /// What navigation says, and how far off it admits that this may be. Infinity stands for not known.
  struct Estimate {
    NorthEast place_m;
    double heading_rad = 0;
    double position_doubt_m = 0;
    double heading_doubt_rad = 0;
  };

  /// What the boat says of itself. A report that has gone stale is left out.
  struct Reports {
    std::optional<imc::HelmRank> helm;
    std::string helm_holder;
    bool is_holder_down = false;  ///< In truth, its task hangs.
    std::string doing;            ///< Of FailsafeState.
    std::string plan;             ///< The one that is executing.
    bool is_on_leg = false;       ///< Its maneuver is one that never lies still.
    std::optional<NorthEast> home_m;
    std::optional<Estimate> estimate;
  };

  double time_s = 0;
  NorthEast place_m;
  world::Truth truth;
  Means means;
  Orders orders;
  Reports reports;

  bool is_armed() const { return orders.arming == Orders::Arming::armed; }

  bool has_thrust() const {
    constexpr double idle_rpm = 50;
    return std::abs(truth.rpm[0]) > idle_rpm || std::abs(truth.rpm[1]) > idle_rpm;
  }

  /// Whether an operator's hand has the helm, and by right.
  bool is_steered_by_hand() const {
    return orders.is_teleoperated &&
           (reports.helm == imc::HelmRank::operator_ || reports.helm == imc::HelmRank::operator_override);
  }
};

}  // namespace lutra::scenario
