#pragma once

#include "runtime/latest.hpp"

namespace lutra {

/// Tells a watchdog's task whether every critical task still reports its health. A task that reports its own failure
/// counts as answering.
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
                   {.initial = 3, .unit = "s", .about = "A task that is silent for longer has hung", .min = 1.5}} {}

  /// Why the watchdog must not be fed, if it must not.
  std::optional<std::string> trouble() const {
    std::vector<imc::EntityId> unheard = task_.entities().critical();
    for (const std::string& label : *further_) {
      if (const auto id = task_.entities().find(label)) unheard.push_back(*id);
    }
    for (const auto& report : reports_.fresh()) {
      if (to_seconds(task_.now() - report.published_at) <= timeout_s_) std::erase(unheard, report.header.source_entity);
    }
    if (unheard.empty() || to_seconds(task_.now() - built_at_) <= timeout_s_) return std::nullopt;
    return fmt::format("not fed: {} does not answer", task_.entities().label_of(unheard.front()));
  }

private:
  Task& task_;
  Parameter<Names> further_;
  Parameter<double> timeout_s_;
  LatestEach<imc::EntityState> reports_{&task_};
  Instant built_at_ = task_.now();
};

}  // namespace lutra
