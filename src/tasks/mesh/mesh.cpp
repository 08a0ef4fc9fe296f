#include <utility>

#include "imc/msg/link_carrier.hpp"
#include "imc/msg/mesh_credit.hpp"
#include "imc/msg/mesh_notice.hpp"
#include "imc/msg/mesh_packet.hpp"
#include "imc/msg/mesh_query.hpp"
#include "kit/general_keys.hpp"
#include "kit/own_position.hpp"
#include "link/settings.hpp"
#include "link/wire.hpp"
#include "mesh/router.hpp"
#include "radio_keys.hpp"
#include "runtime/host_port.hpp"

namespace lutra {
namespace {

// A packet is ten radio frames. That is short enough not to delay an urgent packet, and long enough for the link's 20
// bytes of overhead to be a small part.
constexpr std::uint16_t packet_bytes = 10 * mesh::Fragment::most_bytes;

class Mesh final : public Task {
public:
  explicit Mesh(Context& context) : Task{context} {
    subscribe<imc::MeshPacket>([this](const auto& packet, const imc::Message& message) { take(packet, message); },
                               {.capacity = 1024});
    subscribe<imc::MeshNotice>([this](const imc::MeshNotice& notice) {
      if (notice.sender == mesh::nobody) act([&] { router_->tell_neighbours(notice.data); });
    });
    subscribe<imc::MeshQuery>(
        [this](const auto&, const imc::Message& query) { reply(query.header, router_->status()); });
    every(1s, [this] { tick(); });
    every(5s, [this] { read_keys(); });
  }

  void on_start() override {
    const auto secure_random = [this] { return link::Reader{port<Host>().secure_random(8)}.fixed<std::uint64_t>(); };
    radio_ = radio_keys_.open({callback<Bytes>([this](const Bytes& frame) { act([&] { router_->receive(frame); }); }),
                               callback<bool, int>([this](bool is_acknowledged, int tries) {
                                 act([&] { router_->on_sent(is_acknowledged, tries); });
                               })});
    router_.emplace(mesh::Router::Settings{vessel().id, shore_id_, preferred_id_, is_gateway_, *routing_ == "Flooding",
                                           *between_nodes_ == "Through Gateway"},
                    mesh::Router::Hooks{[this](mesh::NodeId to, ByteView frame) { radio_->send(to, frame); },
                                        [this](const mesh::Packet& packet) { deliver(packet); },
                                        [this](mesh::NodeId from, ByteView notice) {
                                          publish(imc::MeshNotice{from, {notice.begin(), notice.end()}});
                                        },
                                        secure_random},
                    Random{secure_random()}, now());
    read_keys();
    act([] {});
  }

private:
  mesh::NodeId id_of(const Parameter<std::string>& name) const {
    if (name->empty()) return mesh::nobody;
    return at_place({}, name.info.name, [&] { return link::id_of(vessel().config, name); });
  }

  bool has_uplink() const {
    const auto is_uplink = [this](const auto& link) {
      return link.body.peer == shore_id_ && link.body.carrier == imc::LinkCarrier::Carrier::ip;
    };
    return is_gateway_ && (shore_id_ == vessel().id || std::ranges::any_of(links_.fresh(), is_uplink));
  }

  void take(const imc::MeshPacket& packet, const imc::Message& message) {
    const imc::Header& header = message.header;
    const bool is_own = message.origin.is_local() && header.destination == imc::no_system;
    const bool is_shores = message.origin.is_authenticated && header.source == shore_id_ && is_gateway_;
    if (packet.op != imc::MeshPacket::Op::send || (!is_own && !is_shores)) return;
    owes_credit_ = owes_credit_ || is_own;
    act([&] { router_->send({header.source, packet.node, packet.priority, packet.data}); });
  }

  // A packet for the shore is addressed to it, so that the gateway's own link carries it on.
  void deliver(const mesh::Packet& packet) {
    publish(imc::MeshPacket{imc::MeshPacket::Op::received, packet.source, static_cast<std::uint8_t>(packet.priority),
                            packet.bytes},
            {.to = packet.destination == vessel().id ? imc::no_system : packet.destination});
  }

  void act(const std::function<void()>& action) {
    router_->set_time(now());
    router_->set_uplink(has_uplink());
    action();
    const Instant due = router_->poll();
    if (owes_credit_ && router_->has_room()) {
      owes_credit_ = false;
      publish(imc::MeshCredit{packet_bytes, router_->way_out().value_or(mesh::Way{}).gateway});
    }
    if (due >= poll_at_) return;
    cancel(poll_timer_);
    poll_at_ = due;
    poll_timer_ = after(std::max(due - now(), Duration{}), [this] {
      poll_at_ = Instant::max();
      act([] {});
    });
  }

  void tick() {
    // The link may have restarted, and lost its credit.
    owes_credit_ = true;
    act([&] { router_->set_position(position_.fresh()); });
    const imc::MeshStatus status = router_->status();
    publish(status);
    if (!key_problem_.empty()) return report_fault("{}", key_problem_);
    // A short time without a gateway is normal while the mesh finds a new route.
    const bool is_well = status.gateway != mesh::nobody && status.role != imc::MeshStatus::Role::no_uplink;
    if (is_well) well_at_ = now();
    if (!is_well && now() - well_at_ < 8s) return;
    if (status.role == imc::MeshStatus::Role::no_uplink) return report_fault("the uplink to {} is down", *shore_);
    if (status.gateway == mesh::nobody) return report_fault("no gateway is in reach");
    report_ok(fmt::format("its gateway is {:#06x}", status.gateway));
  }

  void read_keys() {
    if (std::exchange(is_reading_keys_, true)) return;
    const auto named = kit::named_file(vessel().config, context().task_name(), key_file_.info.name);
    const auto file = named.empty() || vessel().is_confined ? link::usual_key_file(vessel().db_folder, "mesh") : named;
    offload([file] { return link::read_key_files({{.name = "the mesh"}}, {file}).front(); },
            [this](const link::KeyFile& found) {
              is_reading_keys_ = false;
              key_problem_ = found.problem;
              if (!found.keys.empty()) act([&] { router_->set_keys(found.keys); });
            });
  }

  Parameter<bool> is_gateway_{
      this, "Gateway", {.about = "It is the shore station, or has a link of its own to it", .change = Change::never}};
  Parameter<std::string> shore_{
      this, "Shore", {.initial = "lutra-shore", .about = "The system behind the gateways", .change = Change::never}};
  Parameter<std::string> preferred_{
      this,
      "Preferred Gateway",
      {.about = "Used whenever it is in reach; else the nearest is", .change = Change::restart}};
  Parameter<std::string> routing_{this,
                                  "Routing",
                                  {.initial = "Distance Vector",
                                   .about = "All nodes must have the same",
                                   .choices = "Distance Vector, Flooding",
                                   .change = Change::never}};
  Parameter<std::string> between_nodes_{this,
                                        "Between Nodes",
                                        {.initial = "On Demand",
                                         .about = "How it reaches a node that it has no route to",
                                         .choices = "On Demand, Through Gateway",
                                         .change = Change::restart}};
  Parameter<std::string> key_file_{
      this,
      "Key File",
      {.about = "The key that all nodes share; by default db/VESSEL/keys/mesh.key", .change = Change::never}};
  RadioKeys radio_keys_{this};
  kit::OwnPosition position_{this};
  mesh::NodeId shore_id_ = vessel().config.find("IMC Addresses") != nullptr ? id_of(shore_) : mesh::nobody;
  mesh::NodeId preferred_id_ = id_of(preferred_);
  std::unique_ptr<Radio> radio_;
  std::optional<mesh::Router> router_;
  LatestEach<imc::LinkCarrier> links_{this, 3s};
  Instant well_at_ = now();
  Instant poll_at_ = Instant::max();
  TimerId poll_timer_{};
  bool owes_credit_ = false;
  bool is_reading_keys_ = false;
  std::string key_problem_;
};
LUTRA_TASK(Mesh, "Transports.Mesh",
           "Carries the link's frames from node to node, for the peers whose Address is `mesh`.");

}  // namespace
}  // namespace lutra
