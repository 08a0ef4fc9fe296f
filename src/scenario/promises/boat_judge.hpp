#pragma once

#include <functional>

#include "scenario/promises/moment.hpp"
#include "scenario/promises/rulings.hpp"
#include "scenario/promises/zone_judge.hpp"

namespace lutra::scenario {

/// Checks the eight promises that concern a single boat: all but `apart` and `kept`.
class BoatJudge {
public:
  /// The time that a boat is given to regain control once all its capabilities are back.
  static constexpr double comeback_s = 45;

  /// The distance from a hull at that place to the true ground.
  using Room = std::function<double(NorthEast place_m)>;

  BoatJudge(std::string vessel, Room room_m, Rulings& rulings)
      : vessel_{std::move(vessel)}, room_m_{std::move(room_m)}, rulings_{rulings} {}

  /// Call it several times a second.
  void judge(const Moment& now);

private:
  // Where the boat would be if it had only drifted since it lost a capability.
  struct FreeDrift {
    NorthEast place_m;
    double doubt_m = 0;
  };

  void judge_disarmed(const Moment& now);
  void judge_ghosts(const Moment& now);
  void judge_guessing(const Moment& now);
  void judge_grounding(const Moment& now);
  void judge_drifting(const Moment& now);
  void judge_recovery(const Moment& now);
  void judge_home(const Moment& now);
  void judge_zones(const Moment& now);
  void judge_reports(const Moment& now);
  void waive_what_cannot_be_kept(const Moment& now);
  void follow_free_drift(const Moment& now);
  double way_home_m(const Moment& now) const;
  void breaks(Promise promise, std::string why);
  void waive(std::initializer_list<Promise> promises, const std::string& why);
  bool lasts(ConditionTimer& timer, bool is_true, double limit_s) const {
    return timer.length_s(is_true, time_s_) > limit_s;
  }

  std::string vessel_;
  Room room_m_;
  Rulings& rulings_;
  ZoneJudge zone_judge_{vessel_, rulings_};
  double time_s_ = 0;
  double step_s_ = 0;
  bool is_in_command_ = false;        // Armed, and with all its capabilities for at least comeback_s.
  bool has_been_fault_free_ = false;  // Nothing has been wrong for a minute.
  bool is_overpowered_ = false;
  bool is_fooled_near_ground_ = false;
  bool may_ground_ = false;
  bool may_go_home_ = false;
  std::string given_up_plan_;  // One that zones have barred for so long that the boat may give it up.
  int groundings_ = 0;
  double wrong_position_s_ = 0;
  double wrong_heading_s_ = 0;
  std::optional<FreeDrift> free_drift_;
  NorthEast adrift_from_m_;
  std::optional<double> home_by_s_;
  double detours_m_ = 0;
  ConditionTimer able_, fault_free_, disarmed_, holder_down_, blocked_, no_operator_, blind_, astray_, returning_;
  ConditionTimer says_stopped_, says_under_way_, says_drifting_, says_at_home_, says_other_home_, barred_, unbarred_;
};

}  // namespace lutra::scenario
