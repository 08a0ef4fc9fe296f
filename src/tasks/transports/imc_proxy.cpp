#include "base/url.hpp"
#include "imc/codec.hpp"
#include "kit/general_keys.hpp"
#include "link/peer_table.hpp"
#include "proxy_member.hpp"
#include "runtime/claim.hpp"
#include "runtime/web_port.hpp"

namespace lutra {
namespace {

using Incoming = std::optional<std::string>;

// A peer that is too slow misses packets, as it would by UDP.
void send(WebSocket& socket, ByteView packet) { socket.write(std::string{as_text(packet)}, true); }

class ProxyServer final : public Task {
public:
  explicit ProxyServer(Context& context) : Task{context} {
    claim(*this, resource::tcp_port(port_, interfaces_.names()), port_);
  }

  void on_start() override {
    Web* web = context().ports().find<Web>();
    if (web == nullptr) return report_ok("a simulation has no proxy, unless it is served");
    server_ = web->serve(interfaces_.binding(port_), "",
                         callback<WebRequest>([this](const WebRequest& request) { admit(request); }));
    log_info("the proxy is on port {}", server_->port());
  }

private:
  void admit(const WebRequest& request) {
    constexpr std::size_t max_clients = 64;
    // Only browsers send an Origin. Without this check, any page on the internet could steer the boats through the
    // user's browser.
    if (!request.header("origin").empty()) return request.respond({403, "Browsers may not connect.\n"});
    if (!request.accept) return request.respond({400, "This is an IMCProxy WebSocket.\n"});
    if (clients_.size() == max_clients) return request.respond({503, "There are too many clients.\n"});
    clients_[++last_client_] = request.accept();
    log_info("a client has connected from {}", request.peer.text());
    listen_to(last_client_);
    member_.announce();
  }

  void listen_to(std::uint64_t client) {
    report_ok(fmt::format("{} connected", clients_.size()));
    clients_.at(client)->read(callback<Incoming>([this, client](const Incoming& message) {
      if (!message) {
        clients_.erase(client);
        return report_ok(fmt::format("{} connected", clients_.size()));
      }
      if (const auto frame = imc::FrameScanner{as_bytes(*message)}.next()) {
        send_to_all(frame->bytes, client);
        member_.receive(*frame);
      }
      listen_to(client);
    }));
  }

  void send_to_all(ByteView packet, std::uint64_t apart_from) {
    for (const auto& [client, socket] : clients_) {
      if (client != apart_from) send(*socket, packet);
    }
  }

  Parameter<int> port_{
      this, "Port", {.initial = 9090, .about = "For WebSockets", .min = 0, .max = 65535, .change = Change::never}};
  kit::InterfacesKey interfaces_{this};
  ProxyMember member_{this, [this](const Bytes& packet) { send_to_all(packet, 0); }};
  std::uint64_t last_client_ = 0;
  std::map<std::uint64_t, WebSocketPointer> clients_;
  std::unique_ptr<Listener> server_;
};
LUTRA_TASK(
    ProxyServer, "Transports.IMCProxyServer",
    "LSTS's IMCProxy server, which also offers this system and the boats on its link. It has no authentication.");

class ProxyClient final : public Task {
public:
  explicit ProxyClient(Context& context) : Task{context} {
    if (!stands_in_) return;
    subscribe<imc::Announce>(
        [this](const auto& announce, const imc::Message& message) { hear_local(announce, message); },
        {.from = From::anyone, .keep = Keep::latest});
  }

  void on_start() override {
    web_ = context().ports().find<Web>();
    web_ != nullptr ? connect() : report_ok("a simulation has no proxy, unless it is served");
  }

private:
  static constexpr std::size_t max_systems = 128;

  struct Remote {
    std::unique_ptr<UdpSocket> socket;
    Instant heard_at;
  };

  void connect() {
    web_->open_socket(
        url_, callback<WebSocketPointer, std::string>([this](WebSocketPointer socket, const std::string& problem) {
          socket_ = std::move(socket);
          if (!socket_) return retry(problem);
          report_ok("connected to " + *url_);
          member_.announce();
          listen();
        }));
  }

  void retry(const std::string& problem) {
    socket_.reset();
    report_fault("no connection to {}: {}", *url_, problem);
    after(3s, [this] { connect(); });
  }

  void listen() {
    socket_->read(callback<Incoming>([this](const Incoming& message) {
      if (!message) return retry("it has ended");
      if (const auto frame = imc::FrameScanner{as_bytes(*message)}.next()) {
        member_.receive(*frame);
        if (stands_in_) hear_remote(*frame);
      }
      listen();
    }));
  }

  void send_to_proxy(const Bytes& packet) {
    if (socket_) send(*socket_, packet);
  }

  // Forwards the Announce of a system on this network to the proxy. Those that this task sends on behalf of remote
  // systems come back here too, and are skipped.
  void hear_local(const imc::Announce& announce, const imc::Message& message) {
    const imc::SystemId id = message.header.source;
    if (message.origin.is_local() || remotes_.contains(id) || (locals_.size() == max_systems && !locals_.contains(id)))
      return;
    for (const Endpoint endpoint : link::find_services(announce.services, "imc+udp")) locals_.try_emplace(id, endpoint);
    send_to_proxy(imc::encode(message));
  }

  void hear_remote(const imc::Frame& frame) {
    const imc::Header& header = frame.header;
    if (header.source == vessel().id || locals_.contains(header.source)) return;
    if (const imc::Message message = imc::decode(frame); message.body.as<imc::Announce>() != nullptr)
      return stand_in(message);
    if (remotes_.contains(header.source) && locals_.contains(header.destination))
      remotes_.at(header.source).socket->send(locals_.at(header.destination), frame.bytes);
  }

  void stand_in(const imc::Message& message) {
    const imc::SystemId id = message.header.source;
    std::erase_if(remotes_, [&](const auto& entry) { return now() - entry.second.heard_at > 10min; });
    if (!remotes_.contains(id)) {
      if (remotes_.size() == max_systems) return;
      remotes_[id].socket = port<Network>().open_udp(
          interfaces_.binding(first_port_, 1000),
          callback<Datagram>([this, id](const Datagram& datagram) { forward_to_proxy(datagram, id); }));
    }
    Remote& remote = remotes_.at(id);
    remote.heard_at = now();
    imc::Announce announce = *message.body.as<imc::Announce>();
    for (const Interface& interface : port<Network>().interfaces(interfaces_.names())) {
      announce.services = fmt::format("imc+udp://{}:{}/", interface.address.text(), remote.socket->port());
      const Address everyone =
          interface.address.is_loopback() ? Address::loopback() : Address::parse("224.0.75.69").value();
      for (std::uint16_t to = 30100; to <= 30104; ++to)
        remote.socket->send({everyone, to}, imc::encode({message.header, announce}), interface.name);
    }
  }

  void forward_to_proxy(const Datagram& datagram, imc::SystemId remote) {
    for (imc::FrameScanner scanner{datagram.bytes}; const auto frame = scanner.next();) {
      imc::Message message = imc::decode(*frame);
      // The address that it sends from is more reliable than the one that it announces.
      if (locals_.size() < max_systems || locals_.contains(message.header.source))
        locals_[message.header.source] = datagram.sender;
      message.header.destination = remote;
      send_to_proxy(imc::encode(message));
    }
  }

  Parameter<std::string> url_{this,
                              "URL",
                              {.initial = "ws://127.0.0.1:9090",
                               .about = "The server's; ws or wss",
                               .change = Change::never,
                               .check = [](const std::string& url) { Url::parse_web(url); }}};
  Parameter<bool> stands_in_{
      this,
      "Stand In",
      {.about = "Offers the proxy's other systems to consoles on this network, as LSTS's client does",
       .change = Change::never}};
  Parameter<int> first_port_{this,
                             "First Port",
                             {.initial = 7000,
                              .about = "Each of those gets a UDP port from here up",
                              .min = 1,
                              .max = 65535,
                              .change = Change::never}};
  kit::InterfacesKey interfaces_{this};
  ProxyMember member_{this, [this](const Bytes& packet) { send_to_proxy(packet); }};
  Web* web_ = nullptr;
  WebSocketPointer socket_;
  std::map<imc::SystemId, Endpoint> locals_;
  std::map<imc::SystemId, Remote> remotes_;
};
LUTRA_TASK(ProxyClient, "Transports.IMCProxyClient",
           "Calls an IMCProxy server, so that consoles reach this system behind NAT. It has no authentication.");

}  // namespace
}  // namespace lutra
