#include "imc_connection.hpp"
#include "kit/general_keys.hpp"
#include "runtime/claim.hpp"

namespace lutra {
namespace {

class TcpServer final : public Task {
public:
  explicit TcpServer(Context& context) : Task{context} {
    claim(*this, resource::tcp_port(port_, interfaces_.names(), resource::IfTaken::tries_the_next), port_);
  }

  void on_start() override {
    constexpr int ports_to_try = 5;
    listener_ =
        port<Network>().listen(interfaces_.binding(port_, ports_to_try),
                               callback<StreamPointer>([this](StreamPointer stream) { accept(std::move(stream)); }));
    log_info("listening on port {}", listener_->port());
    if (announces_) gateway_.announce(fmt::format("imc+tcp://0.0.0.0:{}/", listener_->port()));
  }

private:
  void accept(StreamPointer&& stream) {
    constexpr std::size_t max_clients = 16;
    if (clients_.size() == max_clients)
      return log_warning("{} is turned away: there are {} clients", stream->peer().text(), max_clients);
    log_info("{} has connected", stream->peer().text());
    const std::uint64_t number = ++accepted_;
    clients_.try_emplace(number, *this, gateway_, std::move(stream), [this, number] { drop(number, "has left"); });
    gateway_.set_has_listeners(true);
  }

  void drop(std::uint64_t number, std::string_view why) {
    log_info("{} {}", clients_.at(number).peer().text(), why);
    clients_.erase(number);
    gateway_.set_has_listeners(!clients_.empty());
  }

  void send(const Gateway::Outgoing& outgoing) {
    for (auto next = clients_.begin(); next != clients_.end();) {
      auto& [number, client] = *next++;
      if (!client.send(outgoing)) drop(number, "is dropped: it does not keep up");
    }
  }

  Parameter<int> port_{
      this,
      "Port",
      {.initial = 7001, .about = "The first of five to try", .min = 0, .max = 65535, .change = Change::restart}};
  Parameter<bool> announces_{
      this, "Announce Service", {.initial = true, .about = "Lists the port in the Announce", .change = Change::never}};
  kit::InterfacesKey interfaces_{this};
  Gateway gateway_{this, "Trace - Incoming Messages", "Trace - Outgoing Messages",
                   [this](const auto& outgoing) { send(outgoing); }};
  std::unique_ptr<Listener> listener_;
  std::map<std::uint64_t, ImcConnection> clients_;
  std::uint64_t accepted_ = 0;
};
LUTRA_TASK(TcpServer, "Transports.TCP.Server", "Plain IMC over TCP, for up to 16 clients. It has no authentication.");

class TcpClient final : public Task {
public:
  explicit TcpClient(Context& context) : Task{context} {}

  void on_start() override {
    report_boot("connecting to {}:{}", *host_, *port_);
    connect();
  }

private:
  void connect() {
    port<Network>().connect(
        host_, static_cast<std::uint16_t>(*port_),
        callback<StreamPointer, std::string>([this](StreamPointer stream, const std::string& problem) {
          if (!stream) return lose(problem);
          connection_.emplace(*this, gateway_, std::move(stream), [this] { lose("it closed the connection"); });
          gateway_.set_has_listeners(true);
          report_ok("connected");
        }));
  }

  void lose(const std::string& why) {
    connection_.reset();
    gateway_.set_has_listeners(false);
    report_error("no connection to {}:{}: {}", *host_, *port_, why);
    after(from_seconds(retry_s_), [this] { connect(); });
  }

  void send(const Gateway::Outgoing& outgoing) {
    if (connection_ && !connection_->send(outgoing)) lose("it does not keep up");
  }

  Parameter<std::string> host_{
      this, "Server - Address", {.initial = "127.0.0.1", .about = "Its name or IPv4 address", .change = Change::never}};
  Parameter<int> port_{
      this, "Server - Port", {.initial = 7001, .about = "Its port", .min = 1, .max = 65535, .change = Change::never}};
  Parameter<double> retry_s_{
      this, "Retry Period", {.initial = 2, .unit = "s", .about = "Pause before connecting again", .min = 0.1}};
  Gateway gateway_{this, "Trace - Incoming Messages", "Trace - Outgoing Messages",
                   [this](const auto& outgoing) { send(outgoing); }};
  std::optional<ImcConnection> connection_;
};
LUTRA_TASK(TcpClient, "Transports.TCP.Client", "Plain IMC over TCP to one server; it reconnects by itself.");

}  // namespace
}  // namespace lutra
