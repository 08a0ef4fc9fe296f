#pragma once

#include <array>
#include <map>

#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "runtime/task.hpp"
#include "safety/drive_fault_detector.hpp"
#include "safety/limit_detectors.hpp"

namespace lutra {

/// As Latest, but for each entity aboard that sends the type. It does not wake the task.
template <imc::Body T>
class Readings {
public:
  Readings(Task* task, Duration lifetime) : task_{*task}, lifetime_{lifetime} {
    task->subscribe<T>(
        [this](const T& body, const imc::Message& message) {
          const auto [entry, is_new] = entries_.try_emplace(message.header.source_entity);
          if (is_new) entry->second.label = task_.entities().label_of(entry->first);
          entry->second.body = body;
          entry->second.heard_at = task_.context().published_at();
        },
        {.from = From::own, .unhurried = true, .timed = true});
  }

  /// Calls `visit` with the label and body of each that is fresh.
  template <class Visit>
  void each(const Visit& visit) const {
    for (const auto& [entity, entry] : entries_) {
      if (is_fresh(entry)) visit(entry.label, entry.body);
    }
  }

  /// The label and `value` of each that is fresh.
  safety::Levels levels() const {
    safety::Levels levels;
    each([&](const std::string& label, const T& body) { levels.emplace_back(label, body.value); });
    return levels;
  }

  /// Those of all that have ever reported, in the order of their entities.
  Names labels() const {
    Names labels;
    for (const auto& [entity, entry] : entries_) labels.push_back(entry.label);
    return labels;
  }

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
};

/// What the motors are told, and what they report.
class DriveReadings {
public:
  explicit DriveReadings(Task* task)
      : labels_{task,
                "Motor Entities",
                {.about = "Whose Rpm is the port motor's, and whose the starboard one's; by default the two that "
                          "report it, in order",
                 .size = 2,
                 .holds = Holds::entity_labels}},
        task_{*task},
        rpm_{task, 2s} {
    task->subscribe<imc::SetThrusterActuation>(
        [this](const imc::SetThrusterActuation& order) {
          if (order.id < actuation_.size()) actuation_.at(order.id) = order.value;
          ordered_at_ = task_.context().published_at();
        },
        {.unhurried = true, .timed = true});
  }

  safety::Drive drive() const {
    // The motors stop when their orders do.
    safety::Drive drive{task_.now() - ordered_at_ < 1500ms ? actuation_ : std::array<double, 2>{}};
    const Names labels = labels_->empty() ? rpm_.labels() : *labels_;
    if (labels.size() != drive.rpm.size()) return drive;
    rpm_.each([&](const std::string& label, const imc::Rpm& rpm) {
      for (std::size_t side = 0; side < labels.size(); ++side) {
        if (labels[side] == label) drive.rpm.at(side) = rpm.value;
      }
    });
    return drive;
  }

private:
  Parameter<Names> labels_;
  Task& task_;
  Readings<imc::Rpm> rpm_;
  Instant ordered_at_;
  std::array<double, 2> actuation_{};
};

}  // namespace lutra
