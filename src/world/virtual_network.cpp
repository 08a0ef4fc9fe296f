#include "world/virtual_network.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace lutra::world {
namespace {

constexpr Address first_host{0x0A000001};
constexpr Address lan_broadcast{0x0A00FFFF};
constexpr int first_free_port = 49152;

bool includes(const Binding& binding, Address address) {
  return binding.interfaces.empty() || contains(binding.interfaces, address.is_loopback() ? "lo" : "eth0");
}

constexpr std::size_t udp_header_bytes = 42;
constexpr std::size_t tcp_header_bytes = 66;

// One direction of a connection. As in TCP, a lost segment is retransmitted after ever longer waits, and holds up
// those behind it.
struct Pipe : std::enable_shared_from_this<Pipe> {
  Pipe(VirtualLan& network, Address source, Address destination) : lan{network}, from{source}, to{destination} {}

  // An empty segment marks the end of the stream.
  void send(Bytes bytes, Callback<bool> done) {
    queued_bytes += bytes.size();
    segments.push_back({std::move(bytes), std::move(done)});
    transmit(std::prev(segments.end()), 1s);
  }

  void deliver() {
    if (reader && (!waiting.empty() || is_ended))
      std::exchange(reader, std::nullopt)->answer(std::exchange(waiting, {}));
  }

  struct Segment {
    Bytes bytes;
    Callback<bool> done;
    bool has_arrived = false;
  };

  void transmit(std::list<Segment>::iterator segment, Duration timeout) {
    const auto self = shared_from_this();
    if (lan.carry(from, to, segment->bytes.size() + tcp_header_bytes, [self, segment] { self->arrive(*segment); }))
      return;
    if (timeout < 300s)
      lan.scheduler().after(timeout, [self, segment, timeout] { self->transmit(segment, 2 * timeout); });
  }

  void arrive(Segment& segment) {
    for (segment.has_arrived = true; !segments.empty() && segments.front().has_arrived; segments.pop_front()) {
      const auto& [bytes, done, has_arrived] = segments.front();
      queued_bytes -= bytes.size();
      is_ended = is_ended || bytes.empty();
      if (has_reader) append(waiting, bytes);
      deliver();
      done.answer(has_reader);
    }
  }

  VirtualLan& lan;
  Address from;
  Address to;
  std::list<Segment> segments;
  std::size_t queued_bytes = 0;
  Bytes waiting;
  std::optional<Callback<Bytes>> reader;
  bool is_ended = false;
  bool has_reader = true;
};

class VirtualStream final : public Stream {
public:
  VirtualStream(Endpoint local, Endpoint peer, std::shared_ptr<Pipe> in, std::shared_ptr<Pipe> out)
      : local_{local}, peer_{peer}, in_{std::move(in)}, out_{std::move(out)} {}

  ~VirtualStream() override {
    in_->has_reader = false;
    in_->reader.reset();
    out_->send({}, {});
  }

  Endpoint peer() const override { return peer_; }
  Endpoint local() const override { return local_; }

  void read(Callback<Bytes> done) override {
    in_->reader = std::move(done);
    in_->deliver();
  }

  bool write(Bytes bytes, Callback<bool> done) override {
    if (out_->waiting.size() + out_->queued_bytes > max_queued_bytes) return false;
    bytes.empty() ? done.answer(true) : out_->send(std::move(bytes), std::move(done));
    return true;
  }

private:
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

std::shared_ptr<VirtualNetwork> VirtualLan::add_host(const std::string& name) {
  const Address address{first_host.bits + static_cast<std::uint32_t>(hosts_.size())};
  if (!name.empty()) names_[name] = address;
  return hosts_.emplace_back(std::make_shared<VirtualNetwork>(*this, address));
}

VirtualNetwork* VirtualLan::host_at(Address address) const {
  return address.bits - first_host.bits < hosts_.size() ? hosts_[address.bits - first_host.bits].get() : nullptr;
}

bool VirtualLan::carry(Address from, Address to, std::size_t wire_bytes, std::function<void()> arrive) {
  RadioConditions radio;
  if (from != to && host_at(from) != nullptr && host_at(to) != nullptr) {
    const RadioConditions& one = host_at(from)->radio;
    const RadioConditions& other = host_at(to)->radio;
    radio = {std::min(one.rate_bps, other.rate_bps),
             std::max(one.delay, other.delay),
             std::max(one.jitter, other.jitter),
             std::max(one.loss, other.loss),
             std::min(one.buffer_bytes, other.buffer_bytes),
             one.is_on && other.is_on};
    const auto& shadows = host_at(from)->shadows;
    if (const auto shadow = shadows.find(to); shadow != shadows.end()) radio.loss += (1 - radio.loss) * shadow->second;
  }
  const auto arrival = queues_[{from, to}].send(radio, wire_bytes, scheduler_.elapsed(), random_);
  if (arrival) scheduler_.at(*arrival, std::move(arrive));
  return arrival.has_value();
}

std::optional<Address> VirtualNetwork::look_up(const std::string& host) const {
  if (lan_.names_.contains(host)) return lan_.names_.at(host);
  return host == "localhost" ? Address::loopback() : Address::parse(host);
}

void VirtualNetwork::resolve(const std::string& host, const Callback<std::optional<Address>>& done) {
  done.answer(look_up(host));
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

std::unique_ptr<Listener> VirtualNetwork::serve_http(const Binding& binding, Callback<WebRequest> requested) {
  return bind({.binding = binding, .requested = std::move(requested)});
}

bool VirtualNetwork::request_http(std::uint16_t port, WebRequest request) {
  const Socket* socket = find(false, port);
  return socket != nullptr && socket->requested.offer(std::move(request));
}

void VirtualNetwork::connect(const std::string& host, std::uint16_t port, Callback<StreamPointer, std::string> done) {
  const Endpoint server{look_up(host).value_or(Address{}), port};
  const Endpoint client{server.address.is_loopback() ? Address::loopback() : address_,
                        static_cast<std::uint16_t>(32768 + ++last_client_port_ % 16384)};
  const bool gets_there = lan_.carry(client.address, server.address, tcp_header_bytes, [this, server, client, done] {
    VirtualNetwork* other = server.address.is_loopback() ? this : lan_.host_at(server.address);
    const Socket* socket = other != nullptr ? other->reach(false, server) : nullptr;
    if (socket == nullptr) return done.answer(nullptr, "Connection refused");
    const auto up = std::make_shared<Pipe>(lan_, client.address, server.address);
    const auto down = std::make_shared<Pipe>(lan_, server.address, client.address);
    socket->accepted.offer(std::make_shared<VirtualStream>(server, client, up, down));
    done.answer(std::make_shared<VirtualStream>(client, server, down, up), {});
  });
  if (!gets_there) lan_.scheduler_.after(3s, [done = std::move(done)] { done.answer(nullptr, "no answer"); });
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
  const Datagram datagram{
      {to.address.is_loopback() ? Address::loopback() : address_, static_cast<std::uint16_t>(from.port)},
      {bytes.begin(), bytes.end()}};
  const auto send_to = [&](VirtualNetwork* other) {
    lan_.carry(address_, other->address_, bytes.size() + udp_header_bytes, [other, to, datagram] {
      if (const Socket* socket = other->reach(true, to)) socket->received.offer(datagram);
    });
  };
  if (to.address.is_multicast() || to.address == lan_broadcast || to.address == Address::broadcast()) {
    for (const auto& other : lan_.hosts_) send_to(other.get());
  } else if (VirtualNetwork* other = to.address.is_loopback() ? this : lan_.host_at(to.address)) {
    send_to(other);
  }
  return true;
}

}  // namespace lutra::world
