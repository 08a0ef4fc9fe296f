#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_word.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tracking_settings.hpp"
#include "support/link_net.hpp"

using namespace lutra;
using test::LinkNet;

namespace {

// Takes the place of the net's boat. It is a bare Peer, since a Node would say that it is of a later release. Like 0.1,
// it acknowledges every message, whether it knows the type or not.
struct FirstReleaseEnd {
  explicit FirstReleaseEnd(LinkNet& network) : net{network} {
    net.tamper = [this](const LinkNet::Frame& frame) {
      if (frame.to == LinkNet::boat_id) net.clock.after(10ms, [this, frame] { hear(frame.bytes); });
      return frame.to != LinkNet::boat_id;
    };
    peer.channel().set_keys(net.boat.keys);
    peer.channel().set_wire(0, wire);
    // It offers TBRFishTag, 2007, and wants nothing.
    peer.outbox().add({{1, LinkNet::boat_id, LinkNet::shore_id}, imc::LinkInterests{{0xD7, 0x0F}, {}, yes}}, now(),
                      Instant::max());
  }

  Instant now() const { return Instant{net.clock.elapsed()}; }

  void hear(const Bytes& frame) {
    frame.front() == static_cast<std::uint8_t>(link::FrameKind::welcome) ? peer.channel().hear_welcome(frame, now())
                                                                         : peer.receive(frame, wire, now());
  }

  void run(Duration span) {
    net.repeat(20ms, span, [this] { peer.poll(now()); });
  }

  static constexpr imc::Boolean yes = imc::Boolean::true_;
  LinkNet& net;
  link::Wire wire{link::Carrier::udp, std::uint64_t{LinkNet::shore_id} << 16};
  std::vector<std::uint16_t> heard;
  link::LinkContext context{
      LinkNet::boat_id, 1, now(),
      [hooks = net.boat.hooks()](link::Wire to, ByteView frame, int) { hooks.transmit(to, frame); },
      net.boat.hooks().secure_random};
  link::Peer peer{context,
                  {.name = "shore", .id = LinkNet::shore_id, .dials = {{}}},
                  0,
                  {{[](auto&&...) {}, [](auto&&...) {}, [](auto) {}},
                   [this](const imc::Message& message, const link::Peer::Ticket& ticket) {
                     heard.push_back(message.body.id());
                     peer.conclude(ticket, link::Receipt::Verdict::delivered);
                   },
                   [] {}}};
};

}  // namespace

TEST_CASE_METHOD(LinkNet, "a peer of 0.1 is recognised, and an order that it does not know fails by name") {
  shore.boot();
  FirstReleaseEnd old{*this};
  old.run(3s);
  REQUIRE(shore.node->runs_first_release(0));
  shore.order(imc::ChecklistWord{}, boat_id);
  shore.order(imc::ChecklistControl{}, boat_id);
  old.run(1s);
  CHECK(shore.failures == Names{"boat runs release 0.1, which does not know ChecklistWord"});
  CHECK(std::ranges::count(old.heard, imc::ChecklistWord::message_id) == 0);
  CHECK(std::ranges::count(old.heard, imc::ChecklistControl::message_id) == 1);

  // It is upgraded, and offers nothing at all.
  tamper = {};
  boat.boot();
  run(5s);
  CHECK_FALSE(shore.node->runs_first_release(0));
  shore.order(imc::ChecklistWord{}, boat_id);
  run(1s);
  CHECK(boat.all<imc::ChecklistWord>().size() == 1);
}

TEST_CASE_METHOD(LinkNet, "spooled messages of a later release are delivered to a peer of 0.1, and hold up nothing") {
  shore.offered = {imc::TBRFishTag::message_id, imc::TrackingSettings::message_id};
  shore.boot();
  for (int pair = 0; pair < 100; ++pair) {
    shore.send(imc::TrackingSettings{});
    shore.send(imc::TBRFishTag{});
  }
  REQUIRE(shore.state().spooled == 200);
  FirstReleaseEnd old{*this};
  old.run(20s);
  CHECK(std::ranges::count(old.heard, imc::TrackingSettings::message_id) == 100);
  CHECK(std::ranges::count(old.heard, imc::TBRFishTag::message_id) == 100);
  CHECK(shore.state().spooled == 0);
}
