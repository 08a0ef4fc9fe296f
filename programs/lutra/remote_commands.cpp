#include <nlohmann/json.hpp>

#include "commands.hpp"
#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/msg/announce.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/reflection.hpp"
#include "platform/linux_host.hpp"
#include "platform/linux_network.hpp"
#include "platform/stop_signals.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/event_pump.hpp"

namespace lutra::cli {
namespace {

Endpoint parse_vessel(std::string text) {
  if (text.starts_with("localhost")) text.replace(0, std::string_view{"localhost"}.size(), "127.0.0.1");
  const auto endpoint = Endpoint::parse(text.find(':') == std::string::npos ? text + ":6002" : text);
  if (!endpoint) throw InputError{"--vessel: '{}' is not an address like 10.0.0.1 or 10.0.0.1:6002", text};
  return *endpoint;
}

// A short-lived system that talks to one vessel.
class Visitor {
public:
  /// @param first_id it takes one of the 256 ids from there. @param heard runs on another thread.
  Visitor(const std::string& vessel, imc::SystemId first_id, std::function<void(const imc::Frame&)> heard)
      : vessel_{parse_vessel(vessel)},
        id_{static_cast<imc::SystemId>(first_id + platform::LinuxHost{}.secure_random(1)[0])} {
    const Binding binding{.interfaces = vessel_.address.is_loopback() ? Names{"lo"} : Names{}};
    socket_ = network_.open_udp(
        binding, events_.callback<Datagram>([this, heard = std::move(heard)](const Datagram& datagram) {
          for (imc::FrameScanner scanner{datagram.bytes}; const auto frame = scanner.next();) {
            const bool is_first_answer = frame->id == imc::EntityList::message_id && vessel_id_ == imc::no_system;
            is_first_answer ? vessel_id_.store(frame->header.source) : heard(*frame);
          }
        }));
  }

  ~Visitor() { events_.stop(); }

  // Orders count only when they are addressed, so the vessel's id is asked for first.
  bool find_vessel() {
    for (int tries = 0; tries < 3 && vessel_id_ == imc::no_system; ++tries) {
      send({{.destination = imc::all_systems}, imc::EntityList{imc::EntityList::Op::query}});
      if (!wait(1s, [this] { return vessel_id_ != imc::no_system; })) break;
    }
    if (vessel_id_ == imc::no_system) fmt::print(stderr, "No vessel answers at {}.\n", vessel_.text());
    return vessel_id_ != imc::no_system;
  }

  void announce() {
    Names services;
    for (const Interface& interface : network_.interfaces({}))
      services.push_back(fmt::format("imc+udp://{}:{}/", interface.address.text(), socket_->port()));
    send({.body = imc::Announce{"lutra-listen", imc::SystemType::staticsensor, imc::no_system, 0, 0, 0,
                                join(services, ";")}});
  }

  void send(imc::Message message) {
    message.header.time_s = executor_.wall_time_s();
    message.header.source = id_;
    if (message.header.destination == imc::no_system) message.header.destination = vessel_id_;
    socket_->send(vessel_, imc::encode(message));
  }

  /// False if a signal came.
  bool wait(Duration time, const std::function<bool()>& is_over) const {
    for (const Instant end = executor_.now() + time; !is_over() && executor_.now() < end;) {
      if (signals_.wait_for(10ms)) return false;
    }
    return true;
  }

private:
  platform::StopSignals signals_;
  Endpoint vessel_;
  imc::SystemId id_;
  std::atomic<imc::SystemId> vessel_id_ = imc::no_system;
  platform::ThreadedExecutor executor_;
  platform::LinuxNetwork network_;
  EventPump events_{executor_};
  std::unique_ptr<UdpSocket> socket_;
};

// False once nobody reads the output any more.
bool print(const imc::Frame& frame) {
  return std::puts(imc::to_line(imc::to_json(frame, imc::Schema::built_in())).c_str()) >= 0 && std::fflush(stdout) == 0;
}

}  // namespace

int send(const RemoteFlags& flags) {
  constexpr imc::SystemId first_console_id = 0x5F00;
  const imc::Message message =
      flags.words.size() == 1 ? imc::parse_message(flags.words[0]) : imc::parse_message(flags.words);
  std::atomic<bool> is_refused = false;
  Visitor visitor{flags.vessel, first_console_id, [&](const imc::Frame& frame) {
                    print(frame);
                    const imc::Any answer = imc::decode(frame).body;
                    if (imc::value_name(answer, "type") == "failure" || imc::value_name(answer, "op") == "error")
                      is_refused = true;
                  }};
  if (!visitor.find_vessel()) return exit_no;
  visitor.send(message);
  visitor.wait(from_seconds(flags.seconds > 0 ? flags.seconds : 1), [] { return false; });
  return is_refused ? exit_no : exit_yes;
}

int listen(const RemoteFlags& flags) {
  // Not a console's id, or a forgotten listener would hide a lost link from the failsafe.
  constexpr imc::SystemId first_sensor_id = 0x9F00;
  for (const std::string& type : flags.types) imc::Schema::built_in().get(type);
  std::atomic<std::uint64_t> count = 0;
  std::atomic<bool> is_over = false;
  Visitor visitor{
      flags.vessel, first_sensor_id, [&](const imc::Frame& frame) {
        if (is_over || (!flags.types.empty() && !contains(flags.types, imc::Schema::built_in().name_of(frame.id))))
          return;
        is_over = !print(frame) || ++count == flags.count;
      }};
  if (!visitor.find_vessel()) return exit_no;
  for (double left_s = flags.seconds > 0 ? flags.seconds : HUGE_VAL; left_s > 0 && !is_over; --left_s) {
    visitor.announce();
    visitor.send({.body = imc::Heartbeat{}});
    if (!visitor.wait(from_seconds(std::min(left_s, 1.0)), [&] { return is_over.load(); })) break;
  }
  if (count == 0)
    fmt::print(stderr, "Nothing came. A vessel sends only the types under [Transports.UDP] Transports.\n");
  return count > 0 ? exit_yes : exit_no;
}

}  // namespace lutra::cli
