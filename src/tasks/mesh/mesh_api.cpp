#include "base/text_file.hpp"
#include "imc/msg/link_carrier.hpp"
#include "imc/msg/mesh_status.hpp"
#include "kit/general_keys.hpp"
#include "link/settings.hpp"
#include "mesh/gateway_api.hpp"
#include "runtime/claim.hpp"
#include "runtime/latest.hpp"
#include "runtime/web_port.hpp"

namespace lutra {
namespace {

std::map<std::string, mesh::NodeId> peers_of(const VesselInfo& vessel) {
  std::map<std::string, mesh::NodeId> ids;
  for (const link::PeerSettings& peer : link::read_peers(vessel.config)) {
    if (peer.id != vessel.id) ids[peer.name] = peer.id;
  }
  return ids;
}

std::string read_token(const std::filesystem::path& file) {
  constexpr std::size_t shortest = 16;
  std::string token = read_token_file(file);
  if (token.size() < shortest)
    throw InputError{Place{file.string()}, "it holds no token of at least {} letters", shortest};
  return token;
}

class MeshApi final : public Task {
public:
  explicit MeshApi(Context& context) : Task{context} {
    claim(*this, resource::tcp_port(port_, token_file_->empty() ? Names{"lo"} : *interfaces_), port_);
    subscribe<imc::PlanGeneration>([this](const auto& answer, const imc::Message& message) {
      if (is_for_us(message) && message.origin.is_authenticated) api_.hear(message.header.source, answer);
    });
    subscribe<imc::DeliveryFailure>([this](const auto& failure, const imc::Message& message) {
      if (is_for_us(message)) api_.hear(failure);
    });
    subscribe<imc::MissingReceipt>([this](const auto& missing, const imc::Message& message) {
      if (is_for_us(message)) api_.hear(missing);
    });
    every(1s, [this] { api_.tick(now()); });
  }

  void on_start() override {
    const auto file = kit::named_file(vessel().config, context().task_name(), token_file_.info.name);
    if (file.empty()) return serve({"lo"});
    report_boot("its token is being read");
    offload([file] { return read_token(file); },
            [this](const std::string& token) {
              api_.token = token;
              serve(interfaces_);
            });
  }

private:
  bool is_for_us(const imc::Message& message) const {
    return message.header.destination == vessel().id && message.header.destination_entity == entity();
  }

  bool has_gateway() const {
    const auto is_by_mesh = [](const auto& link) { return link.body.carrier == imc::LinkCarrier::Carrier::mesh; };
    return (mesh_ && mesh_->gateway != mesh::nobody) || std::ranges::any_of(links_.fresh(), is_by_mesh);
  }

  void serve(const Names& interfaces) {
    server_ = port<Network>().serve_http(
        {port_, 1, interfaces}, callback<WebRequest>([this](const WebRequest& request) {
          api_.problem = has_gateway() ? "" : "no gateway of the mesh is working";
          api_.hear(
              {request.method, request.target, request.header("authorization"), !request.header("origin").empty()},
              [respond = request.respond](int status, std::string json) {
                respond({status, std::move(json), {{"content-type", "application/json"}}});
              },
              now());
        }));
    report_ok(fmt::format("on port {}", server_->port()));
  }

  Parameter<int> port_{
      this, "Port", {.initial = 9080, .about = "For HTTP", .min = 1, .max = 65535, .change = Change::never}};
  Parameter<std::string> token_file_{
      this,
      "Token File",
      {.about = "Holds the bearer token. Without one it listens only on loopback", .change = Change::never}};
  Parameter<Names> interfaces_{
      this,
      "Interfaces",
      {.about = "Where it listens when it has a token; empty means all", .change = Change::never, .per_profile = true}};
  mesh::GatewayApi api_{outlet(), peers_of(vessel())};
  Latest<imc::MeshStatus> mesh_{this, 3s};
  LatestEach<imc::LinkCarrier> links_{this, 3s};
  std::unique_ptr<Listener> server_;
};
LUTRA_TASK(MeshApi, "Transports.MeshAPI",
           "The gateway's HTTP API: sends a node somewhere, and answers whether it goes.");

}  // namespace
}  // namespace lutra
