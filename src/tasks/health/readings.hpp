#pragma once

#include <array>
#include <map>

#include "health/drive_watch.hpp"
#include "health/troubles.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// The latest message of a type from each entity aboard. It does not wake the task.
template <imc::Body T>
class Readings {
public:
  Readings(Task* task, Duration lifetime) : task_{*task}, lifetime_{lifetime} {
    task->subscribe<T>(
        [this](const T& body, const imc::Message& message) {
          last_entity_ = message.header.source_entity;
          const auto [entry, is_new] = entries_.try_emplace(last_entity_);
          if (is_new) entry->second.label = task_.entities().label_of(last_entity_);
          entry->second.body = body;
          entry->second.heard_at = task_.now();
        },
        {.from = From::own, .unhurried = true});
  }

  /// Calls `visit` with the label and body of each that is fresh.
  template <class Visit>
  void each(const Visit& visit) const {
    for (const auto& [entity, entry] : entries_) {
      if (is_fresh(entry)) visit(entry.label, entry.body);
    }
  }

  /// The label and `value` of each that is fresh.
  health::Levels levels() const {
    health::Levels levels;
    each([&](const std::string& label, const T& body) { levels.emplace_back(label, body.value); });
    return levels;
  }

  /// The newest of all, if it is fresh.
  const T* latest() const {
    const auto found = entries_.find(last_entity_);
    return found != entries_.end() && is_fresh(found->second) ? &found->second.body : nullptr;
  }
  imc::EntityId last_entity() const { return last_entity_; }

private:
  struct Entry {
    std::string label;
    T body;
    Instant heard_at;
  };

  bool is_fresh(const Entry& entry) const { return task_.now() - entry.heard_at <= lifetime_; }

  Task& task_;
  Duration lifetime_;
  std::map<imc::EntityId, Entry> entries_;
  imc::EntityId last_entity_ = imc::no_entity;
};

/// What the motors are told, and what they report.
class DriveReadings {
public:
  explicit DriveReadings(Task* task)
      : labels_{task,
                "Motor Entities",
                {.initial = {"Motor Port", "Motor Starboard"},
                 .about = "Whose Rpm is the port motor's, and whose the starboard one's",
                 .size = 2,
                 .holds = Holds::entity_labels}},
        rpm_{task, 2s} {
    task->subscribe<imc::SetThrusterActuation>(
        [this](const imc::SetThrusterActuation& order) {
          if (order.id < actuation_.size()) actuation_.at(order.id) = order.value;
        },
        {.unhurried = true});
  }

  health::Drive drive() const {
    health::Drive drive{actuation_};
    rpm_.each([&](const std::string& label, const imc::Rpm& rpm) {
      for (std::size_t side = 0; side < labels_->size(); ++side) {
        if (labels_->at(side) == label) drive.rpm.at(side) = rpm.value;
      }
    });
    return drive;
  }

private:
  Parameter<Names> labels_;
  Readings<imc::Rpm> rpm_;
  std::array<double, 2> actuation_{};
};

}  // namespace lutra
