#pragma once

#include <map>
#include <set>
#include <string>

#include "base/text_file.hpp"
#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_item.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/entity_parameters.hpp"
#include "imc/msg/entity_state.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/link_queue.hpp"
#include "imc/msg/link_status.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_specification.hpp"
#include "imc/msg/query_entity_parameters.hpp"
#include "mission/plan_store.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::test {

/// Everything about one system that an order could change, by name.
using Facts = std::map<std::string, std::string>;

/// A type that such a system sends often, since a link shows the rules of those only.
inline std::string sent_type(bool is_boat) { return is_boat ? "LogBookEntry" : "Heartbeat"; }

/// Learns one system's facts from its own bus and disk, and so without the station whose word is under test.
class SystemWatch {
public:
  SystemWatch(scenario::SimulatedVessel& system, std::filesystem::path db_folder)
      : system_{system}, db_folder_{std::move(db_folder)} {
    system.watch({imc::Checklist::message_id, imc::EntityParameters::message_id, imc::EntityState::message_id,
                  imc::HelmState::message_id, imc::LinkStatus::message_id, imc::LoggingControl::message_id,
                  imc::PlanControlState::message_id, imc::PlanSpecification::message_id},
                 [this](const imc::Message& message) {
                   if (message.origin.is_local()) hear(message.body, message.header.source_entity);
                 });
  }

  /// Has it tell what it does not tell by itself.
  void ask() {
    system_.publish(imc::QueryEntityParameters{"Logger"}, system_.id());
    system_.publish(imc::LinkStatus{.peer = system_.is_boat() ? "lutra-shore" : "ntnu-otter-01"}, system_.id());
  }

  /// Whether a plan has come to its own end since the last call.
  bool take_finished() { return std::exchange(has_finished_, false); }

  Facts facts() const {
    Facts all = heard_;
    if (std::filesystem::exists(db_folder_ / "Plan.db")) {
      for (const imc::PlanSpecification& plan : mission::read_stored_plans(db_folder_ / "Plan.db", ""))
        all["stored " + plan.plan_id] = speed_of(plan);
    }
    if (const auto file = db_folder_ / (system_.name() + "-saved.ini"); std::filesystem::exists(file)) {
      for (const std::string& line : split(read_text_file(file), "\n")) {
        if (const Names sides = split(line, "="); sides.size() == 2 && !line.starts_with('#'))
          all["saved " + sides[0]] = sides[1];
      }
    }
    return all;
  }

private:
  // The tests' plans differ in that.
  static std::string speed_of(const imc::PlanSpecification& plan) {
    const auto* go = plan.maneuvers.front().as<imc::PlanManeuver>()->data.as<imc::Goto>();
    return go != nullptr ? fmt::format("{:.2f}", go->speed) : "other";
  }

  void hear(const imc::Any& body, imc::EntityId entity) {
    if (const auto* helm = body.as<imc::HelmState>()) note("armed", helm->rank != imc::HelmRank::disarmed ? "yes" : "");
    if (const auto* plan = body.as<imc::PlanControlState>()) {
      if (heard_.contains("plan") && plan->last_outcome == imc::PlanControlState::LastOutcome::success)
        has_finished_ = true;
      note("plan", plan->state >= imc::PlanControlState::State::initializing ? plan->plan_id : "");
    }
    if (body.as<imc::PlanSpecification>() != nullptr) count("plans started");
    if (const auto* state = body.as<imc::EntityState>()) {
      state->description.starts_with("stopped by") ? void(stopped_.insert(entity)) : void(stopped_.erase(entity));
      note("task stopped", stopped_.empty() ? "" : "yes");
    }
    if (const auto* log = body.as<imc::LoggingControl>()) hear_log(log->op);
    if (const auto* values = body.as<imc::EntityParameters>()) {
      for (const imc::Any& item : values->params)
        note("key " + item.as<imc::EntityParameter>()->name, item.as<imc::EntityParameter>()->value);
    }
    if (const auto* list = body.as<imc::Checklist>()) {
      for (const imc::Any& each : list->items) {
        if (const auto& item = *each.as<imc::ChecklistItem>(); item.name == "hatches closed")
          note("confirmed", item.state == imc::ChecklistItem::State::passed ? "yes" : "");
      }
    }
    if (const auto* link = body.as<imc::LinkStatus>(); link != nullptr && link->op == imc::LinkStatus::Op::report) {
      note("rule", "");
      for (const imc::Any& each : link->queues) {
        if (const auto& queue = *each.as<imc::LinkQueue>(); queue.type == sent_type(system_.is_boat()))
          note("rule", queue.rule.substr(0, queue.rule.find(',')));
      }
    }
  }

  void hear_log(imc::LoggingControl::Op op) {
    if (op == imc::LoggingControl::Op::stopped) note("recording", "");
    if (op != imc::LoggingControl::Op::started) return;
    note("recording", "yes");
    count("logs started");
  }

  void note(const std::string& name, const std::string& value) {
    value.empty() ? void(heard_.erase(name)) : void(heard_[name] = value);
  }
  void count(const std::string& name) { heard_[name] += '|'; }

  scenario::SimulatedVessel& system_;
  std::filesystem::path db_folder_;
  std::set<imc::EntityId> stopped_;
  bool has_finished_ = false;
  Facts heard_;
};

}  // namespace lutra::test
