#pragma once

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "imc/msg/link_state.hpp"
#include "imc/msg/remote_actions.hpp"
#include "shore/station.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::shore {

inline constexpr imc::SystemId shore_id = 0x8100;
inline constexpr imc::SystemId boat_id = 0x2810;
inline constexpr imc::EntityId own_entity = 7;

/// A station with one boat, and no bus, disk or clock of its own.
struct Shore {
  Shore() {
    station.set_time(now, time_s());
    station.set_users(users);
    set_link("udp");
  }

  double time_s() const { return 1.78e9 + to_seconds(now.time_since_epoch()); }

  void advance(Duration span) {
    for (const Instant end = now + span; now < end;) {
      now += 250ms;
      station.set_time(now, time_s());
      station.tick();
    }
  }

  void set_link(const std::string& path) {
    station.hear({{time_s(), shore_id}, imc::LinkState{boat_id, "otter", imc::LinkState::Role::vessel, path}});
  }

  void answer(imc::Any body, imc::SystemId from = boat_id) {
    station.hear({{time_s(), from, shore_id, 1, own_entity}, std::move(body)});
  }

  WebRequest request(const std::string& target, const std::string& body, const std::string& token) {
    response.reset();
    return {.method = body.empty() ? "GET" : "POST",
            .target = target,
            .headers = {{"host", "localhost"}, {"authorization", token.empty() ? "" : "Bearer " + token}},
            .body = body,
            .peer = peer,
            .is_encrypted = true,
            .respond = [this](WebResponse given) { response = std::move(given); }};
  }

  int ask(const std::string& target, const std::string& body = {}, const std::string& token = "kari") {
    station.hear(request(target, body, token));
    return response ? response->status : 0;
  }

  int remove(const std::string& target, const std::string& token = "kari") {
    WebRequest asked = request(target, "", token);
    asked.method = "DELETE";
    station.hear(asked);
    return response->status;
  }

  Json get(const std::string& target) {
    REQUIRE(ask(target) == 200);
    return Json::parse(response->body);
  }

  int log_in(const std::string& name, const std::string& password) {
    return ask("/login", Json{{"name", name}, {"password", password}}.dump(), "");
  }

  ViewerId open_page(const std::string& token) {
    WebRequest upgrade = request("/api/stream", "", token);
    upgrade.accept = [] { return nullptr; };
    station.hear(upgrade);
    return last_page;
  }

  void steer(ViewerId page, double throttle, double age_s = 0) {
    const Json input{{"do", "steer"}, {"throttle", throttle}, {"turn", 0}, {"time", time_s() - age_s}};
    station.subscribers().hear(page, input.dump(), time_s());
  }

  void take_helm(ViewerId page) { station.subscribers().hear(page, R"({"do":"take-helm","boat":"otter"})", time_s()); }

  template <class T>
  std::vector<T> all() const {
    std::vector<T> bodies;
    for (const auto& [body, sending] : sent) {
      if (const T* typed = body.template as<T>()) bodies.push_back(*typed);
    }
    return bodies;
  }

  bool is_pushing() const { return all<imc::RemoteActions>().back().actions != "Stop=1"; }

  storage::ScratchFolder folder;
  Users users{{"kari", UserRole::operator_, token_secret("kari")},
              {"ola", UserRole::operator_, token_secret("ola")},
              {"guest", UserRole::viewer, token_secret("guest")}};
  Instant now;
  Address peer = Address::loopback();
  std::uint8_t random_byte = 0;
  std::optional<WebResponse> response;
  std::vector<std::pair<imc::Any, imc::Sending>> sent;
  ViewerId last_page = 0;
  std::map<ViewerId, Names> updates;
  Station station{{shore_id, own_entity, "shore", folder.path() / "Users.txt", folder.path() / "log/shore"},
                  {{[this](imc::Any body, const imc::Sending& sending) { sent.emplace_back(std::move(body), sending); },
                    [](auto, auto&) {}},
                   [](imc::SystemId id) { return id == boat_id    ? "otter"
                                                 : id == shore_id ? "shore"
                                                                  : "other"; },
                   [this](std::size_t count) { return Bytes(count, ++random_byte); },
                   [](const auto& work, const auto& done) {
                     work();
                     done();
                   },
                   [this](ViewerId id, const WebRequest&) { updates[last_page = id]; },
                   {[this](ViewerId id, std::string text) { updates.at(id).push_back(std::move(text)); },
                    [this](ViewerId id) { updates.erase(id); }},
                   [] {}}};
};

}  // namespace lutra::shore
