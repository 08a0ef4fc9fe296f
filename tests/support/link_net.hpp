#pragma once

#include <catch2/catch.hpp>

#include "config/ini_reader.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/missing_receipt.hpp"
#include "link/node.hpp"
#include "storage/scratch_folder.hpp"
#include "world/radio.hpp"
#include "world/scheduler.hpp"

namespace lutra::test {

/// The link's library alone: some nodes, with real spools, and radios between them. A dial's port chooses the radio.
class LinkNet {
public:
  static constexpr imc::SystemId shore_id = 0x8100, boat_id = 2, other_id = 3, console_id = 0x4001;

  struct Frame {
    imc::SystemId from, to;
    Bytes bytes;
    std::uint16_t radio = 0;
    link::Carrier carrier = link::Carrier::udp;
  };

  struct End {
    LinkNet& net;
    imc::SystemId id;
    std::string ini;
    link::Keys keys{link::Key{7}};
    link::Types offered;
    std::int64_t spool_limit = 100000;
    std::optional<link::Node> node;
    std::optional<link::Spool> spool;
    Duration booted_at{};
    std::vector<imc::Message> heard;
    std::vector<Duration> heard_at;
    Names failures;
    int missing_receipts = 0;

    void boot() {
      Config config;
      read_ini_file(config,
                    net.folder.write("node.ini", "[IMC Addresses]\nshore = 0x8100\nboat = 2\nother = 3\n" + ini));
      booted_at = net.clock.elapsed();
      spool.emplace(net.folder / fmt::format("{}/Link.db", id), spool_limit, net.random.next());
      node.emplace(link::Node::Settings{id, 9, offered, id == shore_id, offered, link::fleet_ids(config),
                                        link::read_peers(config)},
                   hooks(), Instant{});
      act([&] {
        for (std::size_t place = 0; place < node->peer_count(); ++place) {
          const link::PeerSettings& peer = node->peer(place);
          node->set_keys(place, keys);
          for (std::size_t dial = 0; dial < peer.dials.size(); ++dial)
            node->set_wire(place, dial,
                           {peer.dials[dial].carrier, std::uint64_t{peer.id} << 16 | (peer.dials[dial].port % 10U)});
        }
      });
    }

    link::Node::Hooks hooks() {
      return {[this](link::Wire wire, ByteView bytes) {
                net.carry({id,
                           static_cast<imc::SystemId>(wire.handle >> 16),
                           {bytes.begin(), bytes.end()},
                           static_cast<std::uint16_t>(wire.handle),
                           wire.carrier});
              },
              [this](std::size_t count) {
                Bytes bytes(count);
                for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(net.random.next());
                return bytes;
              },
              [this](const imc::Message& message) {
                heard.push_back(message);
                heard_at.push_back(net.clock.elapsed());
              },
              [](const auto&) {},
              [this] { return net.clock.unix_time_s(); },
              {[this](const imc::Any& body, const auto&) {
                 if (const auto* failure = body.as<imc::DeliveryFailure>()) failures.push_back(failure->reason);
                 if (body.as<imc::MissingReceipt>() != nullptr) ++missing_receipts;
               },
               [](auto, const auto&) {}}};
    }

    void act(const std::function<void()>& action) {
      if (!node) return;
      node->set_time(Instant{net.clock.elapsed() - booted_at});
      action();
      while (const auto work = node->spooler().next_work(Instant{net.clock.elapsed() - booted_at})) {
        node->finish_spool_work(spool->carry_out(*work));
        if (node->spooler().await_logging()) node->spooler().finish_logging();
      }
      if (node->next_poll() == Instant::max()) return;
      const Duration due = std::max(node->next_poll().time_since_epoch() + booted_at, net.clock.elapsed());
      if (std::exchange(alarm, due) == due) return;
      net.clock.at(due, [this, due] {
        if (alarm != due) return;
        alarm = -1s;
        act([&] { node->poll(); });
      });
    }
    Duration alarm = -1s;

    void send(imc::Any body, imc::SystemId to = imc::no_system, imc::Role role = imc::Role::onboard) {
      act([&] {
        node->offer({{net.clock.unix_time_s() + 1e-6 * (net.count += 1), id, to}, std::move(body), {.role = role}});
      });
    }

    /// As from a console on this system's network.
    void order(imc::Any body, imc::SystemId to) {
      act([&] {
        node->offer({{net.clock.unix_time_s(), console_id, to}, std::move(body), {5, imc::Role::operator_}});
      });
    }

    template <class T>
    std::vector<T> all() const {
      std::vector<T> bodies;
      for (const imc::Message& message : heard) {
        if (const T* body = message.body.as<T>()) bodies.push_back(*body);
      }
      return bodies;
    }

    imc::LinkState state(std::size_t place = 0) const { return node->state(place); }
    int refused(const std::string& cause) const { return std::stoi(parse_tuples(node->status("").refused).at(cause)); }
  };

  explicit LinkNet(std::uint64_t seed = 1) : random{seed} {}

  void start() {
    for (End* end : {&shore, &boat}) end->boot();
    run(8s);
  }
  void run(Duration span) { clock.run_for(span); }

  /// Calls `action` every `period` for so long.
  void repeat(Duration period, Duration span, const std::function<void()>& action) {
    for (; span > 0s; span -= period) {
      action();
      run(period);
    }
  }

  void carry(Frame frame) {
    if (tamper && !tamper(frame)) return;
    const auto arrival = queue(frame.from, frame.to, frame.radio)
                             .send(radios.at(frame.radio), frame.bytes.size() + 42, clock.elapsed(), random);
    if (arrival) clock.at(*arrival, [this, frame] { inject(frame); });
  }

  void inject(const Frame& frame) {
    End& end = frame.to == shore_id ? shore : frame.to == boat_id ? boat : other;
    end.act([&] { end.node->receive(frame.bytes, {frame.carrier, std::uint64_t{frame.from} << 16 | frame.radio}); });
  }

  world::RadioQueue& queue(imc::SystemId from, imc::SystemId to, std::uint16_t which = 0) {
    return queues[{from, to, which}];
  }

  storage::ScratchFolder folder;
  world::Scheduler clock{1'780'000'000};
  Random random;
  double count = 0;
  std::array<world::RadioConditions, 2> radios{{{.rate_bps = 1e6, .delay = 10ms}, {.rate_bps = 1e6, .delay = 40ms}}};
  world::RadioConditions& radio = radios[0];
  std::map<std::tuple<imc::SystemId, imc::SystemId, std::uint16_t>, world::RadioQueue> queues;

  /// Sees each frame, may change it, and loses it by returning false.
  std::function<bool(Frame&)> tamper;

  End shore{*this, shore_id, "[Link Peer boat]\n"};
  End boat{*this, boat_id, "[Link Peer shore]\nAddress = udp://shore\n"};
  End other{*this, other_id, "[Link Peer shore]\nAddress = udp://shore\n"};
};

}  // namespace lutra::test
