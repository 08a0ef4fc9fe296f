#pragma once

#include <list>
#include <memory>
#include <vector>

#include "runtime/network_port.hpp"
#include "world/scheduler.hpp"

namespace lutra::world {

class VirtualNetwork;

/// A simulated local network, 10.0.0.0/16, that loses nothing and takes a millisecond. It touches no real socket.
class VirtualLan {
public:
  explicit VirtualLan(Scheduler& scheduler) : scheduler_{scheduler} {}

  /// A computer with the interfaces `lo` and `eth0`. The first is 10.0.0.1.
  std::shared_ptr<VirtualNetwork> add_host();

private:
  friend class VirtualNetwork;
  Scheduler& scheduler_;
  std::vector<std::shared_ptr<VirtualNetwork>> hosts_;
};

/// One computer's sockets on a VirtualLan.
class VirtualNetwork final : public Network {
public:
  VirtualNetwork(VirtualLan& lan, Address address) : lan_{lan}, address_{address} {}

  Address address() const { return address_; }

  /// Hands a request to whoever serves HTTP on `port`. False if nobody does.
  bool request_http(std::uint16_t port, HttpRequest request);

  std::vector<Interface> interfaces(const Names& names) override;
  std::unique_ptr<UdpSocket> open_udp(const Binding& binding, Callback<Datagram> received) override;
  std::unique_ptr<Listener> listen(const Binding& binding, Callback<StreamPointer> accepted) override;
  std::unique_ptr<Listener> serve_http(const Binding& binding, Callback<HttpRequest> requested) override;
  void connect(const std::string& host, std::uint16_t port, Callback<StreamPointer, std::string> done) override;

private:
  struct Socket {
    bool is_udp = false;
    Binding binding;
    Callback<Datagram> received;
    Callback<StreamPointer> accepted;
    Callback<HttpRequest> requested;
  };
  class Handle;

  std::unique_ptr<Handle> bind(Socket socket);
  Socket* find(bool is_udp, int port);
  Socket* reach(bool is_udp, Endpoint destination);
  bool send(const Binding& from, Endpoint to, ByteView bytes);

  VirtualLan& lan_;
  Address address_;
  std::list<Socket> sockets_;
  std::uint16_t last_client_port_ = 0;
};

}  // namespace lutra::world
