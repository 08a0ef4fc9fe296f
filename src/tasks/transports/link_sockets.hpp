#pragma once

#include <map>

#include "link/node.hpp"
#include "runtime/network_port.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// The UDP socket and TCP connections under a link::Node. It keeps each of the peers' addresses looked up or connected.
class LinkSockets {
public:
  /// Runs an action on the node. It sets the node's time first, and schedules the node's work afterwards.
  using RunOnNode = std::function<void(const std::function<void()>&)>;

  /// @param binding port 0 only calls. @throws Error if the port is taken.
  LinkSockets(Task& task, link::Node& node, const Binding& binding, RunOnNode run);

  void transmit(link::Wire wire, ByteView frame);

  /// Call it about once a second.
  void maintain();

private:
  struct Connection {
    StreamPointer stream;
    Bytes unread;
    Instant useful_at;
  };

  struct Call {
    std::size_t peer;
    std::size_t dial;
    Instant next_at;
    std::uint64_t connection = 0;
  };

  void dial(Call& call);
  std::uint64_t adopt(StreamPointer stream);
  void read(std::uint64_t number);
  void close(std::uint64_t number);

  Task& task_;
  link::Node& node_;
  RunOnNode run_;
  bool keeps_to_loopback_;
  std::unique_ptr<UdpSocket> socket_;
  std::unique_ptr<Listener> listener_;
  std::map<std::uint64_t, Connection> connections_;
  std::uint64_t connection_count_ = 0;
  std::vector<Call> calls_;
};

}  // namespace lutra
