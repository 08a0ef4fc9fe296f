#pragma once

#include <memory>

#include "runtime/probe.hpp"
#include "scenario/device_score.hpp"
#include "scenario/scenario.hpp"
#include "scenario/score.hpp"
#include "world/virtual_computer.hpp"

namespace lutra::scenario {

/// One vessel in a run: its boat, its computer, the operator who talks to it, and its score.
class Participant {
public:
  /// The id that the scenario's operator sends from.
  static constexpr imc::SystemId operator_id = 0x4001;

  /// Builds the vessel, but does not start it. @throws InputError
  Participant(world::Scheduler& scheduler, world::VirtualLan& lan, const Scenario& scenario, VesselSetup setup,
              const Random& seeds, Vessel::Console console);

  const std::string& name() const { return setup_.request.name; }
  world::Boat& boat() { return *computer_setup_.hardware.boat; }
  world::Deck& deck() { return *computer_setup_.hardware.deck; }
  Figures figures() const;
  Score& score() { return score_; }

  void start() { computer_->vessel.start(); }

  /// An orderly stop.
  void stop();

  /// From the operator; it is lost if the link is down or the computer is off.
  void send(const imc::Any& message);

  void set_link(bool is_up) { is_linked_ = is_up; }

  /// Off is a power cut: the boat drifts on, and only what reached the disk is kept.
  void set_power(bool is_on);

  /// An orderly stop, and a start a few seconds later.
  void reboot();

  /// @param span after which the device is well again, if given.
  void set_fault(const std::string& device, world::Fault fault, std::optional<Duration> span = {});
  void hang(const std::string& label, Duration span);

  /// From now on the operator starts the plan again, every two seconds, whenever the propellers stand still.
  void insist(const imc::PlanSpecification& plan);

  /// For so long the operator holds a gamepad at full throttle, and steers for a place by eye.
  void steer_by_hand(Position target, Duration span);

  void step_clock(double seconds);
  void set_free_disk_mib(double mebibytes);
  void set_charge(double charge) { boat().set_charge(charge); }

private:
  void build();

  world::Scheduler& scheduler_;
  VesselSetup setup_;
  Random seeds_;
  world::VirtualComputer::Setup computer_setup_;
  std::optional<double> free_disk_mib_;
  int boots_ = 0;
  bool is_linked_ = true;
  Score score_;
  DeviceScore device_score_{scheduler_, computer_setup_.hardware};
  std::unique_ptr<world::VirtualComputer> computer_;
  std::unique_ptr<Probe> probe_;
};

}  // namespace lutra::scenario
