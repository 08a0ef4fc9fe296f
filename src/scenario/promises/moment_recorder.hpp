#pragma once

#include "scenario/promises/moment.hpp"
#include "scenario/promises/plan_places.hpp"
#include "scenario/promises/zone_recorder.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::imc {
struct PlanControl;
struct PlanControlState;
}  // namespace lutra::imc

namespace lutra::scenario {

/// Gathers each Moment of one boat, from the truth and from its bus.
class MomentRecorder {
public:
  MomentRecorder(SimulatedVessel& vessel, const world::Scheduler& scheduler, Position origin);
  MomentRecorder(const MomentRecorder&) = delete;
  MomentRecorder& operator=(const MomentRecorder&) = delete;

  /// Call it several times a second.
  const Moment& look();

private:
  // An order to start a plan that the boat has not yet begun.
  struct Start {
    std::string plan;
    bool is_forced = false;
    bool is_endless = false;
    std::vector<PlanPlace> places;
  };

  void hear_order(const imc::Message& message);
  void hear_plan_order(const imc::PlanControl& order);
  void hear_report(const imc::Message& message);
  void hear_plan_state(const imc::PlanControlState& state);
  void update_capabilities();
  void follow_restart();
  void forget_stale_reports();
  void give_up_arming(Moment::Orders::Arming arming, const std::string& why);
  void end_plan();
  double time_s() const { return to_seconds(scheduler_.elapsed()); }

  SimulatedVessel& vessel_;
  const world::Scheduler& scheduler_;
  Position origin_;
  Names navigation_tasks_;  // The labels of the tasks that estimate its position.
  Names control_tasks_;     // The labels of all tasks that it needs to steer.
  bool arms_after_restart_;
  Moment now_;
  ZoneRecorder zone_recorder_{vessel_, origin_, now_.zones};
  std::vector<PlanPlace> plan_places_;  // Those that are still to come.
  std::optional<Start> start_;
  bool is_plan_endless_ = false;
  bool is_stopped_ = false;
  int boots_;
  std::optional<double> restarting_since_s_;
  double lacked_fix_at_s_ = 0;
  double had_fixes_at_s_ = 0;
  double jumped_at_s_ = 0;
  NorthEast gnss_error_m_;
  double lacked_navigation_at_s_ = 0;
  double lacked_control_at_s_ = -HUGE_VAL;
  double failsafes_at_s_ = 0;
  double plan_at_s_ = 0;
  double estimate_at_s_ = 0;
  double quality_at_s_ = -HUGE_VAL;
};

}  // namespace lutra::scenario
