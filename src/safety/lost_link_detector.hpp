#pragma once

#include <string>
#include <vector>

#include "base/time.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "safety/failsafe_table.hpp"

namespace lutra::safety {

/// The name of the row that Supervisors.ASV.LostComms trips.
inline constexpr std::string_view lost_link = "Lost Link";

/// Tells when an armed boat has heard no console for too long, and whether that is worth more than a warning.
class LostLinkDetector {
public:
  struct Settings {
    double timeout_s = 0;
    double healer_time_s = 0;
    bool requires_idle = true;
    bool requires_bad_outcome = false;
    std::string plan_id;
  };

  /// What the boat is doing.
  struct Boat {
    bool is_armed = false;
    bool is_by_hand = false;
    std::string mission;  ///< The plan that runs or waits to be resumed, if any.
    bool last_plan_failed = false;
  };

  void hear_console(Instant now) { heard_at_ = now; }

  /// Call it while the mesh healer is at work. It counts for a while longer, since a console is not heard at once
  /// through a mended mesh.
  void hear_healer(Instant now) { healing_until_ = now + 30s; }

  /// Off, warn or plan.
  imc::FailsafeAlarm::Action judge(const Settings& settings, const Boat& boat, Instant now);

private:
  Instant heard_at_;
  Instant healing_until_;
  Instant mission_until_;
  bool is_acting_ = false;
};

/// Checks a list of "MISSION:ACTION". @throws InputError
void check_actions(const std::vector<std::string>& items);

/// Chooses the action for a lost link by the running mission. The choice is kept once it acts, since acting ends that
/// mission.
class LostLinkChoice {
public:
  /// @param by_mission each "MISSION:ACTION".
  /// @param mission_names those of the plan and of its maneuver, if there is one.
  Action choose(const imc::FailsafeAlarm& alarm, Action usual, const std::vector<std::string>& by_mission,
                const std::vector<std::string>& mission_names);

private:
  Action chosen_ = Action::off;
};

}  // namespace lutra::safety
