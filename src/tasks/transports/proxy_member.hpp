#pragma once

#include <map>

#include "base/geodesy.hpp"
#include "gateway.hpp"
#include "imc/msg/announce.hpp"
#include "linked_boats.hpp"

namespace lutra {

/// A vessel's or a station's own part in an IMCProxy network, whether it is the server or a client. It announces
/// itself and the boats on its link, and addresses a copy of its telemetry to each console, since LSTS's client
/// delivers nothing else.
class ProxyMember {
public:
  /// @param send gives one packet to all the others.
  ProxyMember(Task* task, std::function<void(const Bytes&)> send);

  /// Takes a packet from the others. Only what is addressed to this vessel or to one on its link reaches the bus.
  void receive(const imc::Frame& frame);

  /// Call it when someone new has connected.
  void announce();

private:
  bool speaks_for(imc::SystemId system) const { return boats_ && boats_->contains(system); }
  void pass_on(const Gateway::Outgoing& outgoing);
  void send_as(imc::SystemId id, const imc::Announce& announce);

  Task& task_;
  std::function<void(const Bytes&)> send_;
  Gateway gateway_;
  Latest<imc::Announce> own_announce_{&task_};
  std::optional<LinkedBoats> boats_;  // Only a station speaks for boats.
  std::map<imc::SystemId, Instant> consoles_heard_at_;
};

}  // namespace lutra
