#pragma once

#include "scenario/promises/moment.hpp"
#include "scenario/simulated_vessel.hpp"
#include "zones/zones.hpp"

namespace lutra::scenario {

/// Follows which zones bind a boat: those that it is configured with, and then those that have reached it and that it
/// has accepted. It never asks the boat which it has, so a boat that forgets them is still held to them.
class ZoneRecorder {
public:
  /// It keeps `zones` up to date.
  ZoneRecorder(SimulatedVessel& vessel, Position origin, Moment::Zones& zones);
  ZoneRecorder(const ZoneRecorder&) = delete;
  ZoneRecorder& operator=(const ZoneRecorder&) = delete;

private:
  void hear(const imc::Message& message);

  imc::SystemId id_;
  Position origin_;
  Moment::Zones& zones_;
  std::map<std::uint16_t, std::vector<ZoneOutline>> offered_;  // By request id.
  zones::Zones last_offered_;
};

}  // namespace lutra::scenario
