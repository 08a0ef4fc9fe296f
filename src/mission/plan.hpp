#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_specification.hpp"
#include "imc/msg/plan_statistics.hpp"
#include "mission/maneuver_settings.hpp"
#include "mission/route.hpp"

namespace lutra::mission {

/// What a plan is checked against and timed by.
struct Abilities {
  std::set<std::uint16_t> maneuvers;
  control::SpeedTable speeds;
  double max_leg_m = 25000;
  ManeuverSettings settings;  ///< Its speed table is not used.

  /// For judging a plan without regard to the boat that is to sail it.
  static Abilities any();
};

/// A PlanSpecification that has been checked, with its steps in the order that they will run.
class Plan {
public:
  struct Step {
    imc::PlanManeuver maneuver;
    std::vector<imc::Any> leaving_actions;  ///< Those of the transition out of it.
    double length_m = 0;
    double speed_mps = 0;              ///< The steady speed that would take the same energy.
    std::optional<double> duration_s;  ///< Empty if it is not known to end.
  };

  /// @param start where the boat is, and `utc_s` the Unix time, if known.
  /// @throws InputError naming the step and the cause.
  Plan(const imc::PlanSpecification& specification, const Abilities& abilities, std::optional<Position> start,
       std::optional<double> utc_s = {});

  const imc::PlanSpecification& specification() const { return specification_; }
  const std::vector<Step>& steps() const { return steps_; }

  /// The step after `index`; empty at the end.
  std::optional<std::size_t> after(std::size_t index) const {
    return index + 1 < steps_.size() ? index + 1 : cycle_start_;
  }

  /// Whether the last transition goes to `_error_`.
  bool ends_in_error() const { return ends_in_error_; }

  /// How long the steps from `index` on should take; empty if the plan is not known to end.
  std::optional<double> time_from_s(std::size_t index) const;

  /// @param energy_percent what it should take from the batteries, if predicted.
  imc::PlanStatistics statistics(double calibration_s, std::optional<double> energy_percent) const;

private:
  void order_steps(const Abilities& abilities);
  void measure(const Abilities& abilities, std::optional<Position> start, std::optional<double> utc_s);

  imc::PlanSpecification specification_;
  std::vector<Step> steps_;
  std::optional<std::size_t> cycle_start_;
  bool ends_in_error_ = false;
};

/// A plan that runs `maneuvers` one after the other. One alone is named by its type, and several by number.
imc::PlanSpecification plan_of(const std::string& plan_id, const std::vector<imc::Any>& maneuvers);

}  // namespace lutra::mission
