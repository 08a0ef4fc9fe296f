#include "top_view.hpp"

#include <algorithm>
#include <map>

#include "base/geodesy.hpp"
#include "health/rules.hpp"
#include "imc/msg/connection_statistics.hpp"
#include "imc/msg/failsafe.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/health_summary.hpp"
#include "imc/msg/statistics.hpp"
#include "imc/msg/task_flow.hpp"
#include "imc/reflection.hpp"

namespace lutra::cli {
namespace {

using health::Quantity;

struct Row {
  std::string text;
  bool is_faulty = false;
};

template <class T>
std::vector<T> all_of_type(const std::vector<imc::Any>& rows) {
  std::vector<T> bodies;
  for (const imc::Any& row : rows) {
    if (const T* body = row.as<T>()) bodies.push_back(*body);
  }
  return bodies;
}

std::string cell(const imc::Any& statistics, Quantity quantity, int decimals, double factor = 1) {
  for (const imc::Statistic& value : health::values_of(statistics)) {
    if (value.quantity == quantity) return fmt::format("{:.{}f}", factor * value.mean, decimals);
  }
  return "-";
}

std::string failsafe_line(const imc::Failsafe& row) {
  return fmt::format("{:<11}{:<15}{:<7}{}", imc::value_name(row, "state"), row.name, imc::value_name(row, "action"),
                     row.reason);
}

std::string rating_line(const imc::HealthRating& rating) {
  return fmt::format("{:<11}{}: {}", imc::value_name(rating, "rating"), rating.specification, health::describe(rating));
}

std::string home_line(const imc::FailsafeState& state) {
  const std::string acting = state.doing.empty() ? "" : fmt::format("{}: {}. ", state.acting, state.doing);
  if (state.has_home != imc::Boolean::true_) return acting + "Home will be where the boat is first armed.";
  return fmt::format("{}Home is {}; the {:.0f} m there and the reserve take {:.0f} %.", acting,
                     format_position({state.home_lat, state.home_lon}), state.way_home, state.needed);
}

// Sorts a report's rows into the tables of the view.
class Tables {
public:
  explicit Tables(const imc::HealthReport& report) {
    for (const imc::HealthSummary& summary : all_of_type<imc::HealthSummary>(report.rows)) add(summary);
    for (const imc::FailsafeState& state : all_of_type<imc::FailsafeState>(report.rows)) add(state);
    for (const imc::Any& row : report.rows) {
      if (const auto* part = row.as<imc::Statistics>()) add_part(row, *part);
      if (const auto* flow = row.as<imc::ConnectionStatistics>()) add_connection(row, *flow);
    }
    for (const imc::TaskFlow& task : all_of_type<imc::TaskFlow>(report.rows)) add(task);
    std::ranges::sort(connections, {}, &Row::text);
    std::ranges::sort(parts, {}, &Row::text);
  }

  static constexpr std::string_view task_row = "{:<24} {:<8}{:>7}{:>8}{:>9}{:>7}{:>9}{:>9}";
  static constexpr std::string_view connection_row = "{:<22} {:<22} {:<20}{:>7}{:>8}{:>10}{:>8}{:>7}";

  std::string headline;
  std::vector<Row> alarms;
  std::vector<Row> parts;
  std::vector<Row> tasks;
  std::vector<Row> connections;

private:
  void add(const imc::HealthSummary& summary) {
    headline = fmt::format("{} of {} specifications are normal.", summary.normal, summary.specifications);
    for (const imc::RuleFiring& request : all_of_type<imc::RuleFiring>(summary.requests))
      alarms.push_back({"asks       " + health::describe(request), true});
    for (const imc::HealthRating& rating : all_of_type<imc::HealthRating>(summary.ratings)) {
      alarms.push_back({rating_line(rating), rating.rating != health::Rating::unknown});
      if (alarms.back().is_faulty) faulty_subjects_.push_back(rating.path.substr(0, rating.path.rfind('/')));
    }
  }

  void add(const imc::FailsafeState& state) {
    headline += " " + home_line(state);
    for (const imc::Failsafe& row : all_of_type<imc::Failsafe>(state.rows)) {
      if (row.state != imc::Failsafe::State::clear) alarms.insert(alarms.begin(), {failsafe_line(row), true});
    }
  }

  void add_part(const imc::Any& row, const imc::Statistics& part) {
    if (part.scope == imc::Statistics::Scope::task) {
      of_tasks_[part.subject] = row;
      return;
    }
    Names values;
    for (const imc::Statistic& value : health::values_of(row))
      values.push_back(fmt::format("{} {:.{}f}", imc::value_name(value, "quantity"), value.mean,
                                   value.mean < 100 && value.mean != 0 ? 1 : 0));
    parts.push_back({fmt::format("{:<24} {}", health::subject_path(row), join(values)), is_faulty(row)});
  }

  void add(const imc::TaskFlow& task) {
    const imc::Any& row = of_tasks_[task.task];
    tasks.push_back({fmt::format(task_row, task.task, imc::value_name(task, "state"),
                                 cell(row, Quantity::cpu_percent, 2), cell(row, Quantity::busy_percent, 2),
                                 cell(row, Quantity::longest_step_s, 2, 1000), cell(row, Quantity::queue_depth, 0),
                                 cell(row, Quantity::drops_per_s, 0), cell(row, Quantity::restarts, 0)),
                     task.state != imc::TaskFlow::State::running || is_faulty(row)});
  }

  void add_connection(const imc::Any& row, const imc::ConnectionStatistics& flow) {
    connections.push_back(
        {fmt::format(connection_row, flow.publisher, flow.type,
                     flow.subscriber.empty() ? "(published)" : flow.subscriber, cell(row, Quantity::rate_hz, 1),
                     cell(row, Quantity::bytes_per_s, 0), cell(row, Quantity::period_s, 0, 1000),
                     cell(row, Quantity::age_s, 1, 1000), cell(row, Quantity::loss_percent, 1)),
         is_faulty(row)});
  }

  bool is_faulty(const imc::Any& row) const { return contains(faulty_subjects_, health::subject_path(row)); }

  Names faulty_subjects_;
  std::map<std::string, imc::Any> of_tasks_;
};

}  // namespace

bool TopView::press(std::string_view keys) {
  constexpr std::size_t page_rows = 10;
  constexpr std::size_t longest_filter = 60;
  if (keys == "\033[A") keys = is_typing ? "" : "k";
  if (keys == "\033[B") keys = is_typing ? "" : "j";
  for (const char key : keys) {
    if (is_typing) {
      if (key == '\033') filter.clear();
      if ((key == '\b' || key == '\177') && !filter.empty()) filter.pop_back();
      if (static_cast<unsigned char>(key) >= ' ' && key != '\177' && filter.size() < longest_filter) filter += key;
      is_typing = key != '\n' && key != '\r' && key != '\033';
      continue;
    }
    if (key == 'q') return false;
    if (key == '/') filter.clear();
    is_typing = key == '/';
    only_faulty = only_faulty != (key == 'f');
    shows_connections = shows_connections != (key == 'c');
    if (key == 'j') scrolled += page_rows;
    if (key == 'k') scrolled -= std::min(scrolled, page_rows);
  }
  return true;
}

Names TopView::lines(const imc::HealthReport& report) const {
  const Tables tables{report};
  Names lines{
      one_line(fmt::format("{} at {}. {}", report.system, format_utc(report.time, "%H:%M:%S UTC"), tables.headline))};
  const auto add = [&](const std::string& head, const std::vector<Row>& rows) {
    bool is_first = true;
    for (const Row& row : rows) {
      if ((only_faulty && !row.is_faulty) || to_lower(row.text).find(to_lower(filter)) == std::string::npos) continue;
      if (std::exchange(is_first, false)) lines.insert(lines.end(), {"", "  " + head});
      lines.push_back((row.is_faulty ? "! " : "  ") + one_line(row.text));
    }
  };
  add("NOT NORMAL", tables.alarms);
  if (shows_connections) {
    add(fmt::format(Tables::connection_row, "PUBLISHER", "TYPE", "SUBSCRIBER", "Hz", "B/s", "period ms", "age ms",
                    "loss %"),
        tables.connections);
    return lines;
  }
  add("COMPUTER", tables.parts);
  add(fmt::format(Tables::task_row, "TASK", "state", "cpu %", "busy %", "step ms", "queue", "drops/s", "restarts"),
      tables.tasks);
  return lines;
}

Names TopView::screen(const imc::HealthReport& report, bool is_heard, std::size_t rows) {
  const Names all = lines(report);
  const std::size_t room = std::max<std::size_t>(rows, 3) - 2;
  scrolled = std::min(scrolled, all.size() - 1 - std::min(room, all.size() - 1));
  Names shown{(is_heard ? "" : "NO ANSWER since: ") + all.front()};
  for (std::size_t row = 1 + scrolled; shown.size() <= room; ++row) shown.push_back(row < all.size() ? all[row] : "");
  shown.push_back(is_typing
                      ? "Filter: " + filter
                      : fmt::format("q quit   / filter{}   f {}   c {}   j k scroll",
                                    filter.empty() ? "" : " (" + filter + ")", only_faulty ? "all" : "only faulty",
                                    shows_connections ? "tasks" : "connections"));
  return shown;
}

std::pair<Names, bool> health_overview(const imc::HealthReport& status, const imc::HealthReport& ratings) {
  Names lines;
  for (const imc::FailsafeState& state : all_of_type<imc::FailsafeState>(status.rows)) {
    for (const imc::Failsafe& row : all_of_type<imc::Failsafe>(state.rows)) lines.push_back(failsafe_line(row));
    lines.insert(lines.end(), {home_line(state), ""});
  }
  for (const imc::HealthRating& rating : all_of_type<imc::HealthRating>(ratings.rows))
    lines.push_back(rating_line(rating));
  for (const imc::HealthSummary& summary : all_of_type<imc::HealthSummary>(status.rows)) {
    for (const imc::RuleFiring& request : all_of_type<imc::RuleFiring>(summary.requests))
      lines.push_back("asks       " + health::describe(request));
  }
  for (std::string& line : lines) line = trim(one_line(line));
  return {lines, std::ranges::none_of(Tables{status}.alarms, &Row::is_faulty)};
}

}  // namespace lutra::cli
