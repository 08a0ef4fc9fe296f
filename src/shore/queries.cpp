#include <algorithm>

#include <nlohmann/json.hpp>

#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/health_query.hpp"
#include "imc/msg/health_report.hpp"
#include "imc/msg/link_status.hpp"
#include "imc/msg/log_book_control.hpp"
#include "imc/msg/log_fetch.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/parameter_form.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/msg/route_request.hpp"
#include "shore/orders.hpp"
#include "shore/plans.hpp"

namespace lutra::shore {
namespace {

Json as_message(const imc::Any& answer) { return json_message({.body = answer}); }

Json as_plan(const imc::Any& answer) {
  const auto* plan = answer.as<imc::PlanSpecification>();
  return plan != nullptr ? plan_json(*plan) : Json{};
}

// A query that is answered with the first reply of that type for which `fits` is true.
template <class Reply, class Request, class Fits>
Query query(Request request, const Fits& fits) {
  const auto judge = [fits](const Reply& reply) -> std::optional<Outcome> {
    if (!fits(reply)) return std::nullopt;
    return Outcome::of(true, "", reply);
  };
  return {question<Reply>(std::move(request), judge), as_message};
}

Query health_query(const Target& what) {
  const Names topics{"status", "flow", "connections", "ratings", "history"};
  const auto topic = what.path.size() == 2 ? std::ranges::find(topics, what.path[1]) : topics.end();
  if (topic == topics.end()) throw InputError{"the topics are {}", join(topics)};
  const auto number = [&](const std::string& name) {
    const double value = what.query.contains(name) ? to_number(what.query.at(name)).value_or(-1) : 0;
    if (value < 0 || value > UINT32_MAX) throw InputError{"'{}' is not a number from 0 up", name};
    return value;
  };
  const imc::HealthQuery request{static_cast<imc::HealthQuery::Topic>(topic - topics.begin()),
                                 static_cast<std::uint32_t>(number("page")), number("since")};
  return query<imc::HealthReport>(request, [request](const imc::HealthReport& reply) {
    return reply.topic == static_cast<std::uint8_t>(request.topic) && reply.page == request.page;
  });
}

}  // namespace

std::optional<Query> make_query(const Target& what, const System& system) {
  const std::string& name = what.path.front();
  if (name == "health") return health_query(what);
  if (what.path.size() == 2 && name == "plans") {
    return Query{control_question(imc::PlanDB{.op = imc::PlanDB::Op::get, .plan_id = what.path[1]}), as_plan};
  }
  if (what.path.size() == 2 && name == "parameters") {
    return query<imc::ParameterForm>(imc::ParameterForm{imc::ParameterForm::Op::query, 0, what.path[1]},
                                     [](auto&) { return true; });
  }
  if (what.path.size() != 1) return std::nullopt;
  if (name == "plans") return Query{control_question(imc::PlanDB{.op = imc::PlanDB::Op::get_state}), as_message};
  if (name == "links") {
    const std::string peer = what.query.contains("peer") ? what.query.at("peer") : "";
    return query<imc::LinkStatus>(imc::LinkStatus{imc::LinkStatus::Op::query, peer},
                                  [peer](auto& reply) { return reply.peer == peer || reply.peers.empty(); });
  }
  if (name == "log-book")
    return query<imc::LogBookControl>(imc::LogBookControl{imc::LogBookControl::Command::get},
                                      [](auto&) { return true; });
  if (name == "checklist") return query<imc::Checklist>(imc::ChecklistControl{}, [](auto&) { return true; });
  if (name == "recording") {
    using Op = imc::LoggingControl::Op;
    return query<imc::LoggingControl>(imc::LoggingControl{Op::request_current_name},
                                      [](auto& reply) { return reply.op == Op::current_name; });
  }
  if (name != "fetch") return std::nullopt;
  Query fetch = query<imc::LogFetch>(imc::LogFetch{imc::LogFetch::Op::query, system.name},
                                     [boat = system.name](auto& reply) { return reply.system == boat; });
  fetch.is_for_station = true;
  return fetch;
}

Query route_query(const Form& form) {
  const Position goal = form.position();
  const imc::RouteRequest request{0, "go", goal.lat_rad, goal.lon_rad,
                                  static_cast<float>(form.number("speed", 0.1, 10, 0))};
  const auto judge = [](const imc::RouteReply& reply) {
    return Outcome::of(static_cast<bool>(reply.plan), reply.info, reply);
  };
  return {question<imc::RouteReply>(request, judge), [](const imc::Any& answer) {
            const auto& route = *answer.as<imc::RouteReply>();
            return Json{{"length_m", rounded(route.length, 0)},
                        {"duration_s", rounded(route.duration, 0)},
                        {"energy_wh", rounded(route.energy, 1)},
                        {"route", as_plan(route.plan)}};
          }};
}

}  // namespace lutra::shore
