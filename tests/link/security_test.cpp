#include <zlib.h>

#include "imc/msg/abort.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/voltage.hpp"
#include "logs/compression.hpp"
#include "support/link_net.hpp"

using namespace lutra;
using Catch::Contains;
using test::LinkNet;

namespace {

// A caller that has the key, but says what it likes.
struct HandMade : LinkNet {
  HandMade() {
    shore.boot();
    tamper = [this](const Frame& frame) { return answers.push_back(frame.bytes), false; };
    const link::Key key = link::derive(shore.keys[0], "concealed", {});
    const Bytes hello = link::Hello{boat_id, shore_id, 0, {1, Bytes(16), 5, 0}}.signed_with(key);
    inject({boat_id, shore_id, hello});
    session.emplace(key, hello, answers.at(0), true, true);
  }

  void say(ByteView chunks) { inject({boat_id, shore_id, session->seal(chunks)}); }

  void send_wrapped(ByteView message) {
    id += 1;
    for (std::size_t offset = 0; offset < message.size(); offset += 1000) {
      Bytes chunks;
      write(chunks,
            link::Segment{.id = id,
                          .offset = offset,
                          .total_bytes = message.size(),
                          .bytes = message.subspan(offset, std::min<std::size_t>(1000, message.size() - offset))});
      say(chunks);
    }
  }

  std::vector<Bytes> answers;
  std::optional<link::Session> session;
  std::uint64_t id = 0;
};

link::CompactState some_state() {
  return {
      1'780'000'000, Position::from_degrees(63.4471234, -10.3654321), -2, 1.52, 87, link::CompactState::Mode::maneuver};
}

}  // namespace

TEST_CASE_METHOD(LinkNet, "a wrong key is refused and counted, as is an end that does not encrypt") {
  if (GENERATE(true, false)) {
    boat.keys = {link::Key{8}};
  } else {
    boat.ini += "Encryption = false\n";
  }
  tamper = [&](const Frame& frame) {
    CHECK(frame.from == boat_id);
    return true;
  };
  start();
  boat.send(imc::Abort{}, shore_id);
  run(5s);
  CHECK(shore.heard.empty());
  CHECK(shore.state().path.empty());
  CHECK(shore.refused("wrong key") > 5);
}

TEST_CASE_METHOD(LinkNet,
                 "text is concealed unless both ends say otherwise, and any changed bit is refused and counted") {
  const bool encrypts = GENERATE(true, false);
  for (End* end : {&shore, &boat}) end->ini += encrypts ? "" : "Encryption = false\n";
  start();
  std::vector<Frame> held;
  tamper = [&](const Frame& frame) { return frame.from == shore_id || (held.push_back(frame), false); };
  boat.send(imc::TextMessage{"", "the fish is here"}, shore_id);
  run(5ms);
  REQUIRE(held.size() == 1);
  CHECK((as_text(held[0].bytes).find("the fish") == std::string_view::npos) == encrypts);
  const int bits = 8 * static_cast<int>(held[0].bytes.size());
  for (int bit = 0; bit < bits; ++bit) {
    Frame changed = held[0];
    changed.bytes[bit / 8] ^= 1 << bit % 8;
    inject(changed);
  }
  CHECK(shore.heard.empty());
  CHECK(shore.refused("forged") > bits - 64);
  CHECK(shore.refused("unproven bytes") == bits * bits / 8);
  inject(held[0]);
  CHECK(shore.heard.size() == 1);
}

TEST_CASE_METHOD(LinkNet, "no recorded frame is accepted again, whoever restarts with no clock") {
  boat.offered = {imc::StateReport::message_id};
  std::vector<Frame> recorded;
  tamper = [&](const Frame& frame) { return recorded.push_back(frame), true; };
  start();
  shore.order(imc::PlanControl{}, boat_id);
  boat.act([&] { boat.node->report(some_state()); });
  run(2s);
  tamper = {};
  REQUIRE((boat.heard.size() == 1 && shore.heard.size() == 1));

  const int restarts = GENERATE(0, 1, 2, 3);
  if ((restarts & 1) != 0) boat.boot();
  if ((restarts & 2) != 0) shore.boot();
  run(GENERATE(0s, 10s));
  for (const Frame& frame : recorded) inject(frame);
  run(10s);
  CHECK((boat.heard.size() == 1 && shore.heard.size() == 1));
  std::size_t recorded_bytes = 0;
  for (const Frame& frame : recorded) recorded_bytes += frame.bytes[0] == 0x11 ? 0 : frame.bytes.size();
  CHECK(std::cmp_greater_equal(boat.refused("unproven bytes") + shore.refused("unproven bytes"), recorded_bytes));
  // And the link is none the worse.
  shore.order(imc::PlanControl{}, boat_id);
  boat.act([&] { boat.node->report(some_state()); });
  run(1s);
  CHECK((boat.heard.size() == 2 && shore.heard.size() == 2));
}

TEST_CASE_METHOD(LinkNet, "a read-only peer may listen, and its commands are refused and counted") {
  boat.ini += "Role = read-only\n";
  boat.offered = {imc::Voltage::message_id};
  shore.ini += "Subscribe = Voltage\n";
  start();
  shore.order(imc::Abort{}, boat_id);
  shore.send(imc::PlanControl{}, boat_id);
  boat.send(imc::Voltage{});
  run(2s);
  CHECK(boat.heard.empty());
  CHECK(boat.refused("forbidden") == 2);
  CHECK(shore.failures == Names(2, "the peer does not allow it from here"));
  CHECK(shore.heard.size() == 1);
}

TEST_CASE_METHOD(HandMade, "a vessel speaks only for itself, and never as an operator") {
  send_wrapped(link::wrap({{0, console_id, shore_id}, imc::Abort{}}, boat_id, {}));
  CHECK(shore.refused("forbidden") == 1);
  send_wrapped(link::wrap({{0, boat_id, shore_id}, imc::Abort{}, {.role = imc::Role::operator_}}, boat_id, {}));
  CHECK(shore.heard.at(0).origin.role == imc::Role::onboard);
}

TEST_CASE_METHOD(HandMade, "a message that unpacks past the limit is refused and counted") {
  const auto compression = GENERATE(link::Compression::zlib, link::Compression::gzip, link::Compression::bzip2);
  for (const std::size_t size : {std::size_t{65513}, std::size_t{65514}, std::size_t{5'000'000}}) {
    Bytes packed(20000);
    uLongf length = packed.size();
    REQUIRE(compress(packed.data(), &length, Bytes(size).data(), size) == Z_OK);
    packed.resize(length);
    if (compression != link::Compression::zlib)
      packed = logs::compress(
          compression == link::Compression::gzip ? logs::Compression::gzip : logs::Compression::bzip2, Bytes(size));
    Bytes message = link::wrap({{0, boat_id}, imc::Opaque{3999}}, boat_id, {});
    message[0] |= static_cast<std::uint8_t>(compression);
    append(message, packed);
    send_wrapped(message);
  }
  CHECK(shore.heard.size() == 1);
  CHECK(shore.refused("oversize") == 2);
}

TEST_CASE_METHOD(HandMade, "noise breaks nothing, outside a session or within one") {
  for (int i = 0; i < 20000; ++i) {
    Bytes noise(random.next() % 60);
    for (std::uint8_t& byte : noise) byte = static_cast<std::uint8_t>(random.next() % (i % 3 == 0 ? 256 : 20));
    if (i % 4 == 0) inject({boat_id, shore_id, noise});
    if (i % 4 == 1) say(noise);
    if (i % 4 == 2) send_wrapped(noise);
    run(1ms);
  }
  CHECK(shore.refused("malformed") > 1000);
  CHECK(shore.refused("stranger") > 1000);
  shore.heard.clear();
  id += 1 << 30;
  send_wrapped(link::wrap({{0, boat_id}, imc::Voltage{}}, boat_id, {}));
  CHECK(shore.heard.size() == 1);
}

TEST_CASE_METHOD(LinkNet, "keys are rotated under way, and a retired one stops working") {
  start();
  const link::Key old_key = boat.keys[0];
  const link::Key new_key{9};
  const auto works_with = [&](const link::Keys& ashore, const link::Keys& aboard) {
    shore.act([&] { shore.node->set_keys(0, ashore); });
    boat.act([&] { boat.node->set_keys(0, aboard); });
    boat.heard.clear();
    shore.order(imc::PlanControl{}, boat_id);
    run(40s);
    return boat.heard.size() == 1;
  };
  CHECK(works_with({new_key, old_key}, {old_key}));
  CHECK(works_with({new_key}, {new_key, old_key}));
  CHECK_FALSE(works_with({new_key}, {old_key}));
  CHECK(works_with({old_key}, {new_key, old_key}));
}

TEST_CASE("a key file is for its owner alone, and its errors quote nothing") {
  const storage::ScratchFolder folder;
  link::write_keys(folder / "a.key", {link::Key{1}, link::Key{2}});
  CHECK(link::read_keys(folder / "a.key") == link::Keys{{1}, {2}});
  CHECK(std::filesystem::status(folder / "a.key").permissions() == std::filesystem::perms{0600});
  CHECK(link::read_keys(folder.write("b.key", "\xEF\xBB\xBF\r\n " + std::string(64, 'A') + " \r\n")).size() == 1);
  CHECK_THROWS_WITH(link::read_keys(folder.write("c.key", "\n" + std::string(63, 'a'))),
                    Contains("c.key:2") && !Contains("aaaa"));
}

TEST_CASE("a state report fits a radio frame, to a metre, and is taken only once") {
  const link::Key key{3};
  link::ReportCount sender{11, 255, 65534};
  link::ReportCount receiver = sender;
  const auto open = [&](const Bytes& frame) { return link::open_report(frame, key, 2, receiver, 1'780'400'000); };
  const Bytes first = link::seal_report(some_state(), key, 2, sender);
  CHECK(first.size() + 8 <= 32);
  const link::CompactState state = open(first).value();
  CHECK(distance_m(state.position, some_state().position) < 0.5);
  CHECK(state.time_s == 1'780'000'000);
  CHECK(state.heading_rad == Approx(-2).margin(0.013));
  CHECK(state.as_message().speed == 150);
  CHECK(state.battery_percent == 87);
  CHECK(state.mode == link::CompactState::Mode::maneuver);
  CHECK_FALSE(open(first));

  sender.next += 1000;
  const Bytes later = link::seal_report(some_state(), key, 2, sender);
  CHECK_FALSE(link::open_report(later, key, 3, receiver, 0));
  CHECK(open(later));
  // After a reboot it needs no session.
  sender = {11, 257, 0};
  CHECK(open(link::seal_report(some_state(), key, 2, sender)));
  CHECK_FALSE(open(later));
}
