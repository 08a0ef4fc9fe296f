#include "imc/msg/dev_data_binary.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/remote_actions.hpp"
#include "support/link_net.hpp"

using namespace lutra;
using test::LinkNet;

namespace {

struct Flood : LinkNet {
  explicit Flood(const world::RadioConditions& conditions) {
    radio = conditions;
    boat.ini += "DevDataBinary = queue 40, reliable off, lifetime off, compression none\n";
    start();
  }

  struct Outcome {
    double use = 0;
    double payload = 0;
    double mean_wait_s = 0;
  };

  Outcome keep_full(Duration span) {
    const double bytes_per_s = radio.rate_bps / 8;
    const auto size = static_cast<std::size_t>(std::clamp(bytes_per_s / 20, 500.0, 50000.0));
    const Duration period = from_seconds(static_cast<double>(size) / bytes_per_s / 2);
    const std::int64_t sent_before = boat.state().sent;
    shore.heard.clear();
    double wait_s = 0;
    repeat(period, span, [&] {
      boat.send(imc::DevDataBinary{Bytes(size)}, shore_id);
      wait_s += to_seconds(queue(boat_id, shore_id).backlog(clock.elapsed())) * to_seconds(period) / to_seconds(span);
    });
    const double capacity = bytes_per_s * to_seconds(span);
    return {static_cast<double>(boat.state().sent - sent_before) / capacity,
            static_cast<double>(shore.heard.size() * size) / capacity, wait_s};
  }

  // One frame, and what keeps the radio busy.
  double tolerable_wait_s() const {
    return 1.2 * 370 * 8 / radio.rate_bps + 0.05 + to_seconds(radio.delay) / 4 + 2 * to_seconds(radio.jitter);
  }
};

}  // namespace

TEST_CASE("the link fills a path that it is told nothing of, and keeps its queue short") {
  const double rate_bps = GENERATE(1e4, 5e4, 1e6, 1e7);
  const auto [delay, jitter, loss] =
      GENERATE(table<Duration, Duration, double>({{1ms, 0ms, 0}, {150ms, 0ms, 0.1}, {40ms, 30ms, 0.01}}));
  CAPTURE(rate_bps, to_seconds(delay), loss);
  Flood link{{rate_bps, delay, jitter, loss, 1 << 20}};
  link.keep_full(delay > 100ms ? 15s : 10s);
  const auto [use, payload, mean_wait_s] = link.keep_full(rate_bps < 1e6 ? 150s : rate_bps < 1e7 ? 30s : 5s);
  CHECK(use == Approx(0.97).margin(0.06));
  CHECK(payload > 0.7 * (1 - 1.5 * loss));
  CHECK(mean_wait_s < link.tolerable_wait_s());
  CHECK(link.boat.state().rate == Approx(rate_bps).epsilon(0.25));
}

TEST_CASE("orders are not held up by the acknowledgements of a flood the other way") {
  Flood link{{1e7, 5ms}};
  for (int i = 0; i < 30; ++i) {
    link.keep_full(i == 0 ? 3000ms : 370ms);
    link.boat.heard.clear();
    link.shore.order(imc::PlanControl{}, LinkNet::boat_id);
    link.keep_full(40ms);
    CHECK(link.boat.heard.size() == 1);
  }
}

TEST_CASE("on a thin link that is full, acknowledgements ride in full frames") {
  Flood link{{1e4, 1ms}};
  link.keep_full(20s);
  std::vector<std::size_t> sizes;
  link.tamper = [&](const LinkNet::Frame& frame) {
    if (frame.from == LinkNet::boat_id) sizes.push_back(frame.bytes.size() + 42);
    return true;
  };
  constexpr int pairs = 60;
  for (int i = 0; i < pairs; ++i) {
    link.shore.send(imc::Heartbeat{}, LinkNet::boat_id);
    link.run(5ms);
    link.shore.send(imc::RemoteActions{}, LinkNet::boat_id);
    link.keep_full(1000ms);
  }
  REQUIRE(link.boat.all<imc::RemoteActions>().size() >= pairs);
  CHECK(std::ranges::count_if(sizes, [](std::size_t size) { return size < 100; }) < pairs / 3);
  CHECK(std::ranges::count_if(sizes, [](std::size_t size) { return size >= 368; }) > 0.8 * std::ssize(sizes));
}

TEST_CASE("a late answer over TCP does not bring a flurry of pings") {
  LinkNet link;
  link.boat.ini = "[Link Peer shore]\nAddress = shore\n";
  link.start();
  std::vector<Duration> sent_at;
  link.tamper = [&](const LinkNet::Frame& frame) {
    if (frame.carrier != link::Carrier::tcp) return true;
    if (frame.from == LinkNet::boat_id) sent_at.push_back(link.clock.elapsed());
    return false;
  };
  link.run(25s);
  REQUIRE(sent_at.size() >= 2);
  CHECK(to_seconds(sent_at[1] - sent_at[0]) == Approx(1.5).margin(0.2));
}

TEST_CASE("the link follows a path that changes") {
  Flood link{{2e6, 20ms, {}, 0.02, 8000}};
  link.keep_full(10s);
  SECTION("to a far lower rate, and back") {
    link.radio.rate_bps = 1e4;
    link.keep_full(30s);
    const auto slow = link.keep_full(60s);
    CHECK(slow.use == Approx(0.97).margin(0.06));
    CHECK(slow.mean_wait_s < link.tolerable_wait_s());
    link.radio.rate_bps = 2e6;
    link.keep_full(10s);
    CHECK(link.keep_full(10s).use > 0.9);
  }
  SECTION("to a longer delay") {
    link.radio.delay = 300ms;
    link.keep_full(25s);
    CHECK(link.keep_full(10s).use > 0.85);
  }
  SECTION("to heavy loss") {
    link.radio.loss = 0.35;
    link.keep_full(20s);
    CHECK(link.keep_full(30s).use > 0.75);
  }
  SECTION("to a buffer too short to show a queue") {
    link.radio.buffer_bytes = 1500;
    link.keep_full(10s);
    const auto outcome = link.keep_full(20s);
    CHECK(outcome.use < 1.6);
    CHECK(outcome.payload > 0.6);
  }
}
