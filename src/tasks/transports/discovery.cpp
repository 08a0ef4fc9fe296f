#include <utility>

#include "imc/codec.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/announce_service.hpp"
#include "imc/schema.hpp"
#include "kit/general_keys.hpp"
#include "kit/own_position.hpp"
#include "linked_boats.hpp"
#include "runtime/host_port.hpp"

namespace lutra {
namespace {

constexpr std::string_view uid_prefix = "dune://0.0.0.0/uid/";

// Marks an announcement that a shore station makes for a boat.
constexpr std::string_view proxy_prefix = "lutra+via://";

bool is_by_proxy(const imc::Announce& announce) { return announce.services.find(proxy_prefix) != std::string::npos; }

void check_group(const std::string& text) {
  if (!Address::parse(text).value_or(Address{}).is_multicast())
    throw InputError{"'{}' is not a multicast address", text};
}

Declaration<std::string> group_key() {
  return {.initial = "224.0.75.69",
          .about = "The group that announcements go to",
          .change = Change::never,
          .check = check_group};
}

Declaration<Integers> ports_key(std::string_view about) {
  return {
      .initial = {30100, 30101, 30102, 30103, 30104}, .about = about, .min = 1, .max = 65535, .change = Change::never};
}

class Announcer final : public Task {
public:
  explicit Announcer(Context& context) : Task{context} {
    subscribe<imc::AnnounceService>([this](const imc::AnnounceService& service, const imc::Message& message) {
      services_[message.header.source_entity] = service.service;
      announce_soon();
    });
    every(period_s_, [this] { announce(); });
    if (speaks_for_peers_) follow_peers();
  }

  void on_start() override {
    socket_ = port<Network>().open_udp(interfaces_.binding(0), {});
    uid_ = std::stoull(to_hex(port<Host>().secure_random(7)), nullptr, 16);
    announce_soon();
  }

private:
  void follow_peers() {
    boats_.emplace(this, [this] { announce_soon(); });
    subscribe_batched<imc::Announce>(
        [this](const imc::Announce& heard, const imc::Message& message) {
          // A boat at the quay announces itself, and a console must not see two of it.
          if (boats_->contains(message.header.source) && !is_by_proxy(heard))
            silent_until_[message.header.source] = now() + 30s;
        },
        {.from = From::anyone, .keep = Keep::latest});
  }

  // The boat is offered at this system's own IMC ports.
  imc::Announce for_boat(imc::SystemId id, imc::Announce boat, const imc::Announce& own) const {
    Names services = split(own.services, ";");
    std::erase_if(services, [](const std::string& service) { return !service.starts_with("imc+"); });
    services.push_back(fmt::format("{}{}", uid_prefix, uid_ + id));
    services.push_back(fmt::format("{}{}/", proxy_prefix, vessel().name));
    boat.services = join(services, ";");
    return boat;
  }

  // Services come in a burst at the start.
  void announce_soon() {
    cancel(timer_);
    timer_ = after(300ms, [this] { announce(); });
  }

  void announce() {
    std::vector<Interface> local;
    std::vector<Interface> external;
    for (const Interface& interface : port<Network>().interfaces(interfaces_.names())) {
      if (!contains(*ignored_, interface.name))
        (interface.address.is_loopback() ? local : external).push_back(interface);
    }
    const imc::Announce for_local = compose(local, local_services_);
    const imc::Announce for_external = compose(external, external_services_);
    publish(external.empty() ? for_local : for_external, {.to = 0});

    if (uses_loopback_) send(for_local, Address::loopback(), {});
    for (const Interface& interface : external) {
      if (uses_multicast_ && interface.has_multicast)
        send(for_external, Address::parse(*group_).value(), interface.name);
      if (uses_broadcast_ && interface.broadcast) send(for_external, *interface.broadcast, interface.name);
    }
  }

  imc::Announce compose(const std::vector<Interface>& interfaces, Names services) const {
    constexpr std::string_view anywhere = "0.0.0.0";
    for (const auto& [entity, service] : services_) {
      const std::size_t at = service.find(anywhere);
      if (at == std::string::npos) services.push_back(service);
      for (const Interface& interface : interfaces) {
        if (at != std::string::npos)
          services.push_back(std::string{service}.replace(at, anywhere.size(), interface.address.text()));
      }
    }
    services.push_back(fmt::format("imc+info://0.0.0.0/version/{}", imc::standard_version()));
    services.push_back(fmt::format("{}{}", uid_prefix, uid_));
    // Others would take an old position for a new one, and steer by it.
    const Position position = position_.fresh().value_or(Position{});
    return {vessel().name, system_type(), imc::no_system, position.lat_rad, position.lon_rad, 0, join(services, ";")};
  }

  imc::SystemType system_type() const {
    std::string name = to_lower(system_type_->empty() ? *vehicle_type_ : *system_type_);
    name = name == "asv" ? "usv" : name == "auv" ? "uuv" : name;
    for (const imc::NamedValue& type : imc::Announce::message_type.field("sys_type")->values) {
      if (to_lower(type.name) == name) return static_cast<imc::SystemType>(type.value);
    }
    return imc::SystemType::usv;
  }

  void send(const imc::Announce& announce, Address address, const std::string& interface) {
    const auto send_as = [&](imc::SystemId id, const imc::Announce& body) {
      const Bytes packet = imc::encode({{wall_time_s(), id, 0, entity()}, body});
      for (const int port : *ports_) socket_->send({address, static_cast<std::uint16_t>(port)}, packet, interface);
    };
    for (const auto& [id, boat] : boats_ ? boats_->announcements() : std::map<imc::SystemId, imc::Announce>{}) {
      if (now() >= silent_until_[id]) send_as(id, for_boat(id, boat, announce));
    }
    send_as(vessel().id, announce);
  }

  Parameter<double> period_s_{this,
                              "Announcement Periodicity",
                              {.initial = 10, .unit = "s", .about = "Time between announcements", .min = 0.5}};
  Parameter<bool> uses_loopback_{
      this, "Enable Loopback", {.initial = true, .about = "Announces on this computer", .change = Change::never}};
  Parameter<bool> uses_multicast_{
      this,
      "Enable Multicast",
      {.initial = true, .about = "Announces to the multicast group", .change = Change::never}};
  Parameter<bool> uses_broadcast_{
      this,
      "Enable Broadcast",
      {.initial = true, .about = "Announces to each network's broadcast address", .change = Change::never}};
  Parameter<std::string> group_{this, "Multicast Address", group_key()};
  Parameter<Integers> ports_{this, "Ports", ports_key("Each announcement goes to all of these")};
  Parameter<Names> ignored_{
      this, "Ignored Interfaces", {.about = "Neither announced nor announced on", .change = Change::never}};
  Parameter<Names> local_services_{
      this, "Additional Services - Local", {.about = "Further URIs to list on this computer"}};
  Parameter<Names> external_services_{
      this, "Additional Services - External", {.about = "Further URIs to list on the networks"}};
  Parameter<std::string> system_type_{
      this,
      "System Type",
      {.about = "By default it follows from [General] Vehicle Type",
       .choices = "USV, UUV, UAV, UGV, CCU, HumanSensor, StaticSensor, MobileSensor, WSN"}};
  Parameter<std::string> vehicle_type_{this,
                                       "Vehicle Type",
                                       {.initial = "ASV",
                                        .about = "What the vessel announces itself as",
                                        .choices = "ASV, USV, AUV, UUV, UAV, UGV, CCU",
                                        .lookup = Lookup::general}};
  Parameter<bool> speaks_for_peers_{
      this,
      "Announce Link Peers",
      {.about = "Offers each vessel that the link reaches at this system's own ports", .change = Change::never}};
  std::optional<LinkedBoats> boats_;
  std::map<imc::SystemId, Instant> silent_until_;
  kit::InterfacesKey interfaces_{this};
  kit::OwnPosition position_{this};
  std::map<imc::EntityId, std::string> services_;
  std::unique_ptr<UdpSocket> socket_;
  std::uint64_t uid_ = 0;
  TimerId timer_{};
};
LUTRA_TASK(Announcer, "Transports.Announce", "Tells consoles the vessel's name, position and services.");

class Discovery final : public Task {
public:
  explicit Discovery(Context& context) : Task{context} {}

  void on_start() override {
    for (const int port_number : *ports_) {
      try {
        const Binding binding{port_number, 1, interfaces_.names(), Address::parse(*group_)};
        socket_ = port<Network>().open_udp(binding,
                                           callback<Datagram>([this](const Datagram& datagram) { receive(datagram); }));
        return;
      } catch (const Error&) {
        if (port_number == ports_->back()) throw;
      }
    }
  }

private:
  static std::string uid_in(const imc::Announce& announce) {
    for (const std::string& service : split(announce.services, ";")) {
      if (service.starts_with(uid_prefix)) return service;
    }
    return {};
  }

  void receive(const Datagram& datagram) {
    const auto frame = imc::FrameScanner{datagram.bytes}.next();
    imc::Message message = frame ? imc::decode(*frame) : imc::Message{};
    const auto* announce = message.body.as<imc::Announce>();
    if (announce == nullptr || is_by_proxy(*announce)) return;
    if (message.header.source != vessel().id) {
      if (prints_)
        log_info("{} at {} offers {}", announce->sys_name, datagram.sender.address.text(), announce->services);
      message.origin = {.link = entity()};
      forward(message);
    } else if (uid_in(*announce) != uid_in(own_.value_or({})) && !std::exchange(has_suspect_, true)) {
      // Our own first announcement may come round by the network before it comes by the bus.
      after(1s, [this, uid = uid_in(*announce), sender = datagram.sender.address.text()] { judge(uid, sender); });
    }
  }

  void judge(const std::string& uid, const std::string& sender) {
    has_suspect_ = false;
    if (uid == uid_in(own_.value_or({}))) return;
    report_fault("another system at {} uses this vessel's id", sender);
    cancel(recovery_timer_);
    recovery_timer_ = after(30s, [this] { report_ok(); });
  }

  Parameter<std::string> group_{this, "Multicast Address", group_key()};
  Parameter<Integers> ports_{this, "Ports", ports_key("It listens on the first that is free")};
  Parameter<bool> prints_{this, "Print Incoming Messages", {.about = "Writes a log book line for each announcement"}};
  kit::InterfacesKey interfaces_{this};
  std::unique_ptr<UdpSocket> socket_;
  Latest<imc::Announce> own_{this};
  bool has_suspect_ = false;
  TimerId recovery_timer_{};
};
LUTRA_TASK(Discovery, "Transports.Discovery", "Hears other systems' announcements.");

}  // namespace
}  // namespace lutra
