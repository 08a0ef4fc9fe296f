#pragma once

#include "runtime/vessel.hpp"
#include "world/boat.hpp"
#include "world/modelled_host.hpp"
#include "world/virtual_executor.hpp"
#include "world/virtual_network.hpp"

namespace lutra::world {

/// A boat that moves by the scheduler's time.
inline std::shared_ptr<Boat> make_boat(Scheduler& scheduler) {
  return std::make_shared<Boat>([&scheduler] { return Boat::Time{scheduler.elapsed(), scheduler.unix_time_s()}; });
}

/// One boot of a simulated computer, with its vessel built but not started. Destroying it cuts the power.
struct VirtualComputer {
  struct Setup {
    VirtualClock clock;
    Random seeds{1};
    std::shared_ptr<VirtualNetwork> network;
    std::shared_ptr<Boat> boat;
    Vessel::Console console;
    Names only;  ///< As for Vessel.
  };

  VirtualComputer(Scheduler& scheduler, VesselInfo info, const Setup& setup)
      : executor{scheduler, setup.clock, setup.seeds.fork("delays")},
        host{std::make_shared<ModelledHost>(executor, setup.seeds.fork("secure"))},
        vessel{std::move(info), executor, ports(setup), setup.seeds.fork("tasks"), setup.console, setup.only} {}

  /// Publishes as if a transport had brought it from an operator, at this computer's present time.
  void receive(imc::Any body, imc::SystemId source, imc::SystemId destination) {
    constexpr imc::EntityId no_real_link = imc::no_entity - 1;
    vessel.bus().publish(
        {{executor.wall_time_s(), source, destination}, std::move(body), {no_real_link, imc::Role::operator_}});
  }

  VirtualExecutor executor;
  std::shared_ptr<ModelledHost> host;
  Vessel vessel;

private:
  Ports ports(const Setup& setup) const {
    Ports all;
    all.provide<Host>(host);
    all.provide<Network>(setup.network);
    all.provide<Boat>(setup.boat);
    return all;
  }
};

}  // namespace lutra::world
