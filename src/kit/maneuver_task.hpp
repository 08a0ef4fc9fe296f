#pragma once

#include <memory>

#include "imc/msg/maneuver_control_state.hpp"
#include "imc/msg/plan_specification.hpp"
#include "kit/own_position.hpp"
#include "mission/maneuver.hpp"

namespace lutra::kit {

/// The base of tasks that carry out maneuvers. It registers their types, talks to the supervisor and the path
/// controller, and leaves the steering to a mission::Maneuver.
class ManeuverTask : public Task {
public:
  void on_start() override;

protected:
  ManeuverTask(Context& context, std::vector<std::uint16_t> types);

  /// Called for each maneuver to run. Throw InputError to fail it.
  virtual std::unique_ptr<mission::Maneuver> make(const imc::Any& message) = 0;

  /// Called for each step of a plan before the running plan is ended for it. Make the maneuver with no side effect, and
  /// throw InputError to have the plan refused. By default nothing is checked until make().
  virtual std::unique_ptr<mission::Maneuver> try_out(const imc::Any& /*message*/) { return nullptr; }

  /// Called after each update, and before a finished maneuver is destroyed.
  virtual void on_updated() {}

  /// Called when a maneuver has finished, failed or been stopped.
  virtual void on_ended(bool /*is_done*/) {}

  /// The running maneuver, or null.
  mission::Maneuver* maneuver() const { return maneuver_.get(); }

  /// Empty unless navigation has sent an estimate in the last few seconds.
  std::optional<Position> position() const { return position_.fresh(); }

  /// Updates the running maneuver now, besides the usual twice a second.
  void update();

private:
  using State = imc::ManeuverControlState::State;

  std::string check(const imc::PlanSpecification& plan, bool starts_now);
  void begin(const imc::Any& message);
  void carry_out(mission::Order order);
  void tell(const std::string& trouble);
  void end(State state, const std::string& info = {});

  std::vector<std::uint16_t> types_;
  OwnPosition position_{this};
  std::unique_ptr<mission::Maneuver> maneuver_;
  TimerId timer_{};
  std::uint32_t path_count_ = 0;
  std::optional<std::uint32_t> path_ref_;  // While steering.
  bool has_arrived_ = false;
  Instant path_heard_at_;
  Instant next_report_;
  std::string trouble_;
};

}  // namespace lutra::kit
