#pragma once

#include <list>
#include <map>
#include <memory>
#include <vector>

#include "runtime/web_port.hpp"
#include "world/radio.hpp"
#include "world/scheduler.hpp"

namespace lutra::world {

class VirtualNetwork;

/// A simulated local network, 10.0.0.0/16, which touches no real socket. Each pair of computers has a link of its
/// own, which by default loses nothing and takes a millisecond.
class VirtualLan {
public:
  explicit VirtualLan(Scheduler& scheduler, const Random& random = Random{1})
      : scheduler_{scheduler}, random_{random} {}

  /// A computer with the interfaces `lo` and `eth0`. The first is 10.0.0.1. Others can look it up by `name`.
  std::shared_ptr<VirtualNetwork> add_host(const std::string& name = {});

  /// Has `arrive` called when a packet gets there, if it does. Returns whether it will.
  bool carry(Address from, Address to, std::size_t wire_bytes, std::function<void()> arrive);

  Scheduler& scheduler() { return scheduler_; }

private:
  friend class VirtualNetwork;
  VirtualNetwork* host_at(Address address) const;

  Scheduler& scheduler_;
  Random random_;
  std::vector<std::shared_ptr<VirtualNetwork>> hosts_;
  std::map<std::string, Address> names_;
  std::map<std::pair<Address, Address>, RadioQueue> queues_;
};

/// One computer's sockets on a VirtualLan.
class VirtualNetwork final : public Network {
public:
  VirtualNetwork(VirtualLan& lan, Address address) : lan_{lan}, address_{address} {}

  Address address() const { return address_; }

  /// A link is as bad as the worse of its two ends, in each respect.
  RadioConditions radio;

  /// The share of packets that land takes on the way to each other computer; none if that is not listed.
  std::map<Address, double> shadows;

  /// Hands a request to whoever serves HTTP on `port`. False if nobody does.
  bool request_http(std::uint16_t port, WebRequest request);

  std::vector<Interface> interfaces(const Names& names) override;
  std::unique_ptr<UdpSocket> open_udp(const Binding& binding, Callback<Datagram> received) override;
  std::unique_ptr<Listener> listen(const Binding& binding, Callback<StreamPointer> accepted) override;
  std::unique_ptr<Listener> serve_http(const Binding& binding, Callback<WebRequest> requested) override;
  void resolve(const std::string& host, const Callback<std::optional<Address>>& done) override;
  void connect(const std::string& host, std::uint16_t port, Callback<StreamPointer, std::string> done) override;

private:
  struct Socket {
    bool is_udp = false;
    Binding binding;
    Callback<Datagram> received;
    Callback<StreamPointer> accepted;
    Callback<WebRequest> requested;
  };
  class Handle;

  std::unique_ptr<Handle> bind(Socket socket);
  std::optional<Address> look_up(const std::string& host) const;
  Socket* find(bool is_udp, int port);
  Socket* reach(bool is_udp, Endpoint destination);
  bool send(const Binding& from, Endpoint to, ByteView bytes);

  VirtualLan& lan_;
  Address address_;
  std::list<Socket> sockets_;
  std::uint16_t last_client_port_ = 0;
};

}  // namespace lutra::world
