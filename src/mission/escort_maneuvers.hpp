#pragma once

#include <functional>
#include <memory>

#include "imc/msg/comms_relay.hpp"
#include "imc/msg/follow_system.hpp"
#include "mission/escort_steering.hpp"

/// @file The maneuvers that go where other systems lead.

namespace lutra::mission {

/// What such a maneuver works from. All that is referred to must outlive it.
struct EscortSetup {
  const SystemTracks& tracks;
  const SafeWater& water;
  control::SpeedTable speeds;
  imc::SystemId own_id = imc::no_system;
  std::function<std::string(imc::SystemId)> name_of;
  double safe_distance_m = 15;
  double loiter_radius_m = 0;
  std::function<NorthEast()> drift_mps;  ///< The boat's estimate of current and leeway.
};

/// Starts a FollowSystem, which fails when it has not heard the system for `timeout_s`. @throws InputError
std::unique_ptr<Maneuver> make_follower(const imc::FollowSystem& message, const EscortSetup& setup, double timeout_s);

/// Starts a CommsRelay. @throws InputError
std::unique_ptr<Maneuver> make_relay(const imc::CommsRelay& message, const EscortSetup& setup);

}  // namespace lutra::mission
