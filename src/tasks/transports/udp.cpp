#include <set>

#include "gateway.hpp"
#include "imc/codec.hpp"
#include "kit/general_keys.hpp"
#include "kit/own_position.hpp"
#include "link/peer_table.hpp"
#include "runtime/claim.hpp"

namespace lutra {
namespace {

class Udp final : public Task {
public:
  explicit Udp(Context& context) : Task{context} {
    claim(*this, resource::udp_port(port_, interfaces_.names(), resource::IfTaken::tries_the_next), port_);
    ignore_keys("Underwater Communications", "the boat does not dive");
    subscribe<imc::Announce>(
        [this](const imc::Announce& announce, const imc::Message& message) {
          if (message.origin.is_local() || !has_dynamic_nodes_) return;
          update_peer(message.header.source,
                      [&] { peers_.hear_announce(message.header.source, announce, scheme(), now()); });
        },
        {.from = From::anyone, .keep = Keep::latest});
    every(refresh_s_, [this] {
      for (const std::string& name : peers_.expire(now(), from_seconds(timeout_s_)))
        log_info("{} has fallen silent", name);
      follow_listeners();
    });
  }

  void on_start() override {
    constexpr int ports_to_try = 5;
    socket_ = port<Network>().open_udp(interfaces_.binding(port_, ports_to_try),
                                       callback<Datagram>([this](const Datagram& datagram) { receive(datagram); }));
    log_info("listening on port {}", socket_->port());
    if (announces_) gateway_.announce(fmt::format("{}://0.0.0.0:{}/", scheme(), socket_->port()));
    follow_listeners();
  }

private:
  std::string scheme() const { return service_type_->empty() ? "imc+udp" : "imc+udp+" + *service_type_; }

  void follow_listeners() { gateway_.set_has_listeners(peers_.has_active() || !static_destinations_->empty()); }

  void update_peer(imc::SystemId system, const std::function<void()>& update) {
    const bool was_active = peers_.is_active(system);
    update();
    if (was_active || !peers_.is_active(system)) return;
    log_info("talking to {} at {}", peers_.peers().at(system).name, peers_.reply_endpoint(system)->text());
    follow_listeners();
  }

  void receive(const Datagram& datagram) {
    for (imc::FrameScanner scanner{datagram.bytes}; const auto frame = scanner.next();) {
      const imc::SystemId system = frame->header.source;
      if (system == vessel().id ||
          !(hears_strangers_ || peers_.is_announced(system) || frame->id == imc::Announce::message_id))
        continue;
      update_peer(system, [&] { peers_.hear_packet(system, datagram.sender, now()); });
      gateway_.receive(imc::decode(*frame));
    }
  }

  bool is_in_range(const link::PeerTable::Peer& peer, const imc::Message& message) const {
    if (range_m_ == 0 || !peer.position || contains(*always_sent_, message.body.name())) return true;
    const auto own = position_.last_known();
    return !own || distance_m(*own, *peer.position) <= range_m_;
  }

  void send(const Gateway::Outgoing& outgoing) {
    const imc::Header& header = outgoing.message.header;
    const imc::Origin& origin = outgoing.message.origin;
    std::set<Endpoint> endpoints;
    for (const auto& [system, peer] : peers_.peers()) {
      const bool is_answer =
          system == header.destination && imc::is_one_system(system) && (origin.is_local() || origin.is_authenticated);
      const auto endpoint = is_answer             ? peers_.reply_endpoint(system)
                            : outgoing.is_for_all ? peer.active_endpoint()
                                                  : std::nullopt;
      if (endpoint && system != header.source && is_in_range(peer, outgoing.message)) endpoints.insert(*endpoint);
    }
    for (const std::string& text : *static_destinations_) {
      if (outgoing.is_for_all) endpoints.insert(Endpoint::parse(text).value());
    }
    for (const Endpoint endpoint : endpoints) socket_->send(endpoint, outgoing.packet);
  }

  Parameter<int> port_{
      this,
      "Local Port",
      {.initial = 6002, .about = "The first of five to try", .min = 0, .max = 65535, .change = Change::restart}};
  Parameter<bool> announces_{
      this, "Announce Service", {.initial = true, .about = "Lists the port in the Announce", .change = Change::never}};
  Parameter<std::string> service_type_{
      this, "Custom Service Type", {.about = "Makes the service imc+udp+TYPE", .change = Change::never}};
  Parameter<bool> has_dynamic_nodes_{
      this,
      "Dynamic Nodes",
      {.initial = true, .about = "Sends to systems that announce themselves and then send something"}};
  Parameter<Names> static_destinations_{
      this,
      "Static Destinations",
      {.about = "Each ADDRESS:PORT that is always sent to", .change = Change::never, .check = kit::check_endpoints}};
  Parameter<bool> hears_strangers_{
      this,
      "Ignore Filter",
      {.initial = true, .about = "Also obeys systems that have not announced themselves", .change = Change::never}};
  Parameter<double> timeout_s_{
      this,
      "Contact Timeout",
      {.initial = 30, .unit = "s", .about = "A system that is silent for longer gets no more", .min = 1}};
  Parameter<double> refresh_s_{this,
                               "Contact Refresh Periodicity",
                               {.initial = 5, .unit = "s", .about = "How often that is checked", .min = 0.1}};
  Parameter<double> range_m_{
      this,
      "Communication Range",
      {.unit = "m",
       .about = "Nothing is sent to a system that announces itself farther off; 0 means any range",
       .min = 0}};
  Parameter<Names> always_sent_{
      this,
      "Always Transmitted Messages",
      {.about = "The types that this range does not hold back", .holds = Holds::message_names}};
  kit::InterfacesKey interfaces_{this};
  kit::OwnPosition position_{this};
  Gateway gateway_{this, "Print Incoming Messages", "Print Outgoing Messages",
                   [this](const auto& outgoing) { send(outgoing); }};
  link::PeerTable peers_;
  std::unique_ptr<UdpSocket> socket_;
};
LUTRA_TASK(Udp, "Transports.UDP", "Plain IMC over UDP, as Neptus speaks it. It has no authentication.");

}  // namespace
}  // namespace lutra
