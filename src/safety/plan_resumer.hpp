#pragma once

#include <optional>
#include <vector>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_progress.hpp"
#include "imc/msg/plan_specification.hpp"
#include "imc/sending.hpp"
#include "safety/failsafe_table.hpp"

namespace lutra::safety {

/// Remembers the plan that the boat was given, and resumes it. The cause of the plan's ending decides whether it is
/// resumed, and what the boat does meanwhile.
///
/// | Ending | The plan | The boat |
/// |---|---|---|
/// | operator | is over | drifts |
/// | done | is over | drifts, up to a limit |
/// | fault, failsafe | is resumed when nothing is wrong any more | holds until then |
class PlanResumer {
public:
  /// A plan is given up when its resumption has been refused for so long.
  static constexpr Duration longest_refusal = 10min;

  struct Settings {
    bool resumes = true;
    double drift_limit_m = 0;  ///< Zero means none.
  };
  Settings settings;

  explicit PlanResumer(imc::Outlet outlet) : outlet_{std::move(outlet)} {}

  void hear(const imc::PlanSpecification& plan) { announced_ = plan; }
  void hear(const imc::PlanProgress& progress, std::optional<Position> boat, Instant now);

  /// After a restart: the boat holds, and resumes what bookmark() gave before, if anything.
  void restore(const std::optional<imc::PlanControl>& bookmark, Position boat, Instant now);

  /// Forgets the plan and lets the boat drift, as an operator has ordered.
  void forget();

  /// The plan is over for good, and the boat stays as it is.
  void give_up(const std::string& why);

  /// Call it regularly with the table's decision.
  void note(const Decision& decision, Instant now);

  /// The plan itself could not be sailed. It is given up at the fourth time that this happens with no progress between.
  void blame() { blame_ = std::max(blame_, Blame::plan); }

  /// Call it regularly while the position is known.
  void follow(Position boat);

  /// The request that resumes the plan, if it is time. Ask only while no row acts, and pass on the answer.
  /// @param has_errors whether a watched entity is in error.
  std::optional<imc::PlanControl> resumption(bool has_errors, Instant now);
  void hear_answer(const std::optional<imc::PlanControl>& answer, Instant now);

  /// The request that would resume the plan from here. If the boat is to go on returning home, the request has no plan.
  /// Empty if there is nothing to resume.
  std::optional<imc::PlanControl> bookmark() const;

  /// The plan that is running, whoever started it; or null.
  const imc::PlanProgress* running() const { return is_running_ ? &last_ : nullptr; }

  bool has_mission() const { return mission_.has_value(); }
  imc::EndingCause last_ending() const { return last_.ending; }

  /// The name of the plan that runs or waits to be resumed, and that of its maneuver; empty if there is none.
  std::vector<std::string> names() const;

  /// What the boat does while no row acts, and why. The place is empty if it holds where it is.
  Action standby() const { return is_running_ ? Action::off : standby_; }
  const std::string& standby_reason() const { return standby_reason_; }
  std::optional<Position> standby_place() const { return standby_ == Action::hold ? finished_at_ : std::nullopt; }

  /// Whether a fault, a failsafe or a restart has ended the plan, and no plan has started since.
  bool is_stranded() const { return is_stranded_ && !is_running_; }

private:
  // What caused the last ending. `world` is anything that is not the plan's fault.
  enum class Blame { unknown, plan, radio_range, world };

  struct Mission {
    imc::PlanSpecification plan;
    imc::PlanProgress progress;
    std::optional<Position> step_began_at;
    std::optional<Instant> interrupted_at;
  };

  void hear_running(const imc::PlanProgress& progress, std::optional<Position> boat, Instant now);
  void hear_ending(const imc::PlanProgress& ending, std::optional<Position> boat, Instant now);
  void stand_by(Action action, std::string reason);

  imc::Outlet outlet_;
  imc::PlanSpecification announced_;
  imc::PlanProgress last_;
  bool is_running_ = false;
  bool runs_mission_ = false;  // False while a plan of the failsafes or the mesh healer runs.
  std::optional<Mission> mission_;

  Instant began_at_;
  Instant next_try_;
  bool is_asking_ = false;
  Blame blame_ = Blame::unknown;
  int strikes_ = 0;
  std::optional<Instant> refused_since_;

  Action standby_ = Action::off;
  std::string standby_reason_;
  std::optional<Position> finished_at_;
  bool is_stranded_ = false;
};

}  // namespace lutra::safety
