#pragma once

#include <array>

#include "runtime/task.hpp"

namespace lutra {

/// Tells a watchdog's task whether every critical task still answers. One that has failed, and says so, does.
class TaskLiveness {
public:
  explicit TaskLiveness(Task* task)
      : task_{*task},
        further_{task,
                 "Critical Entities",
                 {.about = "Watched besides those that steer, drive and supervise the boat",
                  .change = Change::never,
                  .holds = Holds::entity_labels}},
        timeout_s_{task,
                   "Answer Timeout",
                   {.initial = 3, .unit = "s", .about = "A task that is silent for longer has hung", .min = 1.5}} {
    heard_at_.fill(task->now());
    task->subscribe<imc::EntityState>(
        [this](const auto&, const imc::Message& message) { heard_at_.at(message.header.source_entity) = task_.now(); },
        {.capacity = 1024, .unhurried = true});
  }

  /// Why the watchdog must not be fed, if it must not.
  std::optional<std::string> trouble() const {
    std::vector<imc::EntityId> watched = task_.entities().critical();
    for (const std::string& label : *further_) {
      if (const auto id = task_.entities().find(label)) watched.push_back(*id);
    }
    for (const imc::EntityId id : watched) {
      if (to_seconds(task_.now() - heard_at_.at(id)) > timeout_s_)
        return fmt::format("not fed: {} does not answer", task_.entities().label_of(id));
    }
    return std::nullopt;
  }

private:
  Task& task_;
  Parameter<Names> further_;
  Parameter<double> timeout_s_;
  std::array<Instant, 256> heard_at_;
};

}  // namespace lutra
