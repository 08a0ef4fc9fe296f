#include "health/data_flow.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/csv.hpp"
#include "imc/reflection.hpp"
#include "imc/schema.hpp"

namespace lutra::health {
namespace {

using FlowState = imc::TaskFlow::State;

constexpr double hung_after_s = 2.5;
constexpr std::size_t longest_list_bytes = 12000;

std::string listed(const std::set<std::string>& items) {
  std::string text;
  for (const std::string& item : items) {
    if (text.size() < longest_list_bytes) text += (text.empty() ? "" : ", ") + item;
  }
  return text;
}

std::string dot_text(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text)
    quoted += letter == '\n'                    ? "\\n"
              : letter == '"' || letter == '\\' ? std::string{'\\', letter}
                                                : std::string{letter};
  return quoted + '"';
}

}  // namespace

bool has_traffic(const TaskSample& task) {
  const auto flows = [](const FlowSample& flow) {
    return flow.count > 0 && (flow.entity != imc::no_entity || flow.system != imc::no_system);
  };
  return std::ranges::any_of(task.published, flows) || std::ranges::any_of(task.received, flows);
}

imc::TaskFlow flow_row(const TaskSample& task, bool is_active) {
  const FlowState state = task.silence_s > hung_after_s ? FlowState::hung : static_cast<FlowState>(task.state);
  return {task.label, task.section, state, static_cast<imc::Boolean>(is_active)};
}

void add_lists(imc::TaskFlow& row, const TaskSample& task, const std::vector<std::uint16_t>& subscriptions,
               const Statistics::Namer& namer) {
  const imc::Schema& schema = imc::Schema::built_in();
  std::set<std::string> published;
  std::set<std::string> subscribed;
  std::set<std::string> connections;
  for (const FlowSample& flow : task.published) published.insert(schema.name_of(flow.type));
  for (const std::uint16_t type : subscriptions)
    subscribed.insert(type == imc::no_message ? "*" : schema.name_of(type));
  for (const FlowSample& flow : task.received) {
    const auto [publisher, owner] = namer(flow);
    connections.insert(fmt::format("{}/{}", owner.empty() ? publisher : owner, schema.name_of(flow.type)));
  }
  row.publications = listed(published);
  row.subscriptions = listed(subscribed);
  row.connections = listed(connections);
}

std::string flow_as_csv(const std::vector<imc::TaskFlow>& rows, double time_s) {
  std::string text;
  for (const imc::TaskFlow& row : rows) {
    text += fmt::format("{:.0f},{},{},{},{},{},{},{}\n", time_s, csv_text(row.task), csv_text(row.section),
                        imc::value_name(row, "state"), imc::value_name(row, "active"), csv_text(row.publications),
                        csv_text(row.subscriptions), csv_text(row.connections));
  }
  return text;
}

std::string flow_as_dot(const std::vector<imc::TaskFlow>& rows) {
  std::string text =
      "digraph lutra {\n  rankdir=LR\n  node [shape=box, fontname=sans]\n  edge [fontname=sans, fontsize=9]\n";
  for (const imc::TaskFlow& row : rows) {
    const bool hears_all = contains(split(row.subscriptions), "*");
    text += fmt::format("  {} [color={}{}]\n", dot_text(row.task),
                        row.state != FlowState::running     ? "red"
                        : row.active == imc::Boolean::true_ ? "black"
                                                            : "gray",
                        hears_all ? ", peripheries=2" : "");
    std::map<std::string, Names> types;
    for (const std::string& connection : hears_all ? Names{} : split(row.connections)) {
      const std::size_t slash = connection.rfind('/');
      if (slash != std::string::npos) types[connection.substr(0, slash)].push_back(connection.substr(slash + 1));
    }
    types.erase("*");
    for (const auto& [publisher, names] : types)
      text +=
          fmt::format("  {} -> {} [label={}]\n", dot_text(publisher), dot_text(row.task), dot_text(join(names, "\n")));
  }
  return text + "}\n";
}

}  // namespace lutra::health
