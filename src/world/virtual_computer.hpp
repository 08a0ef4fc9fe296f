#pragma once

#include "runtime/vessel.hpp"
#include "world/deck.hpp"
#include "world/emulators/cameras.hpp"
#include "world/modelled_host.hpp"
#include "world/virtual_executor.hpp"
#include "world/virtual_network.hpp"

namespace lutra::world {

/// A boat that moves by the scheduler's time.
inline std::shared_ptr<Boat> make_boat(Scheduler& scheduler) {
  return std::make_shared<Boat>([&scheduler] { return Boat::Time{scheduler.elapsed(), scheduler.unix_time_s()}; });
}

/// A boat with its emulated devices.
struct Hardware {
  Hardware(Scheduler& scheduler, const Random& random)
      : boat{make_boat(scheduler)}, deck{std::make_shared<Deck>(scheduler, boat, random)} {}

  std::shared_ptr<Boat> boat;
  std::shared_ptr<Deck> deck;
};

/// One boot of a simulated computer, with its vessel built but not started. Destroying it cuts the power.
struct VirtualComputer {
  struct Setup {
    VirtualClock clock;
    Random seeds{1};
    std::shared_ptr<VirtualNetwork> network;
    Hardware hardware;
    Vessel::Console console;
    Names only;                           ///< As for Vessel.
    std::function<Config()> read_config;  ///< For ConfigSource.
    Ports real_ports;                     ///< Added to the simulated ports, for a run that is shown live.
  };

  VirtualComputer(Scheduler& scheduler, VesselInfo info, const Setup& setup)
      : executor{scheduler, setup.clock, setup.seeds.fork("delays")},
        deck{setup.hardware.deck},
        host{std::make_shared<ModelledHost>(executor, setup.seeds.fork("secure"))},
        vessel{std::move(info), executor, ports(setup), setup.seeds.fork("tasks"), setup.console, setup.only} {
    deck->computer.wall_time_s = [this] { return executor.wall_time_s(); };
    deck->computer.step_clock = [this](double seconds) { executor.step_wall_clock(seconds); };
    deck->computer.trim_clock = [this](double rate_ppm) { executor.trim_wall_clock(rate_ppm); };
  }

  VirtualComputer(const VirtualComputer&) = delete;
  VirtualComputer& operator=(const VirtualComputer&) = delete;

  ~VirtualComputer() {
    deck->computer.wall_time_s = {};
    deck->computer.step_clock = deck->computer.trim_clock = {};
    deck->kernel_watchdog.stop();
  }

  /// Publishes as if a transport had brought it from an operator, at this computer's present time.
  void receive(imc::Any body, imc::SystemId source, imc::SystemId destination) {
    constexpr imc::EntityId no_real_link = imc::no_entity - 1;
    vessel.bus().publish(
        {{executor.wall_time_s(), source, destination}, std::move(body), {no_real_link, imc::Role::operator_}});
  }

  VirtualExecutor executor;
  std::shared_ptr<Deck> deck;
  std::shared_ptr<ModelledHost> host;
  Vessel vessel;

private:
  Ports ports(const Setup& setup) const {
    Ports all = setup.real_ports;
    all.provide<Host>(host);
    all.provide<Gauges>(host);
    all.provide(std::make_shared<ConfigSource>(setup.read_config));
    all.provide<Network>(setup.network);
    all.provide<Boat>(setup.hardware.boat);
    all.provide<Cameras>(std::make_shared<SimulatedCameras>(setup.hardware.boat));
    all.provide<Deck>(deck);
    all.provide<Devices>(deck->devices());
    all.provide<SystemControl>(deck->system_control());
    all.provide<SimulatedAir>(deck->air());
    return all;
  }
};

}  // namespace lutra::world
