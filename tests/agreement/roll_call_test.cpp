#include "agreement/roll_call.hpp"

#include <deque>
#include <set>

#include <catch2/catch.hpp>

#include "imc/msg/version_info.hpp"

using namespace lutra;
using namespace lutra::agreement;
using Catch::Contains;

namespace {

using Verdict = imc::Agreement::Verdict;

constexpr imc::SystemId shore = 0x8100;
const imc::HeldDigests usual_holdings{"0.2.0+1", 0xc1, 0x51, 0x21, 0xf1};

// A station and the boats 1 to 3, on links that deliver within a second. A system that has no RollCall is of release
// 0.1, and answers only VersionInfo.
class Harbour {
public:
  explicit Harbour(Digest listed = 0) : listed_{listed} {
    for (const imc::SystemId id : {shore, imc::SystemId{1}, imc::SystemId{2}, imc::SystemId{3}}) start(id);
    pass(3s);
  }

  void start(imc::SystemId id, const imc::HeldDigests& held = usual_holdings) {
    std::vector<RollCall::Member> peers{{shore, "shore", true}};
    for (imc::SystemId boat = 1; boat <= 3; ++boat) peers.push_back({boat, name_of(boat), false, listed_});
    const imc::Outlet outlet{[this, id](imc::Any body, const imc::Sending& sending) {
      under_way_.push_back({{.source = id, .destination = sending.to}, std::move(body), {.is_authenticated = true}});
    }};
    systems.erase(id);
    systems.try_emplace(id, RollCall::Member{id, name_of(id)}, listed_ != 0, peers, outlet)
        .first->second.set_held(held);
  }

  void change(imc::SystemId id, const std::function<void(imc::HeldDigests&)>& edit) {
    imc::HeldDigests held = held_in(systems.at(id).table().front());
    edit(held);
    systems.at(id).set_held(held);
    pass(3s);
  }

  void pass(Duration span) {
    for (; span > 0s; span -= 1s) {
      now_ += 1s;
      for (auto& [id, system] : systems) {
        for (imc::SystemId boat = 1; boat <= 3; ++boat)
          system.set_link(id == shore ? boat : shore, !cut.contains(id == shore ? boat : id), false, now_);
        system.step(now_);
      }
      for (const imc::Message& message : std::exchange(under_way_, {})) deliver(message);
    }
  }

  imc::Agreement aboard(imc::SystemId boat) const { return systems.at(boat).table().front(); }
  imc::Agreement ashore(imc::SystemId boat) const { return systems.at(shore).table().at(boat); }

  std::map<imc::SystemId, RollCall> systems;
  std::set<imc::SystemId> cut;
  int delivered = 0;

private:
  static std::string name_of(imc::SystemId id) { return id == shore ? "shore" : fmt::format("boat-{}", id); }

  void deliver(const imc::Message& message) {
    ++delivered;
    const imc::Header& header = message.header;
    if (systems.contains(header.destination)) return systems.at(header.destination).hear(message, now_);
    if (message.body.as<imc::VersionInfo>() == nullptr) return;
    under_way_.push_back({{.source = header.destination, .destination = header.source},
                          imc::VersionInfo{.version = "0.1.0"},
                          {.is_authenticated = true}});
  }

  Digest listed_;
  Instant now_;
  std::deque<imc::Message> under_way_;
};

}  // namespace

TEST_CASE("a fleet that agrees sends two messages for each boat, and then next to nothing") {
  Harbour harbour;
  CHECK(harbour.aboard(2).detail == "agrees with shore");
  CHECK(harbour.ashore(2).verdict == Verdict::agrees);
  CHECK(harbour.delivered == 6);
  harbour.pass(3600s);
  CHECK(harbour.delivered <= 6 * 7);
}

TEST_CASE("both ends name the boat that disagrees, and the cause") {
  Harbour harbour;
  harbour.change(2, [](auto& held) { held.chart = 0xc0, held.zones = 0; });
  CHECK(harbour.aboard(2).detail ==
        "boat-2 disagrees: its chart is 000000c0, but shore has 000000c1; its zones are none, but shore has 00000021");
  CHECK(harbour.ashore(2).detail == harbour.aboard(2).detail);
  CHECK(harbour.ashore(2).differing == (Part::chart | Part::zones));
  CHECK(harbour.aboard(1).verdict == Verdict::agrees);

  harbour.cut = {2};
  harbour.pass(700s);
  CHECK(harbour.aboard(2).verdict == Verdict::disagrees);
  CHECK(harbour.ashore(2).in_touch == imc::Boolean::false_);
  harbour.change(shore, [](auto& held) { held.chart = 0xc0, held.zones = 0; });
  CHECK(harbour.aboard(1).verdict == Verdict::disagrees);
  harbour.cut = {};
  harbour.pass(3s);
  CHECK(harbour.aboard(2).verdict == Verdict::agrees);
}

TEST_CASE("a configuration counts only where the station lists one, and a release never does") {
  const Digest listed = GENERATE(0, 0xf1);
  Harbour harbour{listed};
  harbour.change(1, [](auto& held) { held.release = "0.3.0+2"; });
  CHECK(harbour.aboard(1).detail == "agrees with shore, whose release is 0.2.0+1");
  harbour.change(2, [](auto& held) { held.configuration = 0xf2; });
  harbour.change(3, [](auto& held) { held.stale = Part::configuration; });
  CHECK(harbour.aboard(2).verdict == (listed != 0 ? Verdict::disagrees : Verdict::agrees));
  CHECK(harbour.aboard(3).verdict == (listed != 0 ? Verdict::disagrees : Verdict::agrees));
}

TEST_CASE("under a hand-written station without a chart, boats are compared with each other") {
  Harbour harbour;
  harbour.change(shore, [](auto& held) { held.chart = 0; });
  CHECK(harbour.aboard(3).verdict == Verdict::agrees);
  harbour.change(3, [](auto& held) { held.chart = GENERATE(0xc0, 0xc2); });
  CHECK_THAT(harbour.aboard(3).detail, Contains("but other boats have 000000c1"));
  CHECK(harbour.aboard(1).verdict == Verdict::agrees);

  // One against one, nobody can tell who is right.
  harbour.cut = {2};
  harbour.pass(3s);
  CHECK(harbour.aboard(1).verdict == Verdict::disagrees);
  CHECK(harbour.aboard(3).verdict == Verdict::disagrees);
}

TEST_CASE("either end may restart before its link is seen to go down") {
  Harbour harbour;
  imc::HeldDigests other = usual_holdings;
  other.sheet = 0x52;
  harbour.start(1, other);
  harbour.pass(3s);
  CHECK(harbour.ashore(1).verdict == Verdict::disagrees);
  harbour.start(shore, other);
  harbour.pass(8s);
  CHECK(harbour.aboard(1).verdict == Verdict::agrees);
  CHECK(harbour.ashore(2).verdict == Verdict::disagrees);
}

TEST_CASE("a system that goes back to release 0.1 is shown to send no digests") {
  Harbour harbour;
  harbour.systems.erase(1);
  harbour.pass(RollCall::recheck_period + 15s);
  CHECK(harbour.ashore(1).verdict == Verdict::no_digests);
  CHECK(harbour.ashore(1).release == "0.1.0");
  CHECK(harbour.ashore(1).chart == 0);

  harbour.systems.erase(shore);
  harbour.start(2);
  harbour.pass(3s);
  CHECK(harbour.aboard(2).verdict == Verdict::unknown);
  harbour.pass(10s);
  CHECK(harbour.aboard(2).detail == "not compared: shore, of release 0.1.0, sends no digests");
}
