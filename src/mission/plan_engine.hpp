#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>

#include "base/time.hpp"
#include "imc/msg/desired_path.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/plan_block.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_interruption.hpp"
#include "imc/msg/plan_progress.hpp"
#include "imc/msg/plan_review.hpp"
#include "imc/msg/recovery_state.hpp"
#include "imc/msg/vehicle_command.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/sending.hpp"
#include "mission/plan.hpp"

namespace lutra::mission {

/// Answers PlanControl, and takes the supervisor through a plan step by step.
class PlanEngine {
public:
  struct Settings {
    bool computes_progress = true;
    bool calibrates = true;
    double calibration_s = 3;
    std::optional<double> battery_wh;  ///< Given if a plan's energy is to be predicted.
    bool keeps_station_while_calibrating = false;
    double station_rpm = 600;
    double station_radius_m = 20;
  };
  Settings settings;
  Abilities abilities;
  std::optional<Position> position;
  std::optional<double> utc_s;  ///< The Unix time, if it can be trusted.
  std::optional<double> fuel_percent;
  bool has_reviewer = false;  ///< If so, a plan starts only on a good answer to a PlanReview.
  std::vector<imc::PlanBlock> blocks;
  imc::HelmState helm;
  imc::RecoveryState recovery;
  std::string failsafes_label;  ///< The failsafes' entity, whose plans are neither stored nor blocked.

  /// What the engine asks of other tasks. Each calls its handler once, and with nothing if no answer comes.
  struct Services {
    template <class T>
    using Handler = std::function<void(const std::optional<T>&)>;

    imc::Ask<imc::PlanDB> database;
    imc::Ask<imc::PlanReview> review;

    /// Sends the supervisor a command with that authority. The handler of an earlier command is then never called.
    std::function<void(imc::VehicleCommand, imc::Role, Handler<imc::VehicleCommand>)> supervisor;

    /// Has the maneuvers' tasks try the plan out. The handler gets what is wrong, if anything.
    std::function<void(const imc::PlanSpecification&, Handler<std::string>)> try_out;
  };

  PlanEngine(imc::Outlet outlet, Services services) : outlet_{std::move(outlet)}, services_{std::move(services)} {}

  /// Call it before each of the others.
  void set_time(Instant now) { now_ = now; }

  /// @param asker_label the entity that asks, if it is aboard. It needs the helm unless an operator is behind it.
  void request(const imc::PlanControl& request, const imc::Message& message, const std::string& asker_label);

  void hear(const imc::VehicleState& state);

  void hear(const imc::DesiredPath& leg);
  void hear(const imc::PlanInterruption& interruption);

  /// If the plan ends during this step, it is over for good.
  void forbid_resumption() { progress_.is_resumable = imc::Boolean::false_; }

  /// Ends a running plan as a failure, and refuses one that is being fetched or checked.
  void cancel(imc::EndingCause cause, const std::string& why);

  /// Cancels the plan, and for a moment refuses new orders, since they may have been sent before the Abort.
  void abort();

  /// Ends the calibration when it is time, and checks the time-outs.
  void tick();

  bool is_running() const { return phase_ != Phase::idle; }
  imc::PlanControlState state() const;

private:
  enum class Phase { idle, calibrating, executing };

  struct Request {
    imc::PlanControl body;
    imc::Header asker;
    imc::Role role = imc::Role::onboard;
    std::string asker_label;
    imc::HelmRank rank = imc::HelmRank::plan;
  };

  // Lets the request wait for another task's answer. The handler is not called if it has been given up meanwhile.
  template <class T>
  Services::Handler<T> wait(const Request& request, Services::Handler<T> handler);
  void fetch(const Request& request);
  void have_reviewed(const Request& request, const imc::PlanSpecification& specification);
  void store(const Request& request);
  void give_up_waiting(const std::string& why);
  std::optional<Plan> admit(const Request& request, const imc::PlanSpecification& specification);
  void accept(const Request& request, const imc::PlanSpecification& specification);
  std::optional<std::string> refusal(const Request& request, const Plan& plan) const;
  std::optional<double> predict_energy_percent(const Plan& plan) const;
  void start(const Request& request, Plan plan);
  void calibrate();
  void mark_step(std::size_t index);
  void begin_step(std::size_t index);
  void end_step();
  void finish(imc::EndingCause cause, const std::string& why, bool stops_vessel = true);
  void tell_progress();
  bool is_failsafes(const Request& request) const;
  void order(imc::VehicleCommand command);
  void hear_answer(const std::optional<imc::VehicleCommand>& answer);
  void run_actions(const std::vector<imc::Any>& actions);
  void reply(const Request& request, bool succeeded, const std::string& info, imc::Any arg = {});

  imc::Outlet outlet_;
  Services services_;
  Instant now_;
  imc::VehicleState vehicle_{.op_mode = imc::VehicleState::OpMode::boot};
  Instant vehicle_heard_at_;

  std::optional<Request> waiting_;
  std::uint64_t waits_ = 0;
  Instant aborted_until_;
  std::optional<Instant> operator_heard_at_;

  std::optional<Plan> plan_;
  Request started_by_;
  Phase phase_ = Phase::idle;
  std::size_t step_ = 0;
  Instant step_began_at_;
  std::vector<Position> waypoints_;
  imc::PlanProgress progress_;
  Instant progress_told_at_;
  bool awaits_supervisor_ = false;
  bool may_arm_ = false;
  bool owes_reply_ = false;
  Instant calibration_ends_;
  double progress_percent_ = 0;
  std::set<std::string> pushed_entities_;
  imc::PlanControlState::LastOutcome outcome_{};
};

}  // namespace lutra::mission
