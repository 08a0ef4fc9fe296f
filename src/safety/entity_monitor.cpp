#include "safety/entity_monitor.hpp"

#include <fmt/format.h>

namespace lutra::safety {
namespace {

using State = imc::EntityState::State;

bool is_usable(State state) { return state == State::normal || state == State::fault; }

}  // namespace

void EntityMonitor::hear(const Settings& settings, const std::string& label, const imc::EntityState& state,
                         Instant now) {
  Record& record = records_[label];
  if (is_usable(state.state) != is_usable(record.state.state)) {
    record.transitions = to_seconds(now - record.changed_at) < settings.transition_gap_s ? record.transitions + 1 : 1;
    record.changed_at = now;
  }
  record.state = state;
  record.heard_at = now;
}

void EntityMonitor::obey(const imc::MonitorEntityState& order) {
  using Command = imc::MonitorEntityState::Command;
  if (order.command == Command::status) return;
  if (order.command == Command::reset || order.command == Command::enable_exclusive) {
    ordered_.clear();
    is_exclusive_ = order.command == Command::enable_exclusive;
  }
  if (order.command == Command::reset) return;
  for (const std::string& label : split(order.entities)) {
    if (ordered_.size() < imc::no_entity || ordered_.contains(label))
      ordered_[label] = order.command != Command::disable;
  }
}

Names EntityMonitor::watched(const Settings& settings) const {
  Names labels = is_exclusive_ ? Names{} : settings.watched;
  for (const auto& [label, is_watched] : ordered_) {
    std::erase(labels, label);
    if (is_watched) labels.push_back(label);
  }
  return labels;
}

std::optional<std::string> EntityMonitor::trouble_of(const Settings& settings, const std::string& label,
                                                     Instant now) const {
  const auto found = records_.find(label);
  if (found == records_.end()) return "has not reported";
  const Record& record = found->second;
  if (to_seconds(now - record.heard_at) > settings.report_timeout_s)
    return fmt::format("silent for over {} s", settings.report_timeout_s);
  if (!is_usable(record.state.state)) return record.state.description;
  if (record.transitions > settings.max_transitions &&
      to_seconds(now - record.changed_at) < settings.transition_gap_s) {
    return "keeps failing and recovering";
  }
  return std::nullopt;
}

imc::EntityMonitoringState EntityMonitor::judge(const Settings& settings, Instant now, double wall_time_s) {
  const Names labels = watched(settings);
  Names errors;
  Names failures;
  Names in_trouble;
  for (const std::string& label : labels) {
    const auto trouble = trouble_of(settings, label, now);
    if (!trouble) continue;
    const bool has_failed = records_.contains(label) && records_.at(label).state.state == State::failure;
    (has_failed ? failures : errors).push_back(label);
    if (in_trouble.empty()) last_error_ = fmt::format("{}: {}", label, *trouble);
    if (!contains(in_trouble_, label)) last_error_time_s_ = wall_time_s;
    in_trouble.push_back(label);
  }
  in_trouble_ = in_trouble;
  const auto count = [](const Names& names) {
    return static_cast<std::uint8_t>(std::min<std::size_t>(names.size(), 255));
  };
  return {count(labels),   join(labels, ","),   count(errors), join(errors, ","),
          count(failures), join(failures, ","), last_error_,   last_error_time_s_};
}

}  // namespace lutra::safety
