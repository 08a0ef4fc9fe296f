#include "hunt/order.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "support/shore.hpp"

namespace lutra::shore {
namespace {

using Catch::Contains;
using Control = imc::HuntControl;

constexpr imc::SystemId other_id = boat_id + 1;

struct HuntingShore : Shore {
  // Both boats are in a hunt for tag 200 that ends in an hour.
  HuntingShore() {
    REQUIRE(give("otter", "hunt", terms) == 202);
    order = hunt::fleet_order(*last().values.as<imc::Hunt>(), time_s());
    order.flags |= imc::HuntOrder::Flags::takes_part;
    reply(Control::Type::success);
    report(order, boat_id);
    report(order, other_id);
    advance(10s);
    sent.clear();
  }

  int give(const Json& to, const std::string& kind, Json members = Json::object()) {
    members["to"] = to;
    members["order"] = kind;
    return ask("/api/orders", members.dump());
  }

  void report(imc::Any body, imc::SystemId from) { station.hear({{time_s(), from}, std::move(body)}); }
  Control last() const { return all<Control>().at(all<Control>().size() - 1); }
  void reply(Control::Type type) { answer(Control{.type = type, .request_id = all<Control>().at(0).request_id}); }
  Json shown() { return get("/api/fleet")["hunts"].at(0); }

  Json terms = Json::parse(R"({"tags":[200],"duration_s":3600,"go_home":true,
      "area":[{"lat":65,"lon":5},{"lat":65.01,"lon":5},{"lat":65,"lon":5.01}]})");
  imc::HuntOrder order;
};

TEST_CASE_METHOD(HuntingShore, "the station shows one hunt for its boats, and who has left it") {
  CHECK(hunt::terms_of(order).ending == imc::Hunt::Ending::own_home);
  CHECK(get("/api/fleet")["hunts"].size() == 1);
  CHECK(shown()["tags"] == Json::array({"200"}));
  CHECK(shown()["ends"] == time_s() + 3590);
  CHECK(shown()["boats"][1]["takes_part"] == true);
  report(imc::PlanControlState{.man_type = imc::no_message}, other_id);
  CHECK(shown()["boats"][1]["takes_part"] == false);

  REQUIRE(give("other", "join-hunt", {{"hunt", shown()["id"]}}) == 202);
  CHECK(last().order.as<imc::HuntOrder>()->ends_at == order.ends_at);
  const std::string id = shown()["id"];
  CHECK(give("other", "join-hunt", {{"hunt", "7"}}) == 400);
  CHECK_THAT(response->body, Contains(id));
}

TEST_CASE_METHOD(HuntingShore, "the same hunt for a further boat does not move the fleet's end") {
  give("other", "hunt", terms);
  CHECK(all<Control>().empty());
  CHECK(all<imc::PlanControl>().size() == 1);
  give("all", "hunt", terms);
  CHECK(all<Control>().size() == 2);
}

TEST_CASE_METHOD(HuntingShore, "a change of a hunt names only what changes, and nonsense is not sent") {
  for (const char* members : {"{}", R"({"tags":[]})", R"({"tags":["salmon"]})", R"({"area":[{"lat":65,"lon":5}]})"})
    CHECK(give("otter", "change-hunt", Json::parse(members)) == 400);
  CHECK(give("shore", "change-hunt", {{"tags", 7}}) == 400);
  CHECK(all<Control>().empty());
  give("otter", "change-hunt", {{"tags", 7}, {"duration_s", 0}});
  CHECK(last().parts == (Control::Parts::tags | Control::Parts::duration));
}

TEST_CASE_METHOD(HuntingShore, "two boats do not get different changes at once, since one would be lost") {
  CHECK(give("otter", "change-hunt", {{"tags", 7}}) == 202);
  CHECK(give("other", "change-hunt", {{"distance_m", 90}}) == 400);
  CHECK_THAT(response->body, Contains("a change to otter is still spreading"));
  CHECK(give("otter", "change-hunt", {{"distance_m", 90}}) == 202);
  advance(11s);
  CHECK(give("other", "change-hunt", {{"distance_m", 80}}) == 202);
}

TEST_CASE_METHOD(HuntingShore, "the station refuses at once to steer or abort itself") {
  for (const char* kind : {"abort", "stop", "hold"}) {
    CHECK(give("shore", kind, Json::object()) == 400);
    CHECK_THAT(response->body, Contains("shore is no boat"));
  }
}

TEST_CASE_METHOD(HuntingShore, "the station passes a hunt's change on to the boat that lacks it") {
  const imc::HuntOrder newer = hunt::changed(order, imc::Hunt{.tags = "7"}, Control::Parts::tags, time_s());
  report(newer, boat_id);
  CHECK(all<imc::HuntOrder>().empty());
  CHECK(shown()["tags"] == Json::array({"7"}));
  CHECK(shown()["boats"][1]["is_behind"] == true);
  report(order, other_id);
  REQUIRE(all<imc::HuntOrder>().size() == 1);
  CHECK(sent.back().second.to == other_id);
  CHECK(hunt::terms_of(all<imc::HuntOrder>()[0]).tags == "7");
  report(newer, other_id);
  CHECK(shown()["boats"][1]["is_behind"] == false);
}

TEST_CASE_METHOD(HuntingShore, "a hunt's change that reached no boat is sent when one is back, unless one refused it") {
  const bool is_refused = GENERATE(false, true);
  give("all", "change-hunt", {{"tags", 7}, {"duration_s", 600}});
  if (is_refused) reply(Control::Type::failure);
  advance(100s);
  const std::string info = get("/api/orders/3")["info"];
  CHECK(info.ends_with("the boat gets the change when it is in reach again") == !is_refused);
  CHECK(shown()["tags"] == Json::array({"200"}));
  sent.clear();
  report(order, other_id);
  report(order, other_id);
  REQUIRE(all<Control>().size() == (is_refused ? 0 : 1));
  if (is_refused) return;
  CHECK(last().values.as<imc::Hunt>()->tags == "7");
  CHECK(last().values.as<imc::Hunt>()->duration == 500);
}

TEST_CASE_METHOD(HuntingShore, "the station says how long the fleet can go on") {
  using Duty = imc::ReliefState::Duty;
  CHECK(shown()["endurance_s"].is_null());
  report(imc::ReliefState{.duty = Duty::working, .charge = 80, .endurance = 9000, .turn = INFINITY}, boat_id);
  report(imc::ReliefState{.duty = Duty::working, .charge = 40, .endurance = 2000, .turn = 700}, other_id);
  CHECK(shown()["endurance_s"] == 9000);
  CHECK(shown()["endurance_all_s"] == 2000);
  CHECK(shown()["boats"][0]["turn_s"].is_null());
  CHECK(shown()["boats"][1]["turn_s"] == 700);
  report(imc::ReliefState{.duty = Duty::home, .charge = 30, .endurance = 1000}, other_id);
  CHECK(shown()["endurance_all_s"] == 9000);
  CHECK(shown()["boats"][1]["duty"] == "home");
  CHECK(shown()["boats"][1]["charge_percent"] == 30);
}

}  // namespace
}  // namespace lutra::shore
