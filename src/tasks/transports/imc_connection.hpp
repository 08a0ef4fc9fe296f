#pragma once

#include <set>

#include "gateway.hpp"
#include "runtime/network_port.hpp"

namespace lutra {

/// One TCP connection that carries IMC packets to and from a Gateway.
class ImcConnection {
public:
  /// @param on_closed may destroy the connection.
  ImcConnection(Task& task, Gateway& gateway, StreamPointer stream, std::function<void()> on_closed);

  /// Sends what is for all, or for a system that was heard here. False if the peer is too far behind to take it.
  bool send(const Gateway::Outgoing& outgoing);

  Endpoint peer() const { return stream_->peer(); }

private:
  void read();

  Task& task_;
  Gateway& gateway_;
  StreamPointer stream_;
  std::function<void()> on_closed_;
  imc::StreamParser parser_;
  std::set<imc::SystemId> systems_;
};

}  // namespace lutra
