#include "link_sockets.hpp"

#include "link/wire.hpp"

namespace lutra {
namespace {

using link::Carrier;
using link::Wire;

constexpr std::size_t max_frame_bytes = 1500;
constexpr Duration useless_for = 20s;

Wire wire_to(Endpoint endpoint) { return {Carrier::udp, std::uint64_t{endpoint.address.bits} << 16 | endpoint.port}; }

}  // namespace

LinkSockets::LinkSockets(Task& task, link::Node& node, const Binding& binding, RunOnNode run)
    : task_{task}, node_{node}, run_{std::move(run)}, keeps_to_loopback_{binding.interfaces == Names{"lo"}} {
  socket_ = task.port<Network>().open_udp(binding, task.callback<Datagram>([this](const Datagram& datagram) {
    run_([&] { node_.receive(datagram.bytes, wire_to(datagram.sender)); });
  }));
  if (binding.port != 0)
    listener_ = task.port<Network>().listen(
        binding, task.callback<StreamPointer>([this](StreamPointer stream) { adopt(std::move(stream)); }));
  for (std::size_t peer = 0; peer < node.peer_count(); ++peer) {
    for (std::size_t each = 0; each < node.peer(peer).dials.size(); ++each) {
      if (node.peer(peer).dials[each].carrier != Carrier::mesh) calls_.push_back({peer, each, task.now()});
    }
  }
}

void LinkSockets::transmit(Wire wire, ByteView frame) {
  if (wire.carrier == Carrier::udp) {
    socket_->send({{static_cast<std::uint32_t>(wire.handle >> 16)}, static_cast<std::uint16_t>(wire.handle)}, frame);
  } else if (const auto connection = connections_.find(wire.handle); connection != connections_.end()) {
    Bytes counted;
    link::put_fixed(counted, frame.size(), 2);
    append(counted, frame);
    connection->second.stream->write(std::move(counted));
  }
}

void LinkSockets::maintain() {
  for (auto next = connections_.begin(); next != connections_.end();) {
    auto& [number, connection] = *next++;
    if (node_.uses({Carrier::tcp, number})) connection.useful_at = task_.now();
    if (task_.now() - connection.useful_at > useless_for) close(number);
  }
  for (Call& call : calls_) {
    if (task_.now() >= call.next_at && !connections_.contains(call.connection)) dial(call);
  }
}

void LinkSockets::dial(Call& call) {
  const link::Dial& address = node_.peer(call.peer).dials.at(call.dial);
  const std::string host = address.host == "localhost" ? Address::loopback().text() : address.host;
  call.next_at = Instant::max();
  // Name look-ups and outgoing connections are not bound to the interfaces, so that limit is checked here.
  if (keeps_to_loopback_ && !Address::parse(host).value_or(Address{}).is_loopback())
    return task_.log_warning("{} is not called, since Interfaces allows only loopback", address.text());
  if (address.carrier == Carrier::udp) {
    task_.port<Network>().resolve(
        host, task_.callback<std::optional<Address>>([this, &call, port = address.port](std::optional<Address> found) {
          call.next_at = task_.now() + (found ? 120s : 3s);
          if (found) run_([&] { node_.set_wire(call.peer, call.dial, wire_to({*found, port})); });
        }));
    return;
  }
  task_.port<Network>().connect(
      host, address.port,
      task_.callback<StreamPointer, std::string>([this, &call](StreamPointer stream, const std::string& /*problem*/) {
        call.next_at = task_.now() + 3s;
        if (!stream) return;
        call.connection = adopt(std::move(stream));
        run_([&] { node_.set_wire(call.peer, call.dial, {Carrier::tcp, call.connection}); });
      }));
}

// When strangers have filled the table, the one that has been useless for longest goes.
std::uint64_t LinkSockets::adopt(StreamPointer stream) {
  if (connections_.size() >= 32 + 4 * node_.peer_count()) {
    const auto rank = [&](const auto& entry) {
      return std::pair{node_.uses({Carrier::tcp, entry.first}), entry.second.useful_at};
    };
    close(std::ranges::min_element(connections_, {}, rank)->first);
  }
  connections_[++connection_count_] = {std::move(stream), {}, task_.now()};
  read(connection_count_);
  return connection_count_;
}

void LinkSockets::read(std::uint64_t number) {
  connections_.at(number).stream->read(task_.callback<Bytes>([this, number](const Bytes& more) {
    if (!connections_.contains(number)) return;
    Bytes& unread = connections_.at(number).unread;
    append(unread, more);
    bool is_sound = !more.empty();
    run_([&] {
      ByteView rest = unread;
      while (is_sound && rest.size() >= 2) {
        const auto size = link::Reader{rest}.fixed<std::size_t>(2);
        is_sound = size > 0 && size <= max_frame_bytes;
        if (is_sound && rest.size() < 2 + size) break;
        node_.receive(is_sound ? rest.subspan(2, size) : rest, {Carrier::tcp, number});
        rest = rest.subspan(std::min(2 + size, rest.size()));
      }
      unread.erase(unread.begin(), unread.end() - std::ssize(rest));
    });
    is_sound ? read(number) : close(number);
  }));
}

void LinkSockets::close(std::uint64_t number) {
  connections_.erase(number);
  run_([&] { node_.lose_wire({Carrier::tcp, number}); });
}

}  // namespace lutra
