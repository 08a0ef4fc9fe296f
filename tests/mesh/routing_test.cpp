#include <catch2/catch.hpp>

#include "imc/msg/mesh_neighbour.hpp"
#include "support/mesh_net.hpp"

using namespace lutra;
using test::MeshNet;

namespace {

Bytes counting(std::size_t size, std::size_t first = 0) {
  Bytes bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(first++);
  return bytes;
}

// Follows the next hops to one gateway.
bool has_loop(MeshNet& net) {
  for (MeshNet::Node& start : net.nodes) {
    std::size_t steps = 0;
    for (const MeshNet::Node* node = &start; node->way().next_hop != mesh::nobody; node = &net[node->way().next_hop]) {
      if (++steps > net.nodes.size()) return true;
    }
  }
  return false;
}

}  // namespace

TEST_CASE("packets of any length cross many hops once, in both directions") {
  MeshNet net{static_cast<std::uint64_t>(GENERATE(1, 2, 3)), 0.2};
  net.add_grid(1, 6);
  net.run(10s);
  for (const std::size_t size : {1, 24, 25, 240, 1536}) {
    net[6].send(MeshNet::shore, counting(size));
    net[1].act([&] { net[1].router->send({MeshNet::shore, 6, 1, counting(size, 7)}); });
    net.run(10s);
    REQUIRE(net[1].delivered.size() == 1);
    REQUIRE(net[6].delivered.size() == 1);
    CHECK(net[1].delivered.back().bytes == counting(size));
    CHECK(net[1].delivered.back().source == 6);
    CHECK(net[6].delivered.back().bytes == counting(size, 7));
    CHECK(net[6].delivered.back().source == MeshNet::shore);
    net[1].delivered = net[6].delivered = {};
  }
  CHECK(net[3].router->status().repeats > 0);
  for (const Bytes& frame : net[3].said) REQUIRE(frame.size() <= 32);
}

TEST_CASE("a node reaches any other on demand, through a gateway, or by flooding") {
  const auto [through_gateway, floods] = GENERATE(table<bool, bool>({{false, false}, {true, false}, {false, true}}));
  MeshNet net;
  net.add_grid(5, 5, {.floods = floods, .goes_through_gateway = through_gateway});
  net.run(15s);
  net[5].send(21, counting(20));
  net.run(6s);
  REQUIRE(net[21].delivered.size() == 1);
  CHECK(net[21].delivered[0].source == 5);
  CHECK(net[21].delivered[0].bytes == counting(20));
  CHECK((net[1].router->status().received > 0) == through_gateway);
}

TEST_CASE("nodes find each other with no gateway at all") {
  MeshNet net;
  for (int i = 0; i < 4; ++i) net.add({0, 100.0 * i});
  net.run(5s);
  net[1].send(4, counting(50));
  net.run(6s);
  CHECK(net[4].delivered.size() == 1);
}

TEST_CASE("a silent death is noticed and mended with no traffic to show it") {
  MeshNet net{static_cast<std::uint64_t>(GENERATE(1, 2, 3, 4))};
  net.add_grid(5, 5);
  net.run(20s);
  const mesh::NodeId relay = net[net[13].way().next_hop].settings.id;
  net[relay].kill();
  net.run(8s);
  for (MeshNet::Node& node : net.nodes) {
    if (!node.router) continue;
    CHECK(node.way().gateway == 1);
    CHECK(node.way().next_hop != relay);
  }
}

TEST_CASE("routes never loop while nodes die, restart and move") {
  MeshNet net{static_cast<std::uint64_t>(GENERATE(1, 2, 3))};
  net.add_grid(4, 4);
  for (int upset = 0; upset < 50; ++upset) {
    MeshNet::Node& node = net[1 + net.random.next() % 16];
    if (!node.router) {
      net.run(4s);
      node.boot();
    } else if (net.random.uniform() < 0.4) {
      node.kill();
    } else {
      node.radio.place_m = {net.random.uniform(0, 300), net.random.uniform(0, 300)};
    }
    for (int step = 0; step < 100; ++step) {
      net.run(20ms);
      REQUIRE(!has_loop(net));
    }
  }
}

TEST_CASE("the preferred gateway is used while it has its uplink") {
  MeshNet net;
  net.add_grid(1, 4, {.preferred_gateway = 5});
  net.add({0, 400}, {.is_gateway = true});
  net.run(8s);
  CHECK(net[2].way().gateway == 5);
  net[5].act([&] { net[5].router->set_uplink(false); });
  net[4].send(MeshNet::shore, counting(5));
  net.run(5s);
  CHECK(net[5].router->status().role == imc::MeshStatus::Role::no_uplink);
  for (MeshNet::Node& node : net.nodes) CHECK(node.way().gateway == 1);
  CHECK(net[1].delivered.size() == 1);
  CHECK(net[5].delivered.empty());
  net[5].act([&] { net[5].router->set_uplink(true); });
  net.run(5s);
  CHECK(net[2].way().gateway == 5);
}

TEST_CASE("a link that is bad in either direction gives way to two good ones") {
  MeshNet net{GENERATE(range<std::uint64_t>(1, 30)), 0};
  net.add_grid(1, 2);
  net.run(5s);
  net.add({50, 50});
  net.run(10s);
  REQUIRE(net[2].way().hops == 1);
  const bool is_outward = GENERATE(true, false);
  net.air->set_loss(net[is_outward ? 2 : 1].radio, net[is_outward ? 1 : 2].radio, 0.85);
  // Its rating is noisy, so it may be back in use now and then.
  net.run(120s);
  int seconds_round = 0;
  for (int second = 0; second < 100; ++second) {
    net.run(1s);
    seconds_round += net[2].way().next_hop == 3 ? 1 : 0;
  }
  CHECK(seconds_round > 50);
}

TEST_CASE("a rebooted node or gateway is not taken for its old self") {
  MeshNet net{GENERATE(range<std::uint64_t>(1, 30))};
  net.add_grid(1, 4);
  net.run(200s);
  net[4].send(MeshNet::shore, counting(9));
  net.run(1s);
  const std::size_t rebooted = GENERATE(1, 3, 4);
  CAPTURE(rebooted);
  net[rebooted].boot();
  net.run(6s);
  net[4].send(MeshNet::shore, counting(9));
  net[1].send(4, counting(9));
  net.run(5s);
  CHECK(net[1].delivered.size() == 2);
  CHECK(net[4].delivered.size() == 1);
}

TEST_CASE("signals count only if they are fresh, whole and made with the key") {
  MeshNet net{1, 0};
  net.add_grid(1, 2);
  net.run(5s);
  net[1].act([&] { net[1].router->tell_neighbours(counting(4)); });
  net.run(1s);
  REQUIRE(net[2].notices == 1);
  const std::vector<Bytes> recording = net[1].said;

  SECTION("a recording of a dead gateway gives no route, even to a node that has restarted") {
    net[1].kill();
    net[2].boot();
    for (const Bytes& frame : recording) {
      net[2].act([&] { net[2].router->receive(frame); });
      net.run(50ms);
    }
    CHECK(net[2].router->status().neighbours.empty());
  }
  SECTION("nor is one heard twice") {
    for (const Bytes& frame : recording) net[2].act([&] { net[2].router->receive(frame); });
    CHECK(net[2].router->status().refused > 0);
  }
  SECTION("no bit can be changed") {
    net[2].radio.is_switched_on = false;
    net[1].act([&] { net[1].router->tell_neighbours(counting(4)); });
    net.run(300ms);
    const Bytes sound =
        *std::ranges::find(net[1].said.rbegin(), net[1].said.rend(), 7, [](const Bytes& frame) { return frame[0]; });
    for (std::size_t bit = 0; bit < 8 * sound.size(); ++bit) {
      Bytes frame = sound;
      frame[bit / 8] ^= static_cast<std::uint8_t>(1 << bit % 8);
      net[2].act([&] { net[2].router->receive(frame); });
    }
    CHECK(net[2].notices == 1);
    net[2].act([&] { net[2].router->receive(sound); });
    --net[2].notices;
  }
  SECTION("a stranger gets nowhere") {
    MeshNet::Node& stranger = net.add({50, 50}, {.is_gateway = true});
    stranger.keys = {link::Key{2}};
    stranger.boot();
    net.run(20s);
    CHECK(net[2].router->status().neighbours.size() == 1);
    CHECK(net[2].router->status().refused > 0);
  }
  SECTION("noise does no harm") {
    for (int i = 0; i < 20000; ++i) {
      Bytes frame(net.random.next() % 33);
      for (std::uint8_t& byte : frame) byte = static_cast<std::uint8_t>(net.random.next() >> (i % 2 == 0 ? 0 : 61));
      net[2].act([&] { net[2].router->receive(frame); });
    }
    net.run(20s);
    CHECK(net[2].way().gateway == 1);
  }
  CHECK(net[2].notices == 1);
}

TEST_CASE("the mesh's key is rotated one node at a time with no gap") {
  MeshNet net;
  net.add_grid(1, 3);
  for (const link::Keys& keys : {link::Keys{link::Key{2}, link::Key{1}}, link::Keys{link::Key{2}}}) {
    for (MeshNet::Node& node : net.nodes) {
      node.act([&] { node.router->set_keys(keys); });
      net.run(20s);
      CHECK(net[3].way().gateway == 1);
    }
  }
}

TEST_CASE("an urgent packet passes a relay's queue, and a swamped mesh recovers") {
  MeshNet net;
  net.add_grid(4, 4);
  net.run(10s);
  for (int round = 0; round < 10; ++round) {
    for (MeshNet::Node& node : net.nodes) node.send(MeshNet::shore, counting(240), 0);
    net.run(500ms);
  }
  net[16].send(MeshNet::shore, counting(5), 3);
  net.run(3s);
  CHECK(std::ranges::count(net[1].delivered, 3, &mesh::Packet::priority) == 1);
  CHECK(!std::ranges::all_of(net.nodes, [](const MeshNet::Node& node) { return node.router->has_room(); }));
  net.run(30s);
  net[1].delivered.clear();
  for (MeshNet::Node& node : net.nodes) node.send(MeshNet::shore, counting(5));
  net.run(3s);
  CHECK(net[1].delivered.size() == 16);
}
