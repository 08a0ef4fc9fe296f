// The routes under /api/. station.cpp has already authenticated the caller.

#include <utility>

#include <nlohmann/json.hpp>

#include "base/version.hpp"
#include "imc/msg/compressed_image.hpp"
#include "shore/archive.hpp"
#include "shore/replay.hpp"
#include "shore/station.hpp"
#include "zones/zone_file.hpp"

namespace lutra::shore {
namespace {

std::string types_json() {
  Json types;
  for (const imc::MessageType* type : imc::built_in_types()) {
    Json& fields = types[std::string{type->name}] = Json::object();
    for (const imc::Field& field : type->fields) {
      Json values = Json::object();
      for (const imc::NamedValue& value : field.values) values[std::to_string(value.value)] = to_lower(value.name);
      fields[std::string{field.name}] = {{"unit", field.unit}, {"values", values}};
    }
  }
  return to_line(types);
}

int whole_number(const std::string& text, double most) {
  const double value = to_number(text).value_or(-1);
  if (value < 0 || value > most || value != std::floor(value))
    throw NotFound{"'{}' is not a number from 0 to {}", one_line(text), most};
  return static_cast<int>(value);
}

Names after(const Names& path, std::size_t count) { return {path.begin() + static_cast<long>(count), path.end()}; }

}  // namespace

System& Station::system_named(const std::string& name) {
  System* system = fleet_.find(name);
  if (system == nullptr) throw NotFound{"no system is called '{}'", one_line(name)};
  return *system;
}

void Station::change(const Names& path, const WebRequest& request, const Caller& caller, const Respond& respond) {
  if (request.method == "POST" && path == Names{"orders"})
    return respond(json_response(dispatcher_.give(Form{request.body, caller.name}, caller.name), 202));
  if (request.method == "POST" && path == Names{"zones"}) return change_zones(Form{request.body, caller.name}, respond);
  if (request.method == "POST" && path.size() == 3 && path[0] == "systems" && path[2] == "route")
    return ask(system_named(path[1]), route_query(Form{request.body}), caller, respond);
  if (request.method != "DELETE" || path.size() != 2 || (path[0] != "systems" && path[0] != "aborts")) {
    throw NotFound{
        "only /api/orders, /api/zones and /api/systems/NAME/route take a POST, and /api/systems/NAME and "
        "/api/aborts/ID a DELETE"};
  }
  if (path[0] == "systems") return forget(system_named(path[1]), caller, respond);
  const OrderEntry* abort = dispatcher_.orders().find(whole_number(path[1], 2e9));
  if (abort == nullptr || !abort->is_undelivered_abort) throw NotFound{"order {} is no undelivered Abort", path[1]};
  dispatcher_.orders().dismiss_abort(abort->system);
  hooks_.outlet.info(fmt::format("{} dismisses the undelivered Abort to {}", caller.name, abort->to));
  respond(json_response("{}"));
}

void Station::change_zones(const Form& form, const Respond& respond) {
  exchanges_.ask(settings_.id, fleet_.zones().order_from(form), imc::Role::operator_,
                 [this, respond](const Outcome& outcome) {
                   if (outcome.state == Outcome::State::accepted)
                     return respond(json_response(to_line(fleet_.zones_json())));
                   respond(refusal(outcome.state == Outcome::State::refused ? 409 : 504, outcome.info));
                 });
}

void Station::forget(System& system, const Caller& caller, const Respond& respond) {
  const double quiet_s = system.kind == "boat" ? 6 : 25;
  if (system.id == settings_.id || !system.pilot.empty() || (system.heard_s && time_s_ - *system.heard_s <= quiet_s))
    return respond(refusal(409, fmt::format("{} is still in touch", system.name)));
  hooks_.outlet.info(fmt::format("{} has the station forget {}{}", caller.name, system.name,
                                 system.motion ? ", last at " + format_position(system.motion->position) : ""));
  fleet_.forget(system);
  fleet_.show_zones();
  has_forgotten_ = true;
  respond(json_response("{}"));
}

// Viewers may have fewer queries open to a boat than operators, so that they cannot crowd an operator's out.
void Station::ask(const System& system, Query query, const Caller& caller, const Respond& respond) {
  const imc::SystemId asked = query.is_for_station ? settings_.id : system.id;
  if (!query.is_for_station && system.is_out_of_reach())
    return respond(refusal(504, fmt::format("the link to {} is down", system.name)));
  if (exchanges_.waiting_for(asked) >= (caller.role == UserRole::operator_ ? 16 : 6))
    return respond(refusal(503, fmt::format("{} has many questions to answer", system.name)));
  exchanges_.ask(asked, std::move(query.question), imc::Role::onboard,
                 [respond, to_json = std::move(query.to_json), name = system.name](const Outcome& outcome) {
                   if (outcome.state == Outcome::State::unanswered)
                     return respond(refusal(504, name + " does not answer this"));
                   if (outcome.state != Outcome::State::accepted)
                     return respond(refusal(outcome.state == Outcome::State::refused ? 409 : 504, outcome.info));
                   respond(or_refusal([&] { return json_response(to_line(to_json(outcome.answer))); }));
                 });
}

std::string Station::fleet_json() {
  const LatestValues& overview = fleet_.overview();
  Json systems = Json::array();
  for (const auto& [id, system] : fleet_.systems()) systems.push_back(system.json());
  return splice_object({{"station", to_line(settings_.name)},
                        {"time", to_line(rounded(time_s_, 3))},
                        {"systems", to_line(systems)},
                        {"fish", overview.list("fish/")},
                        {"ships", overview.list("ship/")},
                        {"detections", overview.list("detection/")},
                        {"hunts", to_line(fleet_.hunts_json())}});
}

void Station::read(const Target& target, const Caller& caller, const Respond& respond) {
  const Names& path = target.path;
  if (path == Names{"fleet"}) return respond(json_response(fleet_json()));
  if (path == Names{"census"}) return respond(json_response(to_line(fleet_.census_json())));
  if (path == Names{"census", "stops"}) return respond(json_response(to_line(fleet_.census().stops_json())));
  if (path == Names{"health"}) return respond(json_response(fleet_.health().list("")));
  if (path == Names{"zones"}) return respond(json_response(to_line(fleet_.zones_json())));
  if (path == Names{"zones", "zones.ini"} || path == Names{"zones", "zones.kml"}) {
    return respond(
        {200,
         (path[1] == "zones.ini" ? zones::to_ini : zones::to_kml)(fleet_.zones().zones()),
         {{"content-type", "application/octet-stream"}, {"content-disposition", "attachment; filename=" + path[1]}}});
  }
  if (path == Names{"tags"}) return respond(json_response(fleet_.tags().list_json()));
  if (path == Names{"trails"}) return respond(json_response(fleet_.tracks_json()));
  if (path == Names{"types"}) return respond(json_response(types_json()));
  if (path == Names{"orders"}) return respond(json_response(fleet_.overview().list("order/")));
  if (path == Names{"agreement"}) return respond(json_response(fleet_.overview().list("agreement/")));
  if (path == Names{"aborts"}) return respond(json_response(fleet_.overview().list("abort/")));
  if (path == Names{"session"}) {
    return respond(json_response(to_line(
        {{"name", caller.name}, {"role", name_of(caller.role)}, {"station", settings_.name}, {"version", version()}})));
  }
  if (path.size() == 2 && path[0] == "orders") {
    const OrderEntry* order = dispatcher_.orders().find(whole_number(path[1], 2e9));
    if (order == nullptr) throw NotFound{"order {} is not among the latest", path[1]};
    return respond(json_response(to_line(order->json())));
  }
  if (path.size() >= 2 && path[0] == "systems") return read_system(target, caller, respond);
  if (path.empty()) throw NotFound{"start at /api/fleet"};
  if (path[0] == "results") return downloads_.request(after(path, 1), now_, respond);
  read_disk(target, respond);
}

void Station::read_system(const Target& target, const Caller& caller, const Respond& respond) {
  const System& system = system_named(target.path[1]);
  Target what{after(target.path, 2), target.query};
  if (what.path.empty()) return respond(json_response(system.detail.changes_since(0)));
  if (what.path == Names{"series"})
    return respond(json_response(Fleet::series_json(system, what.query["stream"], what.query["field"])));
  if (what.path == Names{"picture"}) {
    const auto* picture = system.picture.as<imc::CompressedImage>();
    if (picture == nullptr) throw NotFound{"{} has sent no picture", system.name};
    return respond({200, std::string{as_text(picture->data)}, {{"content-type", "image/jpeg"}}});
  }
  auto query = make_query(what, system);
  if (!query) throw NotFound{"a system has no '{}'", one_line(join(what.path, "/"))};
  ask(system, *std::move(query), caller, respond);
}

void Station::read_disk(const Target& target, const Respond& respond) {
  const Names& path = target.path;
  const auto later = [&](const std::function<WebResponse()>& work) { respond_offloaded(read_jobs_, respond, work); };
  const std::filesystem::path root = settings_.log_folder.parent_path();
  if (path == Names{"chart"}) return later([tiles = tiles_] { return json_response(tiles->about_json()); });
  if (path.size() == 4 && path[0] == "chart") {
    return later([tiles = tiles_, zoom = whole_number(path[1], 22), column = whole_number(path[2], 1 << 22),
                  row = whole_number(path[3], 1 << 22), is_named = target.query.contains("chart")] {
      WebResponse response = json_response(tiles->tile_json(zoom, column, row));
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
  if (path == Names{"logs"}) return later([root] { return json_response(list_logs(root)); });
  if (path.size() == 5 && path[0] == "logs") {
    return respond({200,
                    {},
                    {{"content-type", "application/octet-stream"},
                     {"content-disposition", "attachment; filename=" + url_encoded(path.back())}},
                    find_in_logs(root, after(path, 1))});
  }
  if (path[0] != "replay") throw NotFound{"there is no /api/{}", one_line(join(path, "/"))};
  const std::filesystem::path run = find_in_logs(root, after(path, 1));
  const auto given = [&](const std::string& name) {
    if (!target.query.contains(name)) throw InputError{"a recorded series needs 'system', 'stream' and 'field'"};
    return target.query.at(name);
  };
  const auto in_slices = [](const auto& reader) {
    return [reader] {
      auto json = reader->advance();
      return json ? json_response(*std::move(json)) : WebResponse{unfinished};
    };
  };
  if (target.query.contains("system") || target.query.contains("stream") || target.query.contains("field")) {
    const auto system = static_cast<imc::SystemId>(whole_number(given("system"), imc::no_system));
    return respond_offloaded(series_jobs_, respond,
                             in_slices(std::make_shared<RecordedSeries>(run, system, given("stream"), given("field"))));
  }
  respond_offloaded(replay_jobs_, respond, in_slices(std::make_shared<Replay>(run, hooks_.name_of)));
}

}  // namespace lutra::shore
