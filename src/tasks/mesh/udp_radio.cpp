#include <algorithm>
#include <utility>

#include "link/wire.hpp"
#include "radio_keys.hpp"

namespace lutra {
namespace {

constexpr std::size_t header_bytes = 5;
constexpr std::size_t most_frame_bytes = 32;
constexpr std::size_t max_nodes = 256;
constexpr int most_tries = 2;
constexpr Duration answer_time = 30ms;

// A datagram holds the sender (2 bytes), the receiver (2), a sequence number (1) and the frame. One without a frame
// acknowledges that number.
class UdpRadio final : public Radio {
public:
  UdpRadio(Task& task, const Binding& binding, const Names& addresses, RadioEvents events)
      : task_{task},
        events_{std::move(events)},
        socket_{task.port<Network>().open_udp(
            binding, task.callback<Datagram>([this](const Datagram& datagram) { hear(datagram); }))} {
    for (const std::string& text : addresses) all_.emplace_back(Endpoint::parse(text).value_or(Endpoint{}), "");
    if (!addresses.empty()) return;
    find_interfaces(binding);
    task.every(2s, [this, binding] { find_interfaces(binding); });
  }

  void send(std::uint16_t to, ByteView frame) override {
    to_ = to;
    datagram_ = header(to, ++number_);
    append(datagram_, frame);
    tries_ = 0;
    try_again();
  }

private:
  struct Node {
    Endpoint endpoint;
    Bytes last;
  };

  void find_interfaces(const Binding& binding) {
    all_.clear();
    for (const Interface& interface : task_.port<Network>().interfaces(binding.interfaces)) {
      if (!interface.address.is_loopback())
        all_.emplace_back(Endpoint{Address::broadcast(), static_cast<std::uint16_t>(binding.port)}, interface.name);
    }
  }

  Bytes header(std::uint16_t to, std::uint8_t number) const {
    Bytes bytes;
    link::put_fixed(bytes, task_.vessel().id, 2);
    link::put_fixed(bytes, to, 2);
    bytes.push_back(number);
    return bytes;
  }

  // The second try goes to all, in case the node has another address now.
  void try_again() {
    if (tries_ == most_tries) return finish(false);
    if (const auto node = nodes_.find(to_); node != nodes_.end() && tries_ == 0) {
      socket_->send(node->second.endpoint, datagram_);
    } else {
      for (const auto& [endpoint, interface] : all_) socket_->send(endpoint, datagram_, interface);
    }
    ++tries_;
    if (to_ == everyone) return finish(false);
    timer_ = task_.after(answer_time, [this] { try_again(); });
  }

  void finish(bool is_acknowledged) {
    task_.cancel(timer_);
    to_ = everyone;
    events_.sent.answer(is_acknowledged, tries_);
  }

  void hear(const Datagram& datagram) {
    if (datagram.bytes.size() < header_bytes || datagram.bytes.size() > header_bytes + most_frame_bytes) return;
    link::Reader reader{datagram.bytes};
    const auto from = reader.fixed<std::uint16_t>();
    const auto to = reader.fixed<std::uint16_t>();
    const auto number = reader.fixed<std::uint8_t>();
    if (from == task_.vessel().id || from == everyone || (to != everyone && to != task_.vessel().id)) return;
    if (nodes_.size() == max_nodes && !nodes_.contains(from)) nodes_.clear();
    Node& node = nodes_[from];
    node.endpoint = datagram.sender;
    if (reader.rest().empty()) {
      if (from == to_ && number == number_) finish(true);
      return;
    }
    if (to != everyone) socket_->send(datagram.sender, header(from, number));
    if (std::exchange(node.last, datagram.bytes) != datagram.bytes)
      events_.received.offer({reader.rest().begin(), reader.rest().end()});
  }

  Task& task_;
  RadioEvents events_;
  std::unique_ptr<UdpSocket> socket_;
  std::vector<std::pair<Endpoint, std::string>> all_;
  std::map<std::uint16_t, Node> nodes_;
  std::uint16_t to_ = everyone;
  std::uint8_t number_ = 0;
  Bytes datagram_;
  int tries_ = 0;
  TimerId timer_{};
};

}  // namespace

std::unique_ptr<Radio> open_udp_radio(Task& task, const Binding& binding, const Names& addresses, RadioEvents events) {
  return std::make_unique<UdpRadio>(task, binding, addresses, std::move(events));
}

}  // namespace lutra
