#include "shore/station.hpp"

#include <algorithm>
#include <utility>

#include "imc/msg/aborted.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/operator_present.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "shore/hunt_orders.hpp"
#include "shore/page.hpp"
#include "shore/station_store.hpp"

namespace lutra::shore {
namespace {

// The page may load nothing from elsewhere, run no script but its own, and stand in no other site's frame.
WebResponse with_security_headers(WebResponse response) {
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

WebResponse too_many(std::string_view what, Duration wait) {
  const double wait_s = std::ceil(to_seconds(wait));
  WebResponse response = refusal(429, fmt::format("too many {}; wait {} s", what, wait_s));
  response.headers["retry-after"] = fmt::format("{}", wait_s);
  return response;
}

}  // namespace

Station::Station(Settings settings, Hooks hooks)
    : settings_{std::move(settings)},
      hooks_{std::move(hooks)},
      tiles_{std::make_shared<ChartTiles>(settings_.chart_file, settings_.charted_depth_m)},
      authenticator_{settings_.authentication, hooks_.secure_random},
      fleet_{settings_.id, hooks_.name_of, true},
      exchanges_{hooks_.outlet},
      dispatcher_{settings_.id, fleet_, exchanges_, hooks_.outlet},
      subscribers_{fleet_, dispatcher_, hooks_.sockets},
      downloads_{{settings_.log_folder.parent_path(), settings_.chart_file, settings_.tag_sheet}} {
  if (settings_.tag_sheet) fleet_.set_tag_sheet(settings_.tag_sheet);
}

void Station::set_time(Instant now, double wall_time_s) {
  now_ = now;
  time_s_ = wall_time_s;
  exchanges_.set_time(now, wall_time_s);
  dispatcher_.set_time(now, wall_time_s);
  subscribers_.set_time(now);
  fleet_.hunts().set_time(wall_time_s);
}

void Station::set_users(std::optional<Users> users) {
  users ? authenticator_.set_users(*std::move(users)) : authenticator_.lock();
  subscribers_.close_unless([this](const Caller& caller) { return authenticator_.is_still_valid(caller, now_); });
}

void Station::hear(const imc::Message& message) {
  fleet_.hear(message, time_s_);
  if (message.body.as<imc::HuntOrder>() != nullptr) bring_up_to_date(message.header.source);
  if (message.header.destination != settings_.id || message.header.destination_entity != settings_.entity) return;
  exchanges_.hear(message);
  if (message.body.as<imc::Aborted>() != nullptr) dispatcher_.orders().hear_aborted(message.header.source);
}

void Station::restore(StoredState stored) {
  fleet_.restore(stored, time_s_);
  fleet_.show_zones();
  dispatcher_.orders().restore(std::move(stored.orders));
}

StoredState Station::take_changes(bool all) {
  StoredState changes = fleet_.take_changes(all);
  changes.orders = dispatcher_.orders().take_changes(all);
  has_forgotten_ = false;
  return changes;
}

// Sends a boat the changes to its hunt that it has missed. The other boats cannot be relied on to pass them on, since
// they may now be out of reach.
void Station::bring_up_to_date(imc::SystemId id) {
  const auto boat = fleet_.systems().find(id);
  if (id == settings_.id || boat == fleet_.systems().end()) return;
  if (const auto news = fleet_.hunts().news_for(id)) hooks_.outlet.send(*news, {.to = id});
  if (auto change = pending_change(id, fleet_, time_s_))
    dispatcher_.send(boat->second, *std::move(change), settings_.name);
}

bool Station::is_busy() const {
  return !subscribers_.is_empty() || exchanges_.waiting() > 0 || downloads_.is_busy() ||
         (used_at_ && now_ - *used_at_ < 60s);
}

void Station::tick() {
  exchanges_.tick();
  dispatcher_.tick();
  downloads_.tick(now_);
  if (now_ >= next_round_) {
    next_round_ = now_ + 1s;
    subscribers_.close_unless([this](const Caller& caller) { return authenticator_.is_still_valid(caller, now_); });
    ask_what_is_missing();
    if (std::exchange(has_heard_operator_, false) || subscribers_.has_operator())
      hooks_.outlet.send(imc::OperatorPresent{}, {.role = imc::Role::operator_});
  }
  subscribers_.update(time_s_, true);
}

// Asks systems for their entity labels and running plans. The answers reach Fleet::hear() like any other message.
void Station::ask_what_is_missing() {
  // A few at a time, or a page that opens would flood a large mesh.
  constexpr std::size_t most_each_round = 4;
  const std::size_t enough = exchanges_.waiting() + most_each_round;
  for (auto& [id, system] : fleet_.systems()) {
    if (exchanges_.waiting() >= enough) return;
    const bool is_there = system.heard_s && time_s_ - *system.heard_s < 15 && !system.is_out_of_reach();
    if (!is_there || subscribers_.is_empty() || exchanges_.waiting_for(id) > 2) continue;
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
      exchanges_.ask(id, control_question(imc::PlanControl{.op = imc::PlanControl::Op::get}), imc::Role::onboard,
                     again_unless_answered(system.needs_plan));
    }
  }
}

void Station::hear(const WebRequest& request) {
  const Respond respond = [respond = request.respond](WebResponse response) {
    respond(with_security_headers(std::move(response)));
  };
  WebResponse failure = or_refusal([&] {
    route(request, respond);
    return WebResponse{};
  });
  if (failure.status != 200) respond(std::move(failure));
}

void Station::route(const WebRequest& request, const Respond& respond) {
  if (auto rejection = authenticator_.reject_untrusted(request)) return respond(*std::move(rejection));
  const Target target = Target::parse(request.target);
  const bool only_reads = request.method == "GET" || request.method == "HEAD";
  if (target.path.empty() && request.method == "GET" && target.query.contains("token")) {
    const auto cookie = authenticator_.redeem_link(target.query.at("token"), request, now_);
    if (!cookie) return respond({303, {}, {{"location", authenticator_.identify(request, now_) ? "/" : "/#used"}}});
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

  const auto caller = authenticator_.identify(request, now_);
  if (!caller)
    return respond(authenticator_.has_users() ? refusal(401, "log in, or give a token")
                                              : refusal_without_users(401, "there is no user yet"));
  if (!(only_reads ? reads_ : changes_).allows(caller->credential, now_)) return respond(too_many("requests", 1s));
  used_at_ = now_;
  has_heard_operator_ = has_heard_operator_ || caller->role == UserRole::operator_;
  const Names path{target.path.begin() + 1, target.path.end()};
  if (request.method == "DELETE" && path == Names{"session"}) {
    authenticator_.close_session(*caller);
    return respond(json_response("{}"));
  }
  if (!only_reads && caller->role != UserRole::operator_) return respond(refusal(403, "a viewer may only look"));
  if (!only_reads) return change(path, request, *caller, respond);
  if (path != Names{"stream"}) return read({path, target.query}, *caller, respond);
  if (!request.accept) throw InputError{"this is a WebSocket"};
  const auto viewer = subscribers_.join(*caller);
  viewer ? hooks_.accept(*viewer, request) : respond(refusal(503, "too many pages are open"));
}

void Station::log_in(const WebRequest& request, const Respond& respond) {
  const Form form{request.body};
  const std::string name = form.text("name");
  if (const auto wait = authenticator_.count_attempt(request.peer, name, now_))
    return respond(too_many("attempts", *wait));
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
    WebResponse response = json_response("{}");
    response.headers["set-cookie"] = authenticator_.open_session(*checked->user, request, now_);
    respond(std::move(response));
  };
  respond_offloaded(login_jobs_, answer,
                    [checked, file = settings_.users_file, name, password = form.text("password")] {
                      checked->users = read_users(file);
                      checked->user = shore::log_in(checked->users, name, password);
                      return WebResponse{};
                    });
}

// Work that returns `unfinished` is offloaded again, behind whatever else waits. So a long replay delays no login.
void Station::respond_offloaded(JobLimit& jobs, const Respond& respond, const std::function<WebResponse()>& work) {
  if (jobs.running == jobs.most) return respond(refusal(503, jobs.when_full));
  ++jobs.running;
  const auto response = std::make_shared<WebResponse>();
  hooks_.offload([response, work] { *response = or_refusal(work); },
                 [this, &jobs, response, respond, work] {
                   --jobs.running;
                   response->status == unfinished ? respond_offloaded(jobs, respond, work)
                                                  : respond(std::move(*response));
                 });
}

}  // namespace lutra::shore
