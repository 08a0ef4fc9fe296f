#include "hunt/hunt_terms.hpp"
#include "hunt/order.hpp"
#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_word.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/hunt_state.hpp"
#include "imc/msg/peer_release.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_specification.hpp"
#include "imc/msg/remote_sensor_info.hpp"
#include "imc/msg/zones.hpp"
#include "support/shore.hpp"

namespace lutra::shore {
namespace {

using Catch::Contains;

// "otter" runs release 0.1, and "other" does not.
struct MixedShore : Shore {
  static constexpr imc::SystemId new_id = boat_id + 1;

  MixedShore() {
    report(imc::PeerRelease{boat_id, imc::Boolean::true_}, shore_id);
    for (const imc::SystemId id : {boat_id, new_id})
      report(imc::FailsafeState{.has_home = imc::Boolean::true_, .home_lat = 1.1, .home_lon = 0.1}, id);
  }

  void report(imc::Any body, imc::SystemId from = boat_id) { station.hear({{time_s(), from}, std::move(body)}); }

  int give(const Json& to, const std::string& kind, Json members = Json::object()) {
    sent.clear();
    members["to"] = to;
    members["order"] = kind;
    return ask("/api/orders", members.dump());
  }

  // The same for both boats. Returns why the old one is refused.
  std::string refusal_of(const std::string& kind, const Json& members) {
    REQUIRE(give("all", kind, members) == 202);
    REQUIRE(sent.size() == 1);
    CHECK(sent.front().second.to == new_id);
    const Json entry = Json::parse(response->body).back();
    CHECK(entry["state"] == "refused");
    return entry["info"];
  }

  imc::Hunt planned_hunt() const {
    const imc::Any plan = all<imc::PlanControl>().at(0).arg;
    return *plan.as<imc::PlanSpecification>()->maneuvers.at(0).as<imc::PlanManeuver>()->data.as<imc::Hunt>();
  }

  Json terms = Json::parse(R"({"tags":[200],"duration_s":3600,"go_home":true,
      "area":[{"lat":65,"lon":5},{"lat":65.01,"lon":5},{"lat":65,"lon":5.01}]})");
};

TEST_CASE_METHOD(MixedShore, "Hold all and Return all reach a boat of 0.1, and cannot arm it") {
  const std::string kind = GENERATE("hold", "return");
  const auto role_when = [&](imc::HelmRank rank, Duration age) {
    report(imc::HelmState{.rank = rank});
    advance(age);
    REQUIRE(give("all", kind) == 202);
    CHECK_THAT(all<imc::PlanGeneration>().at(0).params, !Contains("arm"));
    CHECK_THAT(all<imc::PlanGeneration>().at(1).params, Contains("arm=false"));
    return sent.front().second.role;
  };
  CHECK(role_when(imc::HelmRank::plan, 1s) == imc::Role::onboard);
  CHECK(role_when(imc::HelmRank::disarmed, 1s) == imc::Role::onboard);
  CHECK(role_when(imc::HelmRank::failsafe_return, 1s) == imc::Role::operator_);
  CHECK(role_when(imc::HelmRank::failsafe_return, 4s) == imc::Role::onboard);
  give("otter", kind);
  CHECK(sent.front().second.role == imc::Role::operator_);
}

TEST_CASE_METHOD(MixedShore, "a boat of 0.1 gets a hunt as a plan, is shown in it, and can join it") {
  REQUIRE(give("all", "hunt", terms) == 202);
  CHECK(planned_hunt().ending == imc::Hunt::Ending::go_home);
  CHECK(planned_hunt().lat == 1.1);
  imc::HuntOrder order = hunt::fleet_order(all<imc::HuntControl>().at(0).values, time_s());
  order.flags |= imc::HuntOrder::Flags::takes_part;
  report(order, new_id);
  // The checksum that a real boat of 0.1 gives for these terms.
  imc::HuntState state{.hunt = 30673, .phase = imc::HuntState::Phase::search};
  CHECK(hunt::checksum_of(order.hunt) == state.hunt);
  report(state);
  const auto old_boat = [&] { return get("/api/fleet")["hunts"].at(0)["boats"].at(0); };
  CHECK(old_boat()["name"] == "otter");
  CHECK(old_boat()["takes_part"] == true);

  advance(600s);
  CHECK_THAT(refusal_of("change-hunt", {{"tags", 7}}), Contains("otter runs release 0.1, which cannot change a hunt"));
  report(hunt::changed(order, imc::Hunt{.tags = "7"}, imc::HuntControl::Parts::tags, time_s()), new_id);
  report(state);
  CHECK(old_boat()["is_behind"] == true);
  REQUIRE(give("otter", "join-hunt") == 202);
  CHECK(planned_hunt().tags == "7");
  CHECK(planned_hunt().duration == 3000);

  ++state.hunt;
  report(state);
  CHECK(old_boat()["takes_part"] == false);
}

TEST_CASE_METHOD(MixedShore, "what 0.1 cannot do is refused by name, until the boat is upgraded") {
  CHECK(refusal_of("census", terms) == "otter runs release 0.1, which cannot take a census");
  CHECK_THAT(refusal_of("link-rule", {{"type", "Rpm"}, {"rule", "rate 1"}, {"save", true}}), Contains("keep a rule"));
  terms["tags"] = "S256-200";
  CHECK_THAT(refusal_of("hunt", terms), Contains("give all boats 200 instead of S256-200"));
  CHECK(give("otter", "sea-trial") == 400);
  CHECK_THAT(response->body, Contains("otter runs release 0.1, which has no sea trial"));

  report(imc::PeerRelease{boat_id, imc::Boolean::false_}, new_id);
  CHECK(give("otter", "hunt", terms) == 400);
  report(imc::PeerRelease{boat_id, imc::Boolean::false_}, shore_id);
  CHECK(give("otter", "hunt", terms) == 202);
  CHECK(all<imc::HuntControl>().size() == 1);
}

TEST_CASE_METHOD(MixedShore, "a boat of 0.1 is at once shown to keep no zones") {
  report(imc::Zones{}, shore_id);
  const Json boats = get("/api/zones")["boats"];
  CHECK(boats.at(0)["info"] == "otter runs release 0.1, which keeps no zones");
  CHECK(boats.at(1)["state"] == "unknown");
}

TEST_CASE_METHOD(MixedShore, "the checklist of a boat of 0.1 can be confirmed and overridden") {
  using Op = imc::ChecklistControl::Op;
  const auto [action, op] = GENERATE(table<std::string, Op>({{"confirm", Op::confirm}, {"override", Op::override}}));
  REQUIRE(give("otter", "checklist", {{"action", action}, {"item", "hatch"}}) == 202);
  CHECK(all<imc::ChecklistWord>().empty());
  CHECK(all<imc::ChecklistControl>().at(0).op == op);
  CHECK(all<imc::ChecklistControl>().at(0).item == "hatch");
  answer(imc::Checklist{});
  CHECK(get("/api/orders").at(0)["state"] == "accepted");
}

TEST_CASE_METHOD(MixedShore, "a fish that old and new boats name differently is shown once") {
  const auto see = [&](const std::string& tag, imc::SystemId from) {
    advance(2s);
    report(imc::RemoteSensorInfo{.id = tag, .sensor_class = "fish", .lat = 1, .lon = 0.1}, from);
  };
  see("7", boat_id);
  report(imc::TBRFishTag{.trans_protocol = imc::TBRFishTag::TransProtocol::s256, .trans_id = 7});
  see("S256-7", new_id);
  see("7", boat_id);
  const Json fish = get("/api/fleet")["fish"];
  REQUIRE(fish.size() == 1);
  CHECK(fish[0]["tag"] == "S256-7");
  CHECK(fish[0]["system"] == boat_id);
}

}  // namespace
}  // namespace lutra::shore
