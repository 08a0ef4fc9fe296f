#pragma once

#include <list>

#include "mesh/router.hpp"
#include "world/air.hpp"

namespace lutra::test {

/// Routers on the simulated air, with no tasks. Their ids count from 1.
class MeshNet {
public:
  static constexpr mesh::NodeId shore = 0x8100;

  struct Node {
    Node(MeshNet& owner, const mesh::Router::Settings& given) : net{owner}, settings{given}, radio{owner.clock} {
      radio.join(net.air);
      radio.on_received = [this](int /*pipe*/, const Bytes& frame) {
        net.clock.after(100us, [this, frame] { act([&] { router->receive(frame); }); });
        return true;
      };
    }

    void boot() {
      radio.reset();
      radio.listen({{0, mesh::everyone, false}, {1, settings.id, true}});
      router.emplace(
          settings,
          mesh::Router::Hooks{[this](mesh::NodeId to, ByteView frame) { transmit(to, frame); },
                              [this](const mesh::Packet& packet) { delivered.push_back(packet); },
                              [this](mesh::NodeId, ByteView) { ++notices; }, [this] { return net.random.next(); }},
          Random{net.random.next()}, Instant{net.clock.elapsed()});
      act([&] {
        router->set_keys(keys);
        router->set_uplink(true);
      });
    }

    void kill() {
      radio.reset();
      router.reset();
    }

    void act(const std::function<void()>& action) {
      if (!router) return;
      router->set_time(Instant{net.clock.elapsed()});
      action();
      const Duration due = router->poll().time_since_epoch();
      if (due >= alarm) return;
      net.clock.at(alarm = due, [this, due] {
        if (alarm != due) return;
        alarm = Duration::max();
        act([] {});
      });
    }

    void send(mesh::NodeId to, Bytes bytes, int priority = 1) {
      act([&] { router->send({settings.id, to, priority, std::move(bytes)}); });
    }

    void transmit(mesh::NodeId to, ByteView frame) {
      said.emplace_back(frame.begin(), frame.end());
      radio.send({to, said.back(), to != mesh::everyone, true, 2, 250us * static_cast<int>(net.random.uniform(2, 9)),
                  [this](bool is_acknowledged, int tries) { act([&] { router->on_sent(is_acknowledged, tries); }); }});
    }

    mesh::Way way() const { return router ? router->way_out().value_or(mesh::Way{}) : mesh::Way{}; }

    MeshNet& net;
    mesh::Router::Settings settings;
    world::Transceiver radio;
    link::Keys keys{link::Key{1}};
    std::optional<mesh::Router> router;
    Duration alarm = Duration::max();
    std::vector<mesh::Packet> delivered;
    std::vector<Bytes> said;
    int notices = 0;
  };

  explicit MeshNet(std::uint64_t seed = 1, double loss = 0.1)
      : random{seed}, air{std::make_shared<world::Air>(world::Air::Settings{150, 0, loss}, random.fork("air"))} {}

  Node& add(NorthEast place_m, mesh::Router::Settings settings = {}) {
    settings.id = static_cast<mesh::NodeId>(nodes.size() + 1);
    settings.shore = shore;
    Node& node = nodes.emplace_back(*this, settings);
    node.radio.place_m = place_m;
    node.boot();
    return node;
  }

  /// 100 m apart, row by row. The first is a gateway.
  void add_grid(int rows, int columns, mesh::Router::Settings settings = {}) {
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        settings.is_gateway = nodes.empty();
        add({100.0 * row, 100.0 * column}, settings);
      }
    }
  }

  Node& operator[](std::size_t id) { return *std::next(nodes.begin(), static_cast<std::ptrdiff_t>(id) - 1); }
  void run(Duration span) { clock.run_for(span); }

  world::Scheduler clock{0};
  Random random;
  std::shared_ptr<world::Air> air;
  std::list<Node> nodes;
};

}  // namespace lutra::test
