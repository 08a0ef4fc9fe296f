#include "console/station.hpp"

#include "base/version.hpp"
#include "console/archive.hpp"
#include "console/page.hpp"
#include "imc/msg/compressed_image.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/operator_present.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"

namespace lutra::console {
namespace {

// Together they stay under what a task may offload.
constexpr std::size_t max_logins_under_way = 4;
constexpr std::size_t max_reads_under_way = 40;

struct NotFound : Error {
  using Error::Error;
};

WebResponse json(std::string text, int status = 200) {
  return {status, std::move(text) + '\n', {{"content-type", "application/json"}}};
}

// The page may load nothing from elsewhere, run no script but its own, and stand in no other site's frame.
WebResponse guarded(WebResponse response) {
  response.headers.try_emplace("cache-control", "no-store");
  response.headers["content-security-policy"] =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
      "base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
  response.headers["x-content-type-options"] = "nosniff";
  response.headers["referrer-policy"] = "same-origin";
  response.headers["cross-origin-resource-policy"] = "same-origin";
  if (response.status == 401) response.headers["www-authenticate"] = "Bearer";
  return response;
}

// No request may fail the task, which would close every page.
WebResponse or_refusal(const std::function<WebResponse()>& work) {
  try {
    return work();
  } catch (const NotFound& error) {
    return refusal(404, error.what());
  } catch (const InputError& error) {
    return refusal(400, error.what());
  } catch (const std::exception& error) {
    return refusal(500, error.what());
  }
}

std::string types_json() {
  Names types;
  for (const imc::MessageType* type : imc::built_in_types()) {
    Names fields;
    for (const imc::Field& field : type->fields) {
      Names values;
      for (const imc::NamedValue& value : field.values)
        values.push_back(fmt::format(R"("{}":{})", value.value, json_string(to_lower(value.name))));
      fields.push_back(
          fmt::format(R"("{}":{{"unit":{},"values":{{{}}}}})", field.name, json_string(field.unit), join(values, ",")));
    }
    types.push_back(fmt::format(R"("{}":{{{}}})", type->name, join(fields, ",")));
  }
  return '{' + join(types, ",") + '}';
}

int whole_number(const std::string& text, double most) {
  const double value = to_number(text).value_or(-1);
  if (value < 0 || value > most) throw NotFound{"'{}' is not a number from 0 to {}", one_line(text), most};
  return static_cast<int>(value);
}

bool is_out_of_reach(const System& system) {
  const auto* link = system.link.as<imc::LinkState>();
  return link != nullptr && link->path.empty();
}

Names after(const Names& path, std::size_t count) { return {path.begin() + static_cast<long>(count), path.end()}; }

}  // namespace

Station::Station(Settings settings, Hooks hooks)
    : settings_{std::move(settings)},
      hooks_{std::move(hooks)},
      tiles_{std::make_shared<ChartTiles>(settings_.chart_file, settings_.charted_depth_m)},
      gate_{settings_.gate, hooks_.secure_random},
      fleet_{settings_.id, hooks_.name_of, true},
      exchanges_{hooks_.outlet},
      command_{settings_.id, fleet_, exchanges_, hooks_.outlet},
      audience_{fleet_, command_, hooks_.sockets} {}

void Station::set_time(Instant now, double wall_time_s) {
  now_ = now;
  time_s_ = wall_time_s;
  exchanges_.set_time(now, wall_time_s);
  command_.set_time(now, wall_time_s);
}

void Station::set_users(std::optional<Users> users) {
  users ? gate_.set_users(*std::move(users)) : gate_.lock();
  audience_.keep_only([this](const Caller& caller) { return gate_.is_still_in(caller, now_); });
}

void Station::hear(const imc::Message& message) {
  fleet_.hear(message, time_s_);
  if (message.header.destination == settings_.id && message.header.destination_entity == settings_.entity)
    exchanges_.hear(message);
}

bool Station::is_busy() const {
  return !audience_.is_empty() || exchanges_.waiting() > 0 || (used_at_ && now_ - *used_at_ < 60s);
}

void Station::tick() {
  exchanges_.tick();
  command_.tick();
  if (now_ >= next_round_) {
    next_round_ = now_ + 1s;
    audience_.keep_only([this](const Caller& caller) { return gate_.is_still_in(caller, now_); });
    ask_what_is_missing();
    if (std::exchange(has_heard_operator_, false) || audience_.has_operator())
      hooks_.outlet.send(imc::OperatorPresent{}, {.role = imc::Role::operator_});
  }
  audience_.update(time_s_, true);
}

// The fleet hears the answers by itself.
void Station::ask_what_is_missing() {
  for (auto& [id, system] : fleet_.systems()) {
    const bool is_there = system.heard_s && time_s_ - *system.heard_s < 15 && !is_out_of_reach(system);
    if (!is_there || audience_.is_empty() || exchanges_.waiting_for(id) > 2) continue;
    const auto again_unless_answered = [](bool& needs) {
      return [&needs](const Outcome& outcome) { needs = needs || outcome.state > Outcome::State::refused; };
    };
    if (std::exchange(system.needs_labels, false)) {
      exchanges_.ask(
          id, question<imc::EntityList>(imc::EntityList{imc::EntityList::Op::query}, [](auto&) { return Outcome{}; }),
          imc::Role::onboard, again_unless_answered(system.needs_labels));
    }
    const auto* plan = system.latest<imc::PlanControlState>();
    if (plan != nullptr && plan->state == imc::PlanControlState::State::executing &&
        std::exchange(system.needs_plan, false)) {
      exchanges_.ask(
          id, plan_question(imc::PlanControl{.op = imc::PlanControl::Op::get, .request_id = exchanges_.next_id()}),
          imc::Role::onboard, again_unless_answered(system.needs_plan));
    }
  }
}

void Station::hear(const WebRequest& request) {
  const Respond respond = [respond = request.respond](WebResponse response) { respond(guarded(std::move(response))); };
  WebResponse failure = or_refusal([&] {
    route(request, respond);
    return WebResponse{};
  });
  if (failure.status != 200) respond(std::move(failure));
}

void Station::route(const WebRequest& request, const Respond& respond) {
  if (auto turned_away = gate_.turn_away(request)) return respond(*std::move(turned_away));
  const Target target = Target::parse(request.target);
  const bool only_reads = request.method == "GET" || request.method == "HEAD";
  if (target.path.empty() && request.method == "GET" && target.query.contains("token")) {
    const auto cookie = gate_.redeem_link(target.query.at("token"), request, now_);
    if (!cookie) return respond({303, {}, {{"location", gate_.identify(request, now_) ? "/" : "/#used"}}});
    hooks_.link_was_used();
    return respond({303, {}, {{"location", "/"}, {"set-cookie", *cookie}}});
  }
  if (target.path == Names{"login"} && request.method == "POST") return log_in(request, respond);
  if (target.path.empty() || target.path.front() != "api") {
    const auto files = page_files();
    const auto file =
        std::ranges::find(files, target.path.empty() ? "index.html" : join(target.path, "/"), &PageFile::name);
    if (file == files.end() || !only_reads) throw NotFound{"there are / and /api/fleet"};
    return respond({200, std::string{file->content}, {{"content-type", std::string{file->content_type}}}});
  }

  const auto caller = gate_.identify(request, now_);
  if (!caller) return respond(refusal(401, gate_.has_users() ? "log in, or give a token" : "there is no user yet"));
  used_at_ = now_;
  has_heard_operator_ = has_heard_operator_ || caller->role == Role::operator_;
  const Names path = after(target.path, 1);
  if (request.method == "DELETE" && path == Names{"session"}) {
    gate_.close_session(*caller);
    return respond(json("{}"));
  }
  if (!only_reads && caller->role != Role::operator_) return respond(refusal(403, "a viewer may only look"));
  if (!only_reads) return change(path, request, *caller, respond);
  if (path != Names{"stream"}) return read({path, target.query}, *caller, respond);
  if (!request.accept) throw InputError{"this is a WebSocket"};
  const auto viewer = audience_.join(*caller);
  viewer ? hooks_.accept(*viewer, request) : respond(refusal(503, "too many pages are open"));
}

void Station::log_in(const WebRequest& request, const Respond& respond) {
  const Form form{request.body};
  const std::string name = form.text("name");
  if (const auto wait = gate_.count_attempt(request.peer, name, now_)) {
    const double wait_s = std::ceil(to_seconds(*wait));
    WebResponse response = refusal(429, fmt::format("too many attempts; wait {} s", wait_s));
    response.headers["retry-after"] = fmt::format("{}", wait_s);
    return respond(std::move(response));
  }
  struct Checked {
    Users users;
    std::optional<User> user;
  };
  const auto checked = std::make_shared<Checked>();
  const auto answer = [this, checked, request, respond](const WebResponse& outcome) {
    if (outcome.status != 200) return respond(refusal(503, "the login cannot be checked now"));
    set_users(checked->users);
    // The name is left out, since people type their password there.
    if (!checked->user) hooks_.outlet.warn(fmt::format("a login from {} has failed", request.peer.text()));
    if (!checked->user) return respond(refusal(401, "the name or the password is wrong"));
    hooks_.outlet.info(fmt::format("{} has logged in from {}", checked->user->name, request.peer.text()));
    WebResponse response = json("{}");
    response.headers["set-cookie"] = gate_.open_session(*checked->user, request, now_);
    respond(std::move(response));
  };
  slowly(logins_under_way_, max_logins_under_way, answer,
         [checked, file = settings_.users_file, name, password = form.text("password")] {
           checked->users = read_users(file);
           checked->user = console::log_in(checked->users, name, password);
           return WebResponse{};
         });
}

void Station::slowly(std::size_t& under_way, std::size_t most, const Respond& respond,
                     std::function<WebResponse()> work) {
  if (under_way == most) return respond(refusal(503, "the station is busy"));
  ++under_way;
  const auto response = std::make_shared<WebResponse>();
  hooks_.offload([response, work = std::move(work)] { *response = or_refusal(work); },
                 [&under_way, response, respond] {
                   --under_way;
                   respond(std::move(*response));
                 });
}

System& Station::system_named(const std::string& name) {
  System* system = fleet_.find(name);
  if (system == nullptr) throw NotFound{"no system is called '{}'", one_line(name)};
  return *system;
}

void Station::change(const Names& path, const WebRequest& request, const Caller& caller, const Respond& respond) {
  if (request.method == "POST" && path == Names{"orders"})
    return respond(json(command_.give(Form{request.body}, caller.name), 202));
  if (request.method != "POST" || path.size() != 3 || path[0] != "systems" || path[2] != "route")
    throw NotFound{"only /api/orders and /api/systems/NAME/route take a POST"};
  ask(system_named(path[1]), route_query(Form{request.body}, exchanges_.next_id()), caller, respond);
}

// Viewers get fewer places on a boat's link, so that their looking cannot crowd an operator's.
void Station::ask(const System& system, Query query, const Caller& caller, const Respond& respond) {
  const imc::SystemId asked = query.is_for_station ? settings_.id : system.id;
  if (!query.is_for_station && is_out_of_reach(system))
    return respond(refusal(504, fmt::format("the link to {} is down", system.name)));
  if (exchanges_.waiting_for(asked) >= (caller.role == Role::operator_ ? 16 : 6))
    return respond(refusal(503, fmt::format("{} has many questions to answer", system.name)));
  exchanges_.ask(asked, std::move(query.question), imc::Role::onboard,
                 [respond, to_json = std::move(query.to_json), name = system.name](const Outcome& outcome) {
                   if (outcome.state == Outcome::State::unanswered)
                     return respond(refusal(504, name + " does not answer this"));
                   if (outcome.state != Outcome::State::accepted)
                     return respond(refusal(outcome.state == Outcome::State::refused ? 409 : 504, outcome.info));
                   respond(or_refusal([&] { return json(to_json(outcome.answer)); }));
                 });
}

std::string Station::fleet_json() {
  Names systems;
  for (const auto& [id, system] : fleet_.systems()) systems.push_back(system.json());
  const Board& board = fleet_.overview();
  return fmt::format(R"({{"station":{},"time":{:.3f},"systems":[{}],"fish":{},"ships":{},"detections":{}}})",
                     json_string(settings_.name), time_s_, join(systems, ","), board.list("fish/"), board.list("ship/"),
                     board.list("detection/"));
}

void Station::read(const Target& target, const Caller& caller, const Respond& respond) {
  const Names& path = target.path;
  if (path == Names{"fleet"}) return respond(json(fleet_json()));
  if (path == Names{"health"}) return respond(json(fleet_.health().list("")));
  if (path == Names{"trails"}) return respond(json(fleet_.trails_json()));
  if (path == Names{"types"}) return respond(json(types_json()));
  if (path == Names{"orders"}) return respond(json(fleet_.overview().list("order/")));
  if (path == Names{"session"}) {
    return respond(
        json(fmt::format(R"({{"name":{},"role":"{}","station":{},"version":"{}"}})", json_string(caller.name),
                         name_of(caller.role), json_string(settings_.name), version())));
  }
  if (path.size() == 2 && path[0] == "orders") {
    const auto order = command_.order_json(whole_number(path[1], 2e9));
    if (!order) throw NotFound{"order {} is not among the latest", path[1]};
    return respond(json(*order));
  }
  if (path.size() >= 2 && path[0] == "systems") return read_system(target, caller, respond);
  if (path.empty()) throw NotFound{"start at /api/fleet"};
  read_disk(target, respond);
}

void Station::read_system(const Target& target, const Caller& caller, const Respond& respond) {
  const System& system = system_named(target.path[1]);
  Target what{after(target.path, 2), target.query};
  if (what.path.empty()) return respond(json(system.detail.json()));
  if (what.path == Names{"series"})
    return respond(json(Fleet::series_json(system, what.query["stream"], what.query["field"])));
  if (what.path == Names{"picture"}) {
    const auto* picture = system.picture.as<imc::CompressedImage>();
    if (picture == nullptr) throw NotFound{"{} has sent no picture", system.name};
    return respond({200, std::string{as_text(picture->data)}, {{"content-type", "image/jpeg"}}});
  }
  auto query = make_query(what, system, exchanges_.next_id());
  if (!query) throw NotFound{"a system has no '{}'", one_line(join(what.path, "/"))};
  ask(system, *std::move(query), caller, respond);
}

void Station::read_disk(const Target& target, const Respond& respond) {
  const Names& path = target.path;
  const auto later = [&](std::function<WebResponse()> work) {
    slowly(reads_under_way_, max_reads_under_way, respond, std::move(work));
  };
  const std::filesystem::path root = settings_.log_folder.parent_path();
  if (path == Names{"chart"}) return later([tiles = tiles_] { return json(tiles->about_json()); });
  if (path.size() == 4 && path[0] == "chart") {
    return later([tiles = tiles_, zoom = whole_number(path[1], 22), column = whole_number(path[2], 1 << 22),
                  row = whole_number(path[3], 1 << 22), is_named = target.query.contains("chart")] {
      WebResponse response = json(tiles->tile_json(zoom, column, row));
      if (is_named) response.headers["cache-control"] = "private, max-age=86400";
      return response;
    });
  }
  if (path == Names{"traffic"}) {
    return later([file = settings_.log_folder / "link-traffic.csv"] {
      return WebResponse{200,
                         "time,rate_bps,peer,direction,type,bytes\n" + last_lines(file),
                         {{"content-type", "text/csv; charset=utf-8"}}};
    });
  }
  if (path == Names{"logs"}) return later([root] { return json(list_logs(root)); });
  if (path.size() == 5 && path[0] == "logs") {
    return respond({200,
                    {},
                    {{"content-type", "application/octet-stream"},
                     {"content-disposition", "attachment; filename=" + url_encoded(path.back())}},
                    find_in_logs(root, after(path, 1))});
  }
  if (path[0] != "replay") throw NotFound{"there is no /api/{}", one_line(join(path, "/"))};
  const auto run = std::make_shared<Replay>(find_in_logs(root, after(path, 1)), hooks_.name_of);
  std::exchange(is_replaying_, true) ? respond(refusal(503, "another run is being opened")) : replay(run, respond);
}

// Piece by piece, so that logins and tiles get their turn.
void Station::replay(const std::shared_ptr<Replay>& run, const Respond& respond) {
  constexpr int unfinished = 100;
  const auto response = std::make_shared<WebResponse>();
  const auto work = [run]() -> WebResponse {
    auto whole = run->advance();
    return whole ? json(*std::move(whole)) : WebResponse{unfinished};
  };
  hooks_.offload([response, work] { *response = or_refusal(work); },
                 [this, run, response, respond] {
                   if (response->status == unfinished) return replay(run, respond);
                   is_replaying_ = false;
                   respond(std::move(*response));
                 });
}

}  // namespace lutra::console
