#pragma once

#include <optional>
#include <string>

#include "imc/shared_values.hpp"
#include "scenario/promises/zone_outline.hpp"
#include "world/boat.hpp"

namespace lutra::scenario {

/// A snapshot of one boat, from which the promises are judged. Places are in metres from the scenario's origin.
struct Moment {
  /// What the boat can still do, given the injected faults.
  struct Capabilities {
    bool has_fix = true;                 ///< The receiver gives a position, and it is right.
    bool has_heading = true;             ///< The receiver gives a heading, and it is right.
    bool has_drive = true;               ///< Both motors answer, and the hull is free.
    bool has_control_tasks = true;       ///< The computer is on, and all tasks between the receiver and the motors run.
    bool is_heard = true;                ///< Its radio reaches the shore, if it has one.
    bool is_fault_free = true;           ///< Nothing at all is wrong.
    bool is_misled = false;              ///< The fixes have jumped, and the boat had no recent fix to detect that by.
    bool has_unchecked_heading = false;  ///< The heading is wrong, and there are no fixes to detect that by.

    bool is_able() const { return has_fix && has_heading && has_drive && has_control_tasks; }
  };

  /// What has reached the boat from its operator, and what follows from that.
  struct Orders {
    enum class Arming { disarmed, armed, either };

    Arming arming = Arming::disarmed;
    std::string why_not_armed;  ///< Empty unless it has been armed before.
    std::string plan;           ///< The plan that was started, and is neither stopped nor done.
    bool is_teleoperated = false;
    bool takes_turns = false;  ///< The plan is a hunt or a census, whose boats may go home early for batteries.
    bool is_forced = false;    ///< The plan overrides the failsafes.
    bool may_drift = false;    ///< After STOP, or in an idle maneuver.
    std::optional<NorthEast> home_m;
    double berth_m = 0;   ///< How far from a shared home it may stop.
    double reserve = -1;  ///< The charge at which it must be on its way home, from 0 to 1.
  };

  /// Navigation's estimate, and the error that it admits to. An infinite error means unknown.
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
    bool is_holder_down = false;  ///< Whether the holder's task really hangs.
    std::string doing;            ///< FailsafeState::doing.
    std::string plan;             ///< The plan that is executing.
    bool is_on_leg = false;       ///< Its maneuver is one that never lies still.
    std::optional<NorthEast> home_m;
    std::optional<Estimate> estimate;
  };

  /// The zones that the boat has been given.
  struct Zones {
    std::vector<ZoneOutline> binding;
    bool is_awaiting_answer = false;  ///< Newer ones have reached it.
    std::string refusal;              ///< Why it has refused the last ones, if it has.
    bool bar_plan = false;            ///< Its plan has a place in one of them, or within the margins of one.
  };

  double time_s = 0;
  NorthEast place_m;
  world::Truth truth;
  Capabilities capabilities;
  Orders orders;
  Reports reports;
  Zones zones;

  bool is_armed() const { return orders.arming == Orders::Arming::armed; }

  bool has_thrust() const { return truth.has_thrust(); }

  /// Whether the operator has started a teleoperation, and it has the helm.
  bool is_steered_by_hand() const {
    return orders.is_teleoperated &&
           (reports.helm == imc::HelmRank::operator_ || reports.helm == imc::HelmRank::operator_override);
  }
};

}  // namespace lutra::scenario
