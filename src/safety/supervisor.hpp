#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/text.hpp"
#include "base/time.hpp"
#include "imc/msg/control_loops.hpp"
#include "imc/msg/entity_monitoring_state.hpp"
#include "imc/msg/maneuver_control_state.hpp"
#include "imc/msg/recovery_state.hpp"
#include "imc/msg/vehicle_command.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/sending.hpp"
#include "safety/helm.hpp"

namespace lutra::safety {

/// Keeps the vessel's mode: starts and stops maneuvers, ends them when something is wrong, and arms the helm.
class Supervisor {
public:
  struct Settings {
    double handling_timeout_s =
        1;                 ///< For a maneuver task to start or stop, and for the next command after one is done.
    Names vital_entities;  ///< Their errors are never ignored by a plan.
    bool allows_external_control = false;
  };
  Settings settings;

  /// Asked last of all before a disarmed boat is armed. False refuses that, since the set-up is being changed.
  std::function<bool()> may_arm = [] { return true; };

  /// @param label its own name in claims on the helm.
  Supervisor(Helm& helm, imc::Outlet outlet, std::string label)
      : helm_{helm}, outlet_{std::move(outlet)}, label_{std::move(label)} {}

  /// Call it before each of the others.
  void set_time(Instant now, double wall_time_s);

  /// @param ignores_errors whether the maneuver may run while entities that are not vital are in error.
  void command(const imc::VehicleCommand& command, const imc::Message& request, bool ignores_errors);
  void hear(const imc::ManeuverControlState& report);
  void hear(const imc::EntityMonitoringState& report);

  /// Loops that another system switches on are external control.
  void hear(const imc::ControlLoops& loops, const imc::Origin& origin);

  /// Stops whatever runs, and disarms.
  void abort(const std::string& who);

  /// Arms a boat that a restart has disarmed. False if it is armed, if an Abort has come, or if may_arm says no.
  bool rearm();

  /// Whether the boat is armed, or an accepted order will arm it as soon as its maneuver has started.
  bool is_armed_or_arming() const { return helm_.is_armed() || (pending_ && arms_on_start_); }

  /// Stops whatever runs.
  void stop();

  /// Checks the time-outs.
  void tick();

  /// @param recovery what the failsafes do. While they steer an idle boat, consoles are told of a maneuver.
  imc::VehicleState state(imc::RecoveryState::Activity recovery) const;

private:
  using Mode = imc::VehicleState::OpMode;
  enum class Phase { none, stopping, starting, running, done };

  struct Pending {
    imc::VehicleCommand command;
    imc::Header asker;
    bool ignores_errors = false;
  };

  std::optional<std::string> refusal(const imc::VehicleCommand& command, imc::Role role) const;
  std::optional<std::string> blocking_error(bool ignores_errors, bool is_by_hand) const;
  void begin_pending();
  void answer(imc::VehicleCommand::Type type, const std::string& info);
  void fail(const std::string& why);
  void enter(Phase phase);
  bool is_busy() const { return mode_ == Mode::maneuver || mode_ == Mode::calibration || mode_ == Mode::external; }

  Helm& helm_;
  imc::Outlet outlet_;
  std::string label_;
  Instant now_;
  double wall_time_s_ = 0;

  Mode mode_ = Mode::boot;
  Phase phase_ = Phase::none;
  Instant phase_since_;
  std::optional<Pending> pending_;
  imc::Any maneuver_;
  bool arms_on_start_ = false;
  bool ignores_errors_ = false;
  double maneuver_start_s_ = -1;
  std::uint16_t eta_s_ = 0xFFFF;
  Instant calibration_ends_;
  std::uint32_t loops_ = 0;

  Names errors_;
  std::string monitor_error_;
  std::optional<Instant> monitor_heard_at_;
  std::optional<Instant> aborted_at_;
  Instant error_shown_until_;
  std::string last_error_;
  double last_error_time_s_ = -1;
};

}  // namespace lutra::safety
