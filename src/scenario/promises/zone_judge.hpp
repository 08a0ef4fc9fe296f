#pragma once

#include "scenario/promises/moment.hpp"
#include "scenario/promises/rulings.hpp"

namespace lutra::scenario {

/// Checks the promise `zones` for one boat: armed, it enters no zone, and it leaves one that it is in.
class ZoneJudge {
public:
  /// What BoatJudge has found of the boat.
  struct Circumstances {
    bool is_in_command = false;  ///< It is armed, and has been able to steer for long enough.
    bool is_overpowered = false;
    double speed_mps = 0;                   ///< What it can be expected to make over the ground.
    std::optional<NorthEast> free_drift_m;  ///< Where it would be if it had only drifted since it lost a capability.
    double drift_doubt_m = 0;
  };

  ZoneJudge(std::string vessel, Rulings& rulings) : vessel_{std::move(vessel)}, rulings_{rulings} {}

  /// Call it several times a second.
  void judge(const Moment& now, const Circumstances& circumstances);

private:
  struct Watched {
    ZoneOutline zone;
    double since_s = 0;
    bool is_clear = false;      // The boat has been outside it, with room to stop.
    bool is_put_there = false;  // By an operator, so that it need not leave.
    std::string excuse;         // Why no boat could keep out of it now.
    std::optional<double> out_by_s;
  };

  void judge(Watched& watched, const Moment& now, const Circumstances& circumstances);
  void judge_leaving(Watched& watched, double room_m, const Moment& now, const Circumstances& circumstances);
  void rule(bool is_broken, const Moment& now, std::string why);

  std::string vessel_;
  Rulings& rulings_;
  std::vector<Watched> watched_;
  ConditionTimer unanswered_;
};

}  // namespace lutra::scenario
