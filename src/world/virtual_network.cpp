#include "world/virtual_network.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace lutra::world {
namespace {

constexpr Duration latency = 1ms;
constexpr Address lan_broadcast{0x0A00FFFF};
constexpr int first_free_port = 49152;

bool includes(const Binding& binding, Address address) {
  return binding.interfaces.empty() || contains(binding.interfaces, address.is_loopback() ? "lo" : "eth0");
}

// One direction of a connection.
struct Pipe {
  Bytes waiting;
  std::optional<Callback<Bytes>> reader;
  bool is_ended = false;
  bool has_reader = true;

  void deliver() {
    if (reader && (!waiting.empty() || is_ended))
      std::exchange(reader, std::nullopt)->answer(std::exchange(waiting, {}));
  }
};

class VirtualStream final : public Stream {
public:
  VirtualStream(Scheduler& scheduler, Endpoint local, Endpoint peer, std::shared_ptr<Pipe> in,
                std::shared_ptr<Pipe> out)
      : scheduler_{scheduler}, local_{local}, peer_{peer}, in_{std::move(in)}, out_{std::move(out)} {}

  ~VirtualStream() override {
    in_->has_reader = false;
    in_->reader.reset();
    scheduler_.after(latency, [out = out_] {
      out->is_ended = true;
      out->deliver();
    });
  }

  Endpoint peer() const override { return peer_; }
  Endpoint local() const override { return local_; }

  void read(Callback<Bytes> done) override {
    in_->reader = std::move(done);
    in_->deliver();
  }

  bool write(Bytes bytes, Callback<bool> done) override {
    if (out_->waiting.size() > max_queued_bytes) return false;
    scheduler_.after(latency, [out = out_, bytes = std::move(bytes), done = std::move(done)] {
      if (out->has_reader) append(out->waiting, bytes);
      out->deliver();
      done.answer(out->has_reader);
    });
    return true;
  }

private:
  Scheduler& scheduler_;
  Endpoint local_;
  Endpoint peer_;
  std::shared_ptr<Pipe> in_;
  std::shared_ptr<Pipe> out_;
};

}  // namespace

class VirtualNetwork::Handle final : public UdpSocket {
public:
  Handle(VirtualNetwork& network, std::list<Socket>::iterator socket) : network_{network}, socket_{socket} {}
  ~Handle() override { network_.sockets_.erase(socket_); }

  std::uint16_t port() const override { return static_cast<std::uint16_t>(socket_->binding.port); }
  bool send(Endpoint to, ByteView bytes, const std::string& /*interface*/) override {
    return network_.send(socket_->binding, to, bytes);
  }

private:
  VirtualNetwork& network_;
  std::list<Socket>::iterator socket_;
};

std::shared_ptr<VirtualNetwork> VirtualLan::add_host() {
  const Address address{0x0A000001 + static_cast<std::uint32_t>(hosts_.size())};
  return hosts_.emplace_back(std::make_shared<VirtualNetwork>(*this, address));
}

std::vector<Interface> VirtualNetwork::interfaces(const Names& names) {
  std::vector<Interface> all{{"lo", Address::loopback(), {0xFF000000}},
                             {"eth0", address_, {0xFFFF0000}, lan_broadcast, true}};
  std::erase_if(all, [&](const Interface& interface) { return !names.empty() && !contains(names, interface.name); });
  return all;
}

std::unique_ptr<UdpSocket> VirtualNetwork::open_udp(const Binding& binding, Callback<Datagram> received) {
  return bind({.is_udp = true, .binding = binding, .received = std::move(received)});
}

std::unique_ptr<Listener> VirtualNetwork::listen(const Binding& binding, Callback<StreamPointer> accepted) {
  return bind({.binding = binding, .accepted = std::move(accepted)});
}

std::unique_ptr<Listener> VirtualNetwork::serve_http(const Binding& binding, Callback<HttpRequest> requested) {
  return bind({.binding = binding, .requested = std::move(requested)});
}

bool VirtualNetwork::request_http(std::uint16_t port, HttpRequest request) {
  const Socket* socket = find(false, port);
  return socket != nullptr && socket->requested.offer(std::move(request));
}

void VirtualNetwork::connect(const std::string& host, std::uint16_t port, Callback<StreamPointer, std::string> done) {
  const Endpoint server{host == "localhost" ? Address::loopback() : Address::parse(host).value_or(Address{}), port};
  const Endpoint client{server.address.is_loopback() ? Address::loopback() : address_,
                        static_cast<std::uint16_t>(32768 + ++last_client_port_ % 16384)};
  lan_.scheduler_.after(latency, [this, server, client, done = std::move(done)] {
    const auto up = std::make_shared<Pipe>();
    const auto down = std::make_shared<Pipe>();
    for (const auto& other : lan_.hosts_) {
      const bool is_server = server.address.is_loopback() ? other.get() == this : other->address_ == server.address;
      const Socket* socket = is_server ? other->reach(false, server) : nullptr;
      if (socket == nullptr) continue;
      socket->accepted.offer(std::make_shared<VirtualStream>(lan_.scheduler_, server, client, up, down));
      return done.answer(std::make_shared<VirtualStream>(lan_.scheduler_, client, server, down, up), {});
    }
    done.answer(nullptr, "Connection refused");
  });
}

std::unique_ptr<VirtualNetwork::Handle> VirtualNetwork::bind(Socket socket) {
  const int first = socket.binding.port == 0 ? first_free_port : socket.binding.port;
  const int last = socket.binding.port == 0 ? 0xFFFF : first + socket.binding.ports_to_try - 1;
  for (int port = first; port <= last; ++port) {
    if (find(socket.is_udp, port) != nullptr) continue;
    socket.binding.port = port;
    return std::make_unique<Handle>(*this, sockets_.insert(sockets_.end(), std::move(socket)));
  }
  throw Error{"cannot listen on {} port {}: Address already in use", socket.is_udp ? "UDP" : "TCP", first};
}

VirtualNetwork::Socket* VirtualNetwork::find(bool is_udp, int port) {
  const auto found = std::ranges::find_if(
      sockets_, [&](const Socket& socket) { return socket.is_udp == is_udp && socket.binding.port == port; });
  return found != sockets_.end() ? &*found : nullptr;
}

VirtualNetwork::Socket* VirtualNetwork::reach(bool is_udp, Endpoint destination) {
  Socket* socket = find(is_udp, destination.port);
  if (socket == nullptr || !includes(socket->binding, destination.address)) return nullptr;
  return !destination.address.is_multicast() || socket->binding.multicast_group == destination.address ? socket
                                                                                                       : nullptr;
}

bool VirtualNetwork::send(const Binding& from, Endpoint to, ByteView bytes) {
  constexpr std::size_t max_datagram_bytes = 65507;
  if (!includes(from, to.address) || bytes.size() > max_datagram_bytes) return false;
  Datagram datagram{{to.address.is_loopback() ? Address::loopback() : address_, static_cast<std::uint16_t>(from.port)},
                    {bytes.begin(), bytes.end()}};
  lan_.scheduler_.after(latency, [this, to, datagram = std::move(datagram)] {
    const bool is_for_all =
        to.address.is_multicast() || to.address == lan_broadcast || to.address == Address::broadcast();
    for (const auto& other : lan_.hosts_) {
      const bool is_meant =
          to.address.is_loopback() ? other.get() == this : is_for_all || other->address_ == to.address;
      if (const Socket* socket = is_meant ? other->reach(true, to) : nullptr) socket->received.offer(datagram);
    }
  });
  return true;
}

}  // namespace lutra::world
