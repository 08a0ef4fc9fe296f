#include "imc_client.hpp"

#include "imc/codec.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/link_status.hpp"
#include "platform/linux_host.hpp"

namespace lutra::cli {
namespace {

Endpoint parse_vessel(std::string text) {
  if (text.starts_with("localhost")) text.replace(0, std::string_view{"localhost"}.size(), "127.0.0.1");
  const auto endpoint = Endpoint::parse(text.find(':') == std::string::npos ? text + ":6002" : text);
  if (!endpoint) throw InputError{"--vessel: '{}' is not an address like 10.0.0.1 or 10.0.0.1:6002", text};
  return *endpoint;
}

}  // namespace

ImcClient::ImcClient(const RemoteFlags& flags, imc::SystemId first_id, std::function<void(const imc::Frame&)> heard)
    : vessel_{parse_vessel(flags.vessel)},
      peer_name_{flags.to},
      id_{static_cast<imc::SystemId>(first_id + platform::LinuxHost{}.secure_random(1)[0])} {
  const Binding binding{.interfaces = vessel_.address.is_loopback() ? Names{"lo"} : Names{}};
  socket_ =
      network_.open_udp(binding, events_.callback<Datagram>([this, heard = std::move(heard)](const Datagram& datagram) {
        for (imc::FrameScanner scanner{datagram.bytes}; const auto frame = scanner.next();) {
          const bool is_from_elsewhere =
              !peer_name_.empty() && frame->header.source != vessel_id_ && frame->header.destination != id_;
          if (!is_answer_to_search(*frame) && !is_from_elsewhere) heard(*frame);
        }
      }));
}

bool ImcClient::is_answer_to_search(const imc::Frame& frame) {
  if (vessel_id_ != imc::no_system) return false;
  const imc::Any body = imc::decode(frame).body;
  if (body.as<imc::EntityList>() != nullptr) vessel_id_ = frame.header.source;
  if (const auto* status = body.as<imc::LinkStatus>(); status != nullptr && !status->peers.empty()) {
    if (const auto* peer = status->peers.front().as<imc::LinkState>()) vessel_id_ = peer->peer;
  }
  return true;
}

bool ImcClient::find_vessel() {
  const imc::Any query =
      peer_name_.empty() ? imc::Any{imc::EntityList{imc::EntityList::Op::query}} : imc::LinkStatus{.peer = peer_name_};
  for (int tries = 0; tries < 3 && vessel_id_ == imc::no_system; ++tries) {
    // An earlier `lutra listen` may have announced this id, and the answers then go to its port.
    if (tries > 0) id_ = static_cast<imc::SystemId>((id_ & 0xFF00) + platform::LinuxHost{}.secure_random(1)[0]);
    send({{.destination = imc::all_systems}, query});
    if (!wait(1s, [this] { return vessel_id_ != imc::no_system; })) break;
  }
  if (vessel_id_ == imc::no_system)
    fmt::print(stderr, "No vessel {}answers at {}.\n",
               peer_name_.empty() ? "" : fmt::format("with a link to '{}' ", peer_name_), vessel_.text());
  return vessel_id_ != imc::no_system;
}

void ImcClient::announce() {
  Names services;
  for (const Interface& interface : network_.interfaces({}))
    services.push_back(fmt::format("imc+udp://{}:{}/", interface.address.text(), socket_->port()));
  send({{.destination = imc::all_systems},
        imc::Announce{"lutra-listen", imc::SystemType::staticsensor, imc::no_system, 0, 0, 0, join(services, ";")}});
}

void ImcClient::send(imc::Message message) {
  message.header.time_s = executor_.wall_time_s();
  message.header.source = id_;
  if (message.header.destination == imc::no_system) message.header.destination = vessel_id_;
  socket_->send(vessel_, imc::encode(message));
}

bool ImcClient::wait(Duration time, const std::function<bool()>& is_over) const {
  for (const Instant end = executor_.now() + time; !is_over() && executor_.now() < end;) {
    if (signals_.wait_for(10ms)) return false;
  }
  return true;
}

}  // namespace lutra::cli
