#include "kit/general_keys.hpp"
#include "link/json_fields.hpp"
#include "link/traffic_filter.hpp"

namespace lutra {
namespace {

class JsonForward final : public Task {
public:
  explicit JsonForward(Context& context) : Task{context} {
    Names rates;
    for (const std::string& item : *items_) rates.push_back(fmt::format("{}:{}", split(item, ":").front(), *rate_hz_));
    filter_ = {rates, {}, {}};
    subscribe(fields_.types(), [this](const imc::Message& message) { send(message); }, {.from = From::anyone});
  }

  // Nothing is given to call, so whatever is sent to this socket is thrown away unread.
  void on_start() override { socket_ = port<Network>().open_udp(interfaces_.binding(0), {}); }

private:
  void send(const imc::Message& message) {
    if (message.body.as<imc::Opaque>() != nullptr || !filter_.passes(message, now())) return;
    const std::string label = message.origin.is_local() ? entities().label_of(message.header.source_entity) : "";
    const std::string line = fields_.describe(message, vessel().name_of(message.header.source), label) + '\n';
    Names unreached;
    for (const std::string& text : *destinations_) {
      if (!socket_->send(Endpoint::parse(text).value(), as_bytes(line))) unreached.push_back(text);
    }
    unreached.empty() ? report_ok()
                      : report_fault("cannot send to {}; see [General] Network Interfaces", join(unreached));
  }

  Parameter<Names> destinations_{this,
                                 "Destinations",
                                 {.initial = {"127.0.0.1:6020"},
                                  .about = "Each ADDRESS:PORT",
                                  .change = Change::never,
                                  .check = kit::check_endpoints}};
  Parameter<Names> items_{
      this,
      "Fields",
      {.initial = {"EstimatedState:latdeg+londeg+speed+psi", "FuelLevel:value", "Distance:value+validity"},
       .about = "Each Type:field+field; latdeg, londeg and speed are worked out",
       .change = Change::never,
       .check = [](const Names& items) { std::ignore = link::JsonFields{items}; }}};
  Parameter<double> rate_hz_{this,
                             "Maximum Rate",
                             {.initial = 2,
                              .unit = "Hz",
                              .about = "For each type, system and entity",
                              .min = 0.001,
                              .change = Change::restart}};
  kit::InterfacesKey interfaces_{this};
  link::JsonFields fields_{items_};
  link::TrafficFilter filter_;
  std::unique_ptr<UdpSocket> socket_;
};
LUTRA_TASK(JsonForward, "Transports.JsonForward",
           "Sends chosen fields as JSON over UDP to outside viewers, and takes nothing from them.");

}  // namespace
}  // namespace lutra
