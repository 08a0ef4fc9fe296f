#pragma once

#include <memory>
#include <set>

#include "runtime/probe.hpp"
#include "scenario/device_score.hpp"
#include "scenario/link_score.hpp"
#include "scenario/scenario.hpp"
#include "scenario/score.hpp"
#include "world/virtual_computer.hpp"

namespace lutra::scenario {

/// One vessel in a run: its boat, its computer, the operator who talks to it, and its score.
class SimulatedVessel {
public:
  /// The id that the scenario's operator sends from.
  static constexpr imc::SystemId operator_id = 0x4001;

  /// The injected faults that world::Conditions does not hold.
  struct InjectedFaults {
    /// By label; a time in the past once the task runs again.
    std::map<std::string, Duration> task_down_until;
    std::set<std::string> broken_devices;
    int boots = 0;
  };

  /// Builds the vessel, but does not start it. @throws InputError
  /// @param run_seeds those of the whole run, since all vessels share the sea bed and the weather.
  SimulatedVessel(world::Scheduler& scheduler, world::VirtualLan& lan, const Scenario& scenario, VesselSetup setup,
                  const Random& run_seeds, Vessel::Console console, Ports real_ports = {});

  const std::string& name() const { return setup_.request.name; }
  world::Boat& boat() { return *computer_setup_.hardware.boat; }
  world::Deck& deck() { return *computer_setup_.hardware.deck; }
  Figures figures() const;
  Score& score() { return score_; }
  imc::SystemId id() const { return id_; }
  const InjectedFaults& injected() const { return injected_; }
  DetectionLedger& ledger() { return device_score_.ledger; }

  /// A new reader of the detections on its disk.
  StoredDetections disk() const { return {log_folder_, db_folder_}; }

  /// Whether what its operator sends can get to it.
  bool hears_operator() const;

  /// Whether the radios of both are on, and land does not cut them off from each other.
  bool has_radio_to(const SimulatedVessel& other) const;

  /// The station that its operator sits at, or null.
  const SimulatedVessel* shore() const { return shore_; }

  /// Sets the share of packets that land blocks between the two vessels, on all their radios.
  void set_shadow(SimulatedVessel& other, double loss);

  /// A boat's computer has no power while the batteries are flat. Call it as time passes.
  void follow_battery(const world::Truth& truth);

  /// Whether its computer has power.
  bool is_on() const { return computer_ != nullptr; }

  /// False for a shore station, or any other whose configuration simulates no hull.
  bool is_boat() const { return is_boat_; }

  bool is_viewer_station() const { return setup_.is_viewer_station; }

  /// Whether it runs the mesh on a radio that the simulated air carries.
  bool is_mesh_node() const;

  /// Whether its radio to the shore is on.
  bool has_radio() const { return computer_setup_.network->radio.is_on; }

  /// Whether a task hangs, or is starting anew: any at all, or one with such a label.
  bool is_any_down() const;
  bool is_any_down(const Names& labels) const;

  bool is_disk_full() const;
  double core_temperature_c() const;

  /// The labels of the tasks whose sections begin with one of those. Only while it is on.
  Names labels_of(const Names& sections) const;

  /// The labels of all tasks but the simulators. Only while it is on.
  Names task_labels() const;

  /// These two may be called only while it is on.
  bool runs(const std::string& section) const;
  const Config& config() const { return computer_->vessel.info().config; }

  /// Publishes a message as if a task aboard had sent it.
  void publish(imc::Any body, imc::SystemId destination = imc::no_system);

  /// `observe` gets each message of those types on its bus, from any system and through all reboots.
  void watch(std::vector<std::uint16_t> types, std::function<void(const imc::Message&)> observe);

  /// Gives the watchers what they have yet to hear, and calls them no more.
  void end_watching();

  /// From now on its operator sits at `shore`, and what gets there is scored.
  void report_to(SimulatedVessel& shore);

  /// Gives it a key for each of its link's peers, which the same seed gives to the other end.
  void make_keys(const Random& seeds) const;

  /// For `span`, it sends Aborts to its shore at random times, about every `period`.
  void send_urgent(Duration period, Duration span);

  void change_radio(const std::function<void(world::RadioConditions&)>& edit);

  void start() { computer_->vessel.start(); }

  /// An orderly stop.
  void stop();

  /// Sends a message from the operator. It is lost if the link is down or the computer is off.
  void send(const imc::Any& message);

  void set_link(bool is_up) { is_linked_ = is_up; }

  /// Off is a power cut: the boat drifts on, and only what reached the disk is kept.
  void set_power(bool is_on);

  /// An orderly stop, and a start a few seconds later.
  void reboot();

  /// @param span after which the device is well again, if given.
  void set_fault(const std::string& device, world::Fault fault, std::optional<Duration> span = {});
  void hang(const std::string& label, Duration span);
  void order_task(const std::string& label, TaskBoard::Order order);

  /// From now on the operator starts the plan again, every two seconds, whenever the propellers stand still.
  void insist(const imc::PlanSpecification& plan);

  /// For `span`, the operator holds a gamepad at full throttle and steers towards `target`.
  void steer_by_hand(Position target, Duration span);

  /// Changes the computer's load, temperature or memory until its next boot.
  void change_host(const std::function<void(world::ModelledHost&)>& edit);

  void step_clock(double seconds);
  void set_free_disk_mib(double mebibytes);
  void set_charge(double charge) { boat().set_charge(charge); }

private:
  void build();
  void run_computer(bool is_on);
  void watch_link();
  void cut_power();
  void follow_radio();
  bool may_run() const { return has_power_ && !is_flat_; }

  world::Scheduler& scheduler_;
  VesselSetup setup_;
  Random seeds_;
  world::VirtualComputer::Setup computer_setup_;
  std::optional<double> free_disk_mib_;
  InjectedFaults injected_;
  std::filesystem::path log_folder_;
  std::filesystem::path db_folder_;
  bool is_flat_ = false;
  bool is_linked_ = true;
  bool has_power_ = true;  // While it is false, not even a watchdog restarts the computer.
  bool is_boat_ = false;
  Score score_;
  DeviceScore device_score_{scheduler_, computer_setup_.hardware};
  SimulatedVessel* shore_ = nullptr;
  std::vector<SimulatedVessel*> boats_;
  std::optional<LinkScore> link_score_;
  Random urgent_times_ = seeds_.fork("urgent");
  imc::SystemId id_ = imc::no_system;
  std::unique_ptr<world::VirtualComputer> computer_;
  std::vector<std::pair<std::vector<std::uint16_t>, std::function<void(const imc::Message&)>>> watchers_;
  std::vector<std::unique_ptr<Probe>> probes_;
  std::unique_ptr<Probe> link_probe_;
};

}  // namespace lutra::scenario
