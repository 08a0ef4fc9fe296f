#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/ais_info.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/operator_present.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/remote_sensor_info.hpp"
#include "imc/msg/teleoperation_done.hpp"
#include "storage/file.hpp"
#include "support/shore.hpp"

namespace lutra::shore {
namespace {

TEST_CASE_METHOD(Shore, "a flood of reads holds up no order and nobody else, and a page that floods is closed") {
  for (int i = 0; i < 2000; ++i) ask("/api/session");
  CHECK(response->status == 200);
  CHECK(ask("/api/session") == 429);
  CHECK(ask("/api/session", "", "ola") == 200);
  CHECK(ask("/api/orders", R"({"to":"all","order":"abort"})") == 202);
  advance(1s);
  CHECK(ask("/api/session") == 200);

  const ViewerId page = open_page("ola");
  take_helm(page);
  for (int i = 0; i < 2000; ++i) steer(page, 1);
  CHECK_FALSE(updates.contains(page));
}

TEST_CASE_METHOD(Shore, "each order is sent, and then accepted, refused, lost or unanswered", "[console]") {
  const std::string abort = R"({"to":"all","order":"abort"})";
  const auto state = [&](int id) { return get(fmt::format("/api/orders/{}", id))["state"]; };
  REQUIRE(ask("/api/orders", abort) == 202);
  CHECK(sent.back().second.to == boat_id);
  CHECK(sent.back().second.role == imc::Role::operator_);
  answer(imc::Aborted{}, boat_id + 1);
  CHECK(state(1) == "sent");
  answer(imc::Aborted{});
  CHECK(state(1) == "accepted");

  ask("/api/orders", R"({"to":"otter","order":"start","plan":"a"})");
  const std::uint16_t id = all<imc::PlanControl>().back().request_id;
  answer(imc::PlanControl{.type = imc::PlanControl::Type::success, .request_id = static_cast<std::uint16_t>(id + 1)});
  answer(imc::PlanControl{.type = imc::PlanControl::Type::failure, .request_id = id, .info = "over land"});
  CHECK(state(2) == "refused");
  CHECK(get("/api/orders/2")["info"] == "over land");

  ask("/api/orders", abort);
  answer(imc::DeliveryFailure{imc::Abort::message_id, time_s(), boat_id, "too late"}, shore_id);
  CHECK(state(3) == "lost");
  ask("/api/orders", abort);
  advance(Exchanges::patience);
  CHECK(state(4) == "unanswered");
}

TEST_CASE_METHOD(Shore, "a bad order names its cause, and nothing is sent", "[console]") {
  const auto [body, cause] = GENERATE(table<std::string, std::string>(
      {{R"({"to":"seal","order":"abort"})", "seal"},
       {R"({"to":"otter","order":"fly"})", "none of the orders"},
       {R"({"to":"otter","order":"go","lat":95,"lon":0})", "'lat' is not a number"},
       {R"({"to":"otter","order":"return"})", "home"},
       {R"({"to":"otter","order":"hunt","tags":[1],"area":[]})", "three corners"},
       {R"({"to":"otter","order":"start","plan":"a","steps":[{"maneuver":"Goto","lat":1,"lon":1,"sped":1}]})",
        "step 1"}}));
  CHECK(ask("/api/orders", body) == 400);
  CHECK_THAT(response->body, Catch::Contains(cause));
  CHECK(sent.empty());
}

TEST_CASE_METHOD(Shore, "a viewer's queries carry no authority and cannot crowd out an operator", "[console]") {
  for (int i = 0; i < 6; ++i) CHECK(ask("/api/systems/otter/plans", "", "guest") == 0);
  CHECK(ask("/api/systems/otter/plans", "", "guest") == 503);
  CHECK(ask("/api/systems/otter/plans") == 0);
  for (const auto& [body, sending] : sent) CHECK(sending.role == imc::Role::onboard);
  set_link("");
  CHECK(ask("/api/systems/otter/plans") == 504);
  CHECK(ask("/api/orders", R"({"to":"all","order":"abort"})") == 202);
}

TEST_CASE_METHOD(Shore, "steering stops, and for good where the hand has lost the boat", "[console]") {
  const ViewerId page = open_page("kari");
  take_helm(page);
  steer(page, 1);
  CHECK(all<imc::RemoteActions>().back().actions == "Port Motor=127;Starboard Motor=127;Override Guards=0");
  bool keeps_helm = false;
  SECTION("at silence") {
    advance(OrderDispatcher::stop_after);
    keeps_helm = true;
  }
  SECTION("at an input that was held up") {
    steer(page, 1, 2);
    keeps_helm = true;
  }
  SECTION("at long silence") {
    advance(OrderDispatcher::let_go_after);
    CHECK(all<imc::TeleoperationDone>().size() == 1);
  }
  SECTION("when the page closes") { station.subscribers().leave(page); }
  SECTION("when its user is removed") { station.set_users(Users{users[1]}); }
  SECTION("at another's Abort") { ask("/api/orders", R"({"to":"otter","order":"abort"})", "ola"); }
  SECTION("at its own Abort") { station.subscribers().hear(page, R"({"do":"abort","to":"all"})", time_s()); }
  SECTION("when the link goes") {
    set_link("");
    advance(250ms);
    set_link("udp");
  }
  SECTION("when the boat refuses") {
    answer(
        imc::PlanControl{.type = imc::PlanControl::Type::failure, .request_id = all<imc::PlanControl>()[0].request_id});
  }
  CHECK_FALSE(is_pushing());
  steer(page, 1);
  CHECK(is_pushing() == keeps_helm);
  CHECK(all<imc::PlanControl>().size() == 1);
}

TEST_CASE_METHOD(Shore, "another order ends the steering only if the boat takes it", "[console]") {
  using Type = imc::PlanControl::Type;
  const ViewerId page = open_page("kari");
  take_helm(page);
  steer(page, 1);
  REQUIRE(ask("/api/orders", R"({"to":"otter","order":"start","plan":"a"})", "ola") == 202);
  const Type verdict = GENERATE(Type::success, Type::failure);
  answer(imc::PlanControl{.type = verdict, .request_id = all<imc::PlanControl>().back().request_id});
  CHECK(is_pushing() == (verdict == Type::failure));
}

TEST_CASE_METHOD(Shore, "only one page steers a boat, and never a viewer's", "[console]") {
  const ViewerId guest = open_page("guest");
  take_helm(guest);
  station.subscribers().hear(guest, R"({"do":"abort","to":"all"})", time_s());
  CHECK(sent.empty());
  take_helm(open_page("kari"));
  for (const ViewerId other : {guest, open_page("kari"), open_page("ola")}) {
    take_helm(other);
    steer(other, 1);
    station.subscribers().hear(other, R"({"do":"let-go"})", time_s());
  }
  advance(250ms);
  CHECK_FALSE(is_pushing());
  CHECK(all<imc::TeleoperationDone>().empty());
  CHECK(Json::parse(updates.at(last_page).back())["notice"] == "kari is steering otter");
}

TEST_CASE_METHOD(Shore, "only an operator's presence keeps the boats' lost-link failsafe off", "[console]") {
  open_page("guest");
  advance(5s);
  CHECK(all<imc::OperatorPresent>().empty());
  const ViewerId page = open_page("kari");
  advance(5s);
  station.subscribers().leave(page);
  advance(5s);
  CHECK(all<imc::OperatorPresent>().size() == 5);
}

TEST_CASE_METHOD(Shore, "a slow page gets nothing more until it is ready, and then the latest", "[console]") {
  const ViewerId slow = open_page("guest");
  const ViewerId brisk = open_page("guest");
  for (int i = 1; i <= 100; ++i) {
    station.hear({{time_s(), boat_id}, imc::EstimatedState{.lat = 1, .lon = radians(i)}});
    advance(250ms);
    station.subscribers().has_written(brisk);
  }
  CHECK(updates.at(brisk).size() == 100);
  CHECK(updates.at(slow).size() == 1);
  station.subscribers().has_written(slow);
  advance(250ms);
  CHECK(Json::parse(updates.at(slow).back())["topics"]["fleet"]["system/10256"]["position"]["lon"] == 100);
}

TEST_CASE_METHOD(Shore, "the picture stays bounded and valid JSON whatever is heard", "[console]") {
  for (int i = 0; i < 2000; ++i) {
    const std::string name = fmt::format("\"\\\xFF\n{}", i);
    station.hear({{NAN, boat_id}, imc::AisInfo{.mmsi = name, .name = name, .lat = 1, .lon = 1, .course = NAN}});
    station.hear({{NAN, boat_id}, imc::RemoteSensorInfo{.id = name, .sensor_class = "fish", .lat = 1, .lon = 1}});
    station.hear({{0, static_cast<imc::SystemId>(i)}, imc::EstimatedState{.lat = 1, .lon = 1, .psi = NAN}});
  }
  const Json fleet = get("/api/fleet");
  CHECK(fleet["ships"].size() == 512);
  CHECK(fleet["fish"].size() == 256);
  CHECK(fleet["systems"].size() == 512);
  CHECK(get("/api/trails").is_object());
}

TEST_CASE_METHOD(Shore, "of the boats' estimates of a fish, the latest and surest shows", "[console]") {
  const auto tell = [&](double age_s, const char* data) {
    station.hear({{time_s() - age_s, boat_id}, imc::RemoteSensorInfo{"200", "fish", 1, 1, -3, 0, data}});
    return get("/api/fleet")["fish"][0]["sigma_m"];
  };
  CHECK(tell(10, "sigma=5") == 5);
  CHECK(tell(10, "sigma=2") == 2);
  CHECK(tell(10, "sigma=3") == 2);
  CHECK(tell(20, "sigma=1") == 2);
  CHECK(tell(0, "sigma=9") == 9);
}

TEST_CASE_METHOD(Shore, "guesses are limited by address and by name, and a session ends", "[console]") {
  users.push_back({"kari", UserRole::operator_, password_secret("long enough", Bytes(16))});
  write_users(folder.path() / "Users.txt", users);
  CHECK(log_in("nobody", "long enough") == 401);
  CHECK(log_in("guest", "guest") == 401);
  for (std::uint32_t i = 0; i < Authenticator::attempts_at_a_name; ++i)
    CHECK_FALSE(station.authenticator().count_attempt({i}, "kari", now));
  peer = {0x0A000001};
  CHECK(log_in("kari", "long enough") == 429);
  advance(Authenticator::attempts_count_for);
  REQUIRE(log_in("kari", "long enough") == 200);

  const std::string cookie = split(response->headers.at("set-cookie"), ";").front();
  const auto with_cookie = [&] {
    WebRequest asked = request("/api/fleet", "", "");
    asked.headers["cookie"] = "other=1; " + cookie;
    station.hear(asked);
    return response->status;
  };
  CHECK(with_cookie() == 200);
  SECTION("with time") { station.set_time(now + Authenticator::session_lifetime, time_s()); }
  SECTION("with a new password") {
    users.back().secret = password_secret("another one", Bytes(16));
    station.set_users(users);
  }
  CHECK(with_cookie() == 401);
}

TEST_CASE("the users' file of format 1 reads as editors save it, and a bad line is named", "[console]") {
  const storage::ScratchFolder folder;
  const auto read = [&](const std::string& text) {
    storage::replace_file(folder.path() / "u", as_bytes(text));
    return read_users(folder.path() / "u");
  };
  // The second test vector of RFC 7914.
  const Users users = read(
      "\xEF\xBB\xBF# note\r\n\r\n åse\tViewer scrypt$1024$8$16$4e61436c$"
      "fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162 \r\n");
  CHECK(log_in(users, "åse", "password").value().role == UserRole::viewer);
  CHECK_FALSE(log_in(users, "åse", "Password"));
  CHECK_THROWS_WITH(read("\nkari operator hunter2\n"), Catch::Contains("u:2"));
}

}  // namespace
}  // namespace lutra::shore
