#include "imc/msg/abort.hpp"
#include "imc/msg/compressed_image.hpp"
#include "imc/msg/dev_data_text.hpp"
#include "imc/msg/link_queue.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/remote_sensor_info.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/voltage.hpp"
#include "support/link_net.hpp"

using namespace lutra;
using Catch::Contains;
using test::LinkNet;

namespace {

imc::PlanControl start_order(int number) { return {.request_id = static_cast<std::uint16_t>(number), .plan_id = "p"}; }

std::vector<std::uint32_t> sorted_tags(const LinkNet::End& end) {
  std::vector<std::uint32_t> ids;
  std::ranges::transform(end.all<imc::TBRFishTag>(), std::back_inserter(ids), &imc::TBRFishTag::trans_id);
  std::ranges::sort(ids);
  return ids;
}

imc::LinkQueue queue_of(const LinkNet::End& end, const std::string& type) {
  for (const imc::Any& item : end.node->status("").queues) {
    if (item.as<imc::LinkQueue>()->type == type) return *item.as<imc::LinkQueue>();
  }
  return {};
}

}  // namespace

TEST_CASE("the latest position of one tag does not replace that of another") {
  LinkNet net;
  net.boat.offered = {imc::RemoteSensorInfo::message_id};
  net.start();
  net.repeat(1s, 10s, [&] {
    for (const char* tag : {"S256-200", "R64K-200", "S256-201"}) net.boat.send(imc::RemoteSensorInfo{.id = tag});
  });
  for (const char* tag : {"S256-200", "R64K-200", "S256-201"})
    CHECK(std::ranges::count(net.shore.all<imc::RemoteSensorInfo>(), tag, &imc::RemoteSensorInfo::id) >= 2);
}

TEST_CASE("rules are read from words, and priorities age by Aegir's formula") {
  link::SendRule rule;
  rule.apply("Priority 20, latest, rate=2, lifetime off, reliable, carrier TCP, compression bzip2");
  CHECK(rule.text() == "priority 20, latest, lifetime off, rate 2, reliable, carrier tcp, compression bzip2");
  CHECK(rule.priority_after(90s) == 50);
  CHECK(rule.priority_after(1h) == 99);
  rule.apply("aging off");
  CHECK(rule.priority_after(1h) == 20);
  CHECK(link::SendRules{}.for_type(imc::Abort::message_id, true).priority_after(1h) == 100);
  CHECK_THROWS_WITH(rule.apply("prority 3"), Contains("did you mean 'priority'"));
  CHECK_THROWS_WITH(rule.apply("priority 101"), Contains("from 0 to 100"));
  CHECK_THROWS_WITH(rule.apply("priority 3 latest"), Contains("commas"));
  CHECK_THROWS_WITH(link::SendRules{}.configure(imc::PlanControl::message_id, "spool"),
                    Contains("must have a lifetime"));
}

TEST_CASE("a message is packed only where that shrinks it, and comes back the same") {
  const auto compression = GENERATE(link::Compression::zlib, link::Compression::gzip, link::Compression::bzip2);
  const imc::Message wordy{
      {1.5, 0x4001, 2, 3, 4}, imc::DevDataText{std::string(5000, 'a')}, {.role = imc::Role::operator_}};
  const Bytes packed = link::wrap(wordy, 1, compression);
  CHECK(packed.size() < 100);
  const imc::Message back = link::unwrap(packed, 1);
  CHECK(back.body.as<imc::DevDataText>()->value == std::string(5000, 'a'));
  CHECK(std::tuple{back.header.time_s, back.header.source, back.header.destination_entity} ==
        std::tuple{1.5, 0x4001, 4});
  CHECK(back.origin.role == imc::Role::operator_);

  Bytes noise(200);
  Random random{1};
  std::ranges::generate(noise, [&] { return random.next(); });
  const imc::Message unknown{{}, imc::Opaque{3999, imc::ByteOrder::big, noise}};
  CHECK(link::wrap(unknown, 1, compression) == link::wrap(unknown, 1, link::Compression::none));
  CHECK(link::unwrap(link::wrap(unknown, 1, compression), 1).body.as<imc::Opaque>()->order == imc::ByteOrder::big);
}

TEST_CASE("orders arrive once and in order, or their sender is told, whatever is lost, doubled or restarted") {
  LinkNet net{GENERATE(range<std::uint64_t>(1, 9))};
  net.radio = {5e4, 100ms, 50ms, 0.25};
  net.tamper = [&](const LinkNet::Frame& frame) {
    if (net.random.uniform() < 0.1)
      net.clock.after(from_seconds(net.random.uniform(0, 5)), [&net, frame] { net.inject(frame); });
    return true;
  };
  net.start();
  int sent = 0;
  net.repeat(3s, 600s, [&] {
    imc::PlanControl order = start_order(sent += 1);
    for (auto letters = net.random.next() % 3 * 900; letters > 0; --letters)
      order.info += static_cast<char>(net.random.next());
    net.shore.order(order, LinkNet::boat_id);
    if (sent % 37 == 0) net.clock.after(from_seconds(net.random.uniform(0, 0.4)), [&] { net.boat.boot(); });
    net.radio.is_on = sent < 100 || sent > 115;
  });
  net.run(60s);
  const auto orders = net.boat.all<imc::PlanControl>();
  CHECK(std::ranges::adjacent_find(orders, std::greater_equal{}, &imc::PlanControl::request_id) == orders.end());
  const auto unsure = std::ranges::count_if(net.shore.failures,
                                            [](const std::string& why) { return why.ends_with("may have arrived"); });
  CHECK(std::ssize(orders) + std::ssize(net.shore.failures) >= sent);
  CHECK(std::ssize(orders) + std::ssize(net.shore.failures) - unsure <= sent);
  CHECK(orders.size() > 150);
}

TEST_CASE_METHOD(LinkNet, "a lost acknowledgement never repeats a command, also across a restart") {
  start();
  tamper = [](const Frame& frame) { return frame.from == shore_id; };
  const bool is_from_aboard = GENERATE(false, true);
  is_from_aboard ? shore.send(start_order(1), boat_id, imc::Role::operator_) : shore.order(start_order(1), boat_id);
  run(3s);
  boat.boot();
  tamper = {};
  run(20s);
  CHECK(boat.all<imc::PlanControl>().size() == 1);
  CHECK(shore.failures == Names{"the peer restarted; it may have arrived"});
  CHECK(shore.missing_receipts == (is_from_aboard ? 1 : 0));
}

TEST_CASE_METHOD(LinkNet, "a command that is held up on the way past its lifetime is not obeyed") {
  shore.ini += "PlanControl = lifetime 2\n";
  start();
  std::vector<Frame> held;
  tamper = [&](const Frame& frame) { return frame.from == boat_id || (held.push_back(frame), false); };
  shore.order(start_order(1), boat_id);
  run(GENERATE(1900ms, 2050ms));
  const bool is_late = clock.elapsed() > 10s;
  tamper = {};
  for (const Frame& frame : held) inject(frame);
  run(5s);
  CHECK(boat.all<imc::PlanControl>().size() == (is_late ? 0 : 1));
  CHECK(boat.refused("expired") == (is_late ? 1 : 0));
  CHECK(shore.failures.size() == (is_late ? 1 : 0));
}

TEST_CASE_METHOD(LinkNet, "a start that a stop order overtakes is not obeyed after it") {
  start();
  std::vector<Frame> held;
  tamper = [&](const Frame& frame) { return frame.from == boat_id || (held.push_back(frame), false); };
  shore.order(start_order(1), boat_id);
  shore.order(start_order(2), boat_id);
  run(100ms);
  tamper = {};
  shore.order(GENERATE(imc::Any{imc::Abort{}}, imc::Any{imc::PlanControl{.op = imc::PlanControl::Op::stop}}), boat_id);
  run(100ms);
  for (const Frame& frame : held) inject(frame);
  run(10s);
  REQUIRE(boat.heard.size() == 1);
  CHECK(link::is_stop_order(boat.heard[0].body));
  CHECK(boat.refused("overtaken") == 1);
  CHECK(shore.failures.size() == 2);
}

TEST_CASE_METHOD(LinkNet, "an Abort passes a picture, and is repeated before any answer can come") {
  radio = {1e4, 400ms};
  start();
  run(20s);
  boat.send(imc::CompressedImage{0, Bytes(3000)}, shore_id);
  run(700ms);
  int copies = 0;
  tamper = [&](const Frame& frame) {
    return frame.from == shore_id || frame.bytes.size() > 80 || frame.bytes.size() < 36 || (copies += 1) > 2;
  };
  const Duration sent_at = clock.elapsed();
  boat.send(imc::Abort{}, shore_id);
  run(10s);
  REQUIRE(shore.heard.size() == 2);
  CHECK(shore.heard[0].body.as<imc::Abort>() != nullptr);
  CHECK(shore.heard_at[0] - sent_at < 1300ms);
}

TEST_CASE_METHOD(LinkNet, "a picture that stays incomplete is dropped after 5 s, and the next gets through") {
  radio.rate_bps = 1e4;
  start();
  boat.send(imc::CompressedImage{1, Bytes(30000)}, shore_id);
  run(4s);
  boat.send(imc::CompressedImage{2, Bytes(500)}, shore_id);
  boat.send(imc::CompressedImage{3, Bytes(500)}, shore_id);
  run(3s);
  REQUIRE(shore.heard.size() == 1);
  CHECK(shore.all<imc::CompressedImage>()[0].frameid == 3);
  CHECK(queue_of(boat, "CompressedImage").expired == 1);
  CHECK(queue_of(boat, "CompressedImage").replaced == 1);
  CHECK(shore.refused("expired") == 1);
}

TEST_CASE_METHOD(LinkNet, "a type crosses only while it is wanted, at its rate, and small ones share a frame") {
  boat.offered = {imc::Rpm::message_id, imc::Voltage::message_id};
  start();
  const auto sail = [&] {
    shore.heard.clear();
    run(1s);
    repeat(100ms, 10s, [&] {
      boat.send(imc::Rpm{});
      boat.send(imc::Voltage{});
    });
    run(6s);
    return std::pair{shore.all<imc::Rpm>().size(), shore.all<imc::Voltage>().size()};
  };
  using Counts = std::pair<std::size_t, std::size_t>;
  CHECK(sail() == Counts{0, 0});
  shore.act([&] { shore.node->set_wanted({imc::Rpm::message_id, imc::Voltage::message_id}); });
  const Counts thinned = sail();
  CHECK(thinned.first == Approx(11).margin(1));
  CHECK(thinned.second == Approx(3).margin(1));
  for (const char* type : {"Rpm", "Voltage"})
    boat.act([&] { boat.node->override_rule("shore", link::type_id(type), "rate off"); });
  int frames = 0;
  tamper = [&](const Frame& frame) { return (frames += frame.from == boat_id ? 1 : 0), true; };
  CHECK(sail() == Counts{100, 100});
  CHECK(frames < 140);
  shore.act([&] { shore.node->set_wanted({imc::Rpm::message_id}); });
  CHECK(sail() == Counts{100, 0});
}

TEST_CASE_METHOD(LinkNet, "a low priority gets through a full link only if it ages") {
  const bool ages = GENERATE(true, false);
  radio.rate_bps = 1e4;
  boat.ini +=
      fmt::format("CompressedImage = priority 40, aging off\nVoltage = priority 20, aging {}\n", ages ? "on" : "off");
  start();
  repeat(200ms, 200s, [&] {
    boat.send(imc::CompressedImage{0, Bytes(900)}, shore_id);
    boat.send(imc::Voltage{}, shore_id);
  });
  CHECK(shore.all<imc::Voltage>().size() == (ages ? 3 : 0));
}

TEST_CASE("detections outlast outages and power cuts at both ends, and arrive once") {
  LinkNet net{GENERATE(range<std::uint64_t>(1, 5))};
  net.radio = {1e4, 150ms, {}, 0.1};
  net.boat.offered = {imc::TBRFishTag::message_id};
  net.start();
  std::vector<std::uint32_t> sent;
  net.repeat(700ms, 280s, [&] {
    net.boat.send(imc::TBRFishTag{.trans_id = sent.emplace_back(sent.size())});
    net.radio.is_on = sent.size() < 100 || sent.size() > 250;
    if (net.random.uniform() < 0.03) (net.random.uniform() < 0.5 ? net.boat : net.shore).boot();
  });
  net.run(60s);
  CHECK(sorted_tags(net.shore) == sent);
  CHECK(net.boat.state().spooled == 0);
}

TEST_CASE_METHOD(LinkNet, "a full spool loses the oldest and says so, and a broken disk holds nothing up") {
  boat.offered = {imc::TBRFishTag::message_id};
  boat.spool_limit = 100;
  const bool is_broken = GENERATE(false, true);
  if (is_broken) folder.write("2", "a file, where its folder should be");
  radio.is_on = false;
  start();
  for (std::uint32_t id = 0; id < 300; ++id) boat.send(imc::TBRFishTag{.trans_id = id});
  if (!is_broken) CHECK(boat.refused("lost from the spool") == 200);
  if (!is_broken) boat.boot();
  radio.is_on = true;
  run(20s);
  CHECK(sorted_tags(shore).size() == (is_broken ? 300 : 100));
  CHECK(sorted_tags(shore).back() == 299);
  CHECK(boat.node->spooler().problem().empty() != is_broken);
}

TEST_CASE("a spool gives again what was stored but perhaps not published, and refuses a newer format") {
  const storage::ScratchFolder folder;
  const link::Spool::Entry entry{2, {{1, 2}, imc::TBRFishTag{}}};
  const auto after_restart = [&](const link::Spool::Work& work) {
    return link::Spool{folder / "Link.db", 100, 1}.carry_out(work);
  };
  CHECK(after_restart({.arrived = {entry, entry}}).is_new == std::vector{true, false});
  CHECK(after_restart({.published = {entry}}).unpublished.size() == 1);
  const link::Spool::Result third = after_restart({});
  CHECK(third.unpublished.empty());
  CHECK(third.count.boot == 3);
  storage::Database{folder / "Link.db"}.execute("pragma user_version = 2");
  CHECK_THAT(after_restart({}).problem, Contains("spool format 2"));
}

TEST_CASE_METHOD(LinkNet, "traffic moves to another path when its own fails, and returns") {
  boat.ini = "[Link Peer shore]\nAddress = udp://radio:6010, udp://mobile:6011\n";
  start();
  CHECK(boat.state().path == "udp://radio:6010");
  int sent = 0;
  const auto talk = [&](Duration span) { repeat(500ms, span, [&] { shore.order(start_order(sent += 1), boat_id); }); };
  radio.is_on = false;
  shore.order(imc::Abort{}, boat_id);
  run(100ms);
  CHECK(boat.heard.size() == 1);
  talk(5s);
  CHECK(boat.state().path == "udp://mobile:6011");
  CHECK(shore.state().path == "udp, its way 2");
  talk(GENERATE(5s, 90s));
  radio.is_on = true;
  talk(3s);
  CHECK(boat.state().path == "udp://mobile:6011");
  talk(7s);
  CHECK(boat.state().path == "udp://radio:6010");
  CHECK(shore.state().path == "udp, its way 1");
  CHECK(std::ssize(boat.heard) == sent + 1);
}

TEST_CASE_METHOD(LinkNet, "a rule chooses the carrier, and the other takes over where that is blocked") {
  boat.ini = "[Link Peer shore]\nAddress = shore\nDevDataText = carrier tcp, compression none\n";
  std::array<std::size_t, 2> bytes{};
  bool blocks_udp = false;
  tamper = [&](const Frame& frame) {
    if (frame.bytes.size() > 100) bytes.at(static_cast<std::size_t>(frame.carrier)) += frame.bytes.size();
    return !blocks_udp || frame.carrier == link::Carrier::tcp;
  };
  start();
  boat.send(imc::DevDataText{std::string(200, 'a')}, shore_id);
  run(1s);
  CHECK((bytes[0] == 0 && bytes[1] > 200));
  blocks_udp = true;
  boat.send(imc::TextMessage{}, shore_id);
  run(8s);
  CHECK(shore.heard.size() == 2);
  CHECK(boat.state().path == "tcp://shore:6010");
}

TEST_CASE_METHOD(LinkNet, "the shore relays between boats, once, and nothing gains rights on the way") {
  shore.ini += "[Link Peer other]\n";
  shore.offered = boat.offered = {imc::TBRFishTag::message_id};
  start();
  other.boot();
  other.act([&] { other.node->set_wanted({imc::TBRFishTag::message_id}); });
  run(3s);
  boat.send(imc::TBRFishTag{});
  boat.send(start_order(1), other_id, imc::Role::operator_);
  shore.order(start_order(2), other_id);
  run(3s);
  REQUIRE(other.heard.size() == 3);
  for (const imc::Message& message : other.heard) {
    CHECK(message.origin.is_authenticated);
    CHECK((message.origin.role == imc::Role::operator_) == (message.header.source == console_id));
  }
  CHECK(boat.heard.empty());
  CHECK(shore.all<imc::TBRFishTag>().size() == 1);

  other.send(imc::TextMessage{}, console_id);
  run(1s);
  CHECK(shore.heard.back().header.destination == console_id);
}
