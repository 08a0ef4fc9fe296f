#include "health_commands.hpp"

#include <chrono>

#include <nlohmann/json.hpp>
#include <pwd.h>
#include <unistd.h>

#include "health/data_flow.hpp"
#include "health/learner.hpp"
#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_item.hpp"
#include "imc/msg/checklist_word.hpp"
#include "imc/msg/connection_statistics.hpp"
#include "imc/msg/health_control.hpp"
#include "imc/msg/statistics.hpp"
#include "imc/msg/task_control.hpp"
#include "imc/reflection.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"
#include "platform/screen.hpp"
#include "query_client.hpp"
#include "top_view.hpp"

namespace lutra::cli {
namespace {

using Topic = imc::HealthQuery::Topic;

constexpr std::string_view monitor = "Monitors.Health";

double wall_time_s() { return to_seconds(std::chrono::system_clock::now().time_since_epoch()); }

int silent(const QueryClient& vessel) {
  vessel.tell_silence(monitor);
  return exit_no;
}

std::optional<imc::HealthReport> fetch_view(QueryClient& vessel, bool with_connections) {
  auto status = vessel.fetch(Topic::status);
  const auto connections = status && with_connections ? vessel.fetch(Topic::connections) : std::nullopt;
  if (connections) status->rows.insert(status->rows.end(), connections->rows.begin(), connections->rows.end());
  return status;
}

int top_live(QueryClient& vessel, TopView view, imc::HealthReport report) {
  platform::Screen screen;
  for (bool is_heard = true; !vessel.is_interrupted();) {
    const auto draw = [&] { screen.draw(view.screen(report, is_heard, screen.rows())); };
    draw();
    bool wants_more = true;
    vessel.pause(1s, [&] {
      const std::string keys = screen.keys();
      wants_more = wants_more && view.press(keys);
      if (!keys.empty()) draw();
      return !wants_more;
    });
    if (!wants_more) break;
    const auto next = fetch_view(vessel, view.shows_connections);
    is_heard = next.has_value();
    if (next) report = *next;
  }
  return exit_yes;
}

bool is_testing(const imc::Checklist& list) {
  return std::ranges::any_of(list.items,
                             [](const imc::Any& item) { return imc::value_name(item, "state") == "testing"; });
}

}  // namespace

int top(const HealthFlags& flags) {
  QueryClient vessel{flags.remote};
  if (!vessel.find_vessel()) return exit_no;
  const TopView view{flags.filter, flags.only_faulty, flags.shows_connections};
  const auto report = fetch_view(vessel, flags.shows_connections);
  if (!report) return silent(vessel);
  if (!flags.is_once && platform::Screen::is_there()) return top_live(vessel, view, *report);
  for (const std::string& line : view.lines(*report)) fmt::print("{}\n", line);
  return exit_yes;
}

int flow(const HealthFlags& flags) {
  if (flags.follows && flags.format != "csv") throw InputError{"--follow is for CSV"};
  QueryClient vessel{flags.remote};
  if (!vessel.find_vessel()) return exit_no;
  for (bool is_first = true; is_first || (flags.follows && vessel.pause(from_seconds(1 - std::fmod(wall_time_s(), 1))));
       is_first = false) {
    const auto report = vessel.fetch(Topic::flow);
    if (!report) return vessel.is_interrupted() ? exit_yes : silent(vessel);
    std::vector<imc::TaskFlow> rows;
    for (const imc::Any& row : report->rows) {
      if (const auto* task = row.as<imc::TaskFlow>()) rows.push_back(*task);
    }
    if (flags.format == "csv" && is_first) fmt::print("{}", health::flow_csv_header);
    fmt::print("{}", flags.format == "csv" ? health::flow_as_csv(rows, report->time) : health::flow_as_dot(rows));
    if (std::fflush(stdout) != 0) break;
  }
  return exit_yes;
}

int preflight(const HealthFlags& flags) {
  using Op = imc::ChecklistControl::Op;
  using Kind = imc::ChecklistWord::Kind;
  QueryClient vessel{flags.remote};
  if (!vessel.find_vessel()) return exit_no;
  const passwd* account = getpwuid(getuid());
  const std::string user = account != nullptr ? account->pw_name : "";
  std::vector<imc::Any> orders{imc::ChecklistControl{flags.resets ? Op::reset : Op::query}};
  for (const std::string& item : flags.confirmed)
    orders.emplace_back(imc::ChecklistWord{Kind::confirm, item, "", user});
  if (flags.tests_thrusters) orders.emplace_back(imc::ChecklistControl{Op::test_thrusters});
  for (const std::string& item : flags.overridden)
    orders.emplace_back(imc::ChecklistWord{Kind::override, item == "all" ? "" : item, flags.note, user});

  std::optional<imc::Checklist> list;
  for (const imc::Any& order : orders) {
    list = vessel.ask<imc::Checklist>(order, "Supervisors.Preflight");
    if (list && !list->error.empty()) throw InputError{"{}", one_line(list->error)};
    if (list && is_testing(*list)) fmt::print(stderr, "The propellers are turning: keep clear.\n");
    while (list && is_testing(*list) && vessel.pause(500ms))
      list = vessel.ask<imc::Checklist>(imc::ChecklistControl{}, "Supervisors.Preflight");
    if (!list || vessel.is_interrupted()) return exit_no;
  }
  for (const imc::Any& row : list->items) {
    if (const auto* item = row.as<imc::ChecklistItem>())
      fmt::print("{:<12}{:<20} {}\n", imc::value_name(row, "state"), one_line(item->name), one_line(item->detail));
  }
  fmt::print("{}\n", list->ready == imc::Boolean::true_ ? "Ready." : "Not ready.");
  return list->ready == imc::Boolean::true_ ? exit_yes : exit_no;
}

int control_task(const HealthFlags& flags, std::string_view order) {
  using Op = imc::TaskControl::Op;
  QueryClient vessel{flags.remote};
  if (!vessel.find_vessel()) return exit_no;
  const Op op = order == "start" ? Op::start : order == "stop" ? Op::stop : Op::restart;
  const auto answer = vessel.ask<imc::TaskControl>(imc::TaskControl{op, flags.name}, monitor);
  if (answer && answer->op == Op::success) fmt::print("{} is told to {}.\n", flags.name, order);
  if (answer && answer->op != Op::success) fmt::print(stderr, "Refused: {}\n", one_line(answer->info));
  return answer && answer->op == Op::success ? exit_yes : exit_no;
}

int control_health(const HealthFlags& flags, std::string_view order) {
  using Op = imc::HealthControl::Op;
  QueryClient vessel{flags.remote};
  if (!vessel.find_vessel()) return exit_no;
  const Op op = order == "approve" ? Op::approve : order == "decline" ? Op::decline : Op::reload;
  const auto answer = vessel.ask<imc::HealthControl>(imc::HealthControl{op, flags.request}, monitor);
  if (!answer) return exit_no;
  fmt::print(answer->op == Op::success ? stdout : stderr, "{}\n", one_line(answer->info));
  return answer->op == Op::success ? exit_yes : op == Op::reload ? exit_bad_input : exit_no;
}

int health_status(const HealthFlags& flags) {
  QueryClient vessel{flags.remote};
  if (!vessel.find_vessel()) return exit_no;
  const auto ratings = vessel.fetch(Topic::ratings);
  const auto status = ratings ? vessel.fetch(Topic::status) : std::nullopt;
  if (!status) return silent(vessel);
  const auto [lines, is_well] = health_overview(*status, *ratings);
  for (const std::string& line : lines) fmt::print("{}\n", line);
  return is_well ? exit_yes : exit_no;
}

int health_history(const HealthFlags& flags) {
  QueryClient vessel{flags.remote};
  if (!vessel.find_vessel()) return exit_no;
  // By the vessel's clock, which may not be ours.
  const auto now = vessel.fetch(Topic::ratings);
  if (!now) return silent(vessel);
  const imc::HealthQuery query{Topic::history, 0, flags.minutes > 0 ? now->time - 60 * flags.minutes : 0};
  const bool is_whole = vessel.fetch(query, [](const imc::HealthReport& page) {
    for (const imc::Any& row : page.rows) {
      if (row)
        fmt::print("{}\n", imc::to_line({{"type", row.name()},
                                         {"time", page.time},
                                         {"system", page.system},
                                         {"fields", imc::to_json({.body = row}).at("fields")}}));
    }
  });
  return is_whole ? exit_yes : silent(vessel);
}

int health_learn(const HealthFlags& flags) {
  std::multimap<std::uint16_t, const imc::Field*> fields;
  for (const std::string& name : flags.fields) {
    const imc::MessageType& type = imc::Schema::built_in().get(name.substr(0, name.find('.')));
    const imc::Field* field = type.field(name.substr(name.find('.') + 1));
    if (field == nullptr || !imc::is_number(field->type))
      throw InputError{"--fields: '{}' is not a number like Voltage.value", name};
    fields.emplace(type.id, field);
  }
  health::Learner learner;
  logs::NameBook names;
  logs::LogReader reader{flags.name};
  std::optional<imc::SystemId> own_id;
  while (const auto frame = reader.next()) {
    names.learn(*frame);
    // The first message of a log is from the system that wrote it.
    if (!own_id) own_id = frame->header.source;
    const bool is_statistics =
        frame->id == imc::Statistics::message_id || frame->id == imc::ConnectionStatistics::message_id;
    if (frame->header.source != own_id || (!is_statistics && !fields.contains(frame->id))) continue;
    const imc::Any body = imc::decode(*frame).body;
    learner.hear(body);
    const std::string label = names.entity(*own_id, frame->header.source_entity);
    for (auto [field, end] = fields.equal_range(frame->id); field != end && !label.empty(); ++field) {
      if (const auto value = imc::number_in(body, field->second->name))
        learner.hear_field(fmt::format("field/{}/{}.{}", label, body.name(), field->second->name), *value,
                           frame->header.time_s);
    }
  }
  for (const std::string& warning : reader.warnings()) fmt::print(stderr, "{}\n", warning);
  if (learner.is_empty()) throw InputError{Place{flags.name}, "it holds no statistics; was [{}] enabled?", monitor};
  fmt::print("{}", learner.draft(flags.margin));
  return exit_yes;
}

}  // namespace lutra::cli
